"""Lexicon and Context as stored machines, so that OpenFst alone can take words to clusters."""
