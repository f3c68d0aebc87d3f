"""Disambiguator one dictionary candidate for each token, and reading its fields off it."""
