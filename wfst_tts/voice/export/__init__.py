"""The formula's machines as files, so that OpenFst alone can take words to units."""
