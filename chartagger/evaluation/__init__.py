"""Scores against a gold standard, error analysis and corpus statistics."""
