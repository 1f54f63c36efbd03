"""Finding what is wrong with a take or a room, and saying what to do about it."""
