"""Cutting long recordings into sentences, by phone models that are trained on those recordings alone."""
