"""SSML, read into plain text with its markup beside it."""
