"""A user's own text-to-text rules: loading them, and applying them before the pack's."""
