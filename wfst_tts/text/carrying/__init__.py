"""A language pack inside a voice: compiled, as data and never code."""
