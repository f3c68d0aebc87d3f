"""Taggers: the interface that every kind shares, and the kinds themselves."""
