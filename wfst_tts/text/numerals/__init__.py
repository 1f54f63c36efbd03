"""Numbers in words, from spelling rules in the notation of CLDR and ICU (rule-based number format)."""
