"""Choosing what to record, and reporting how much of a domain is recorded."""
