"""Scores against a gold standard, error analysis and corpus statistics.

Read `comparison.py` first: it lines up a system's output with gold, and judges each token.
`scores.py` and `error_analysis.py` sum up those verdicts, and `summary.py` lays them out as tables.
Entities, vowels and dependency trees are scored in modules of their own.
"""
