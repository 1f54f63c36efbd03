"""Domains: all that a voice is meant to say, as a grammar, an acceptor or a list of sentences."""
