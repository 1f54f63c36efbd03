"""Reading, writing, analysing, joining and generating waveforms."""
