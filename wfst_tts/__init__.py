"""Unit-selection speech synthesis on weighted finite-state transducers."""
