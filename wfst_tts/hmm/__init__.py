"""Context-dependent HMMs and trajectory generation with global variance."""
