"""The Wyoming protocol, through which Home Assistant speaks."""
