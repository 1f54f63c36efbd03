"""The parts of `wfst_tts.text.normalizer`: from written text to spoken words."""
