"""The voice as data, and its file format."""
