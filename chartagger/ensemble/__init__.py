"""Aligning and combining taggers that disagree about segments and tag sets."""
