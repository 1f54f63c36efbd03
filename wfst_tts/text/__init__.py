"""Language packs, normalisation, pronunciation and SSML: text in, phone lattices out."""
