"""Tools for the authors of rule files and language packs. Never imported to speak."""
