"""The tables of a new pack, derived from the Unicode Common Locale Data Repository."""
