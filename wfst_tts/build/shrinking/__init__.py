"""Cutting a voice down to a size."""
