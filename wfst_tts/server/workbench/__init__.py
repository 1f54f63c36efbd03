"""Why the voice said a text as it did: the data, and the page that shows it."""
