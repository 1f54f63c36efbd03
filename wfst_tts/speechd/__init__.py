"""A resident output module for Speech Dispatcher, through which screen readers speak."""
