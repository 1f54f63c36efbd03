"""From a pronunciation dictionary to a language pack."""
