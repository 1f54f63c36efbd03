"""Arrays to and from OpenFst, and symbol tables. Knows nothing of speech."""
