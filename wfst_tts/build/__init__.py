"""From recordings to a voice. Never imported to speak."""
