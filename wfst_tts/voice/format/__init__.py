"""The voice file's members, and their migration and validation."""
