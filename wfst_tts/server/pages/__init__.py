"""What the workbench and the studio share: their frame, their style and their common controls."""
