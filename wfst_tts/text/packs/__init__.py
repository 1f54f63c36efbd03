"""A language pack: its folder and manifest, and its parts as a voice stores them."""
