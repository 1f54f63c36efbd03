"""From spoken words to phrases: where to pause, and where to cut a long sentence."""
