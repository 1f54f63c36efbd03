"""The files in which corpora list their transcripts and labels."""
