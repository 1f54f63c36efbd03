"""From units to samples: joining, the post-filter, PSOLA, the vocoder and timings."""
