"""The recording studio: a page that turns a microphone into a corpus, and the corpus into a voice."""
