"""What text analysis hands on: phones, lattices, utterances and contexts."""
