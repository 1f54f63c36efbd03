"""What the words tell of their prosody: where phrases end, which words are accented, and the tunes."""
