"""Lattices of words: from normalised text, phrased into slots, or from users' own acceptors."""
