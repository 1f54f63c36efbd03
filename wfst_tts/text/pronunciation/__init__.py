"""From words to phones: lexicons, homographs, morphology and letter-to-sound."""
