"""Finding where each phone lies in each recording."""
