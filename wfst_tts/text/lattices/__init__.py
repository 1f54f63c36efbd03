"""Users' own acceptors of words or of phones, read as sentences."""
