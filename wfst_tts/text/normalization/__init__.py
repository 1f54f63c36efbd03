"""The parts of `wfst_tts.text.normalization.normalizer`: from written text to spoken words."""
