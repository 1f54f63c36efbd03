"""From pronounced words to transducers: a lexicon, and a grapheme-to-phoneme (G2P) model."""
