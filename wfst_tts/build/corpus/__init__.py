"""Finding, checking and analysing a corpus's recordings and transcripts."""
