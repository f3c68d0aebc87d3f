"""Writing the generated parts of the docs.

Read `tables.py` first: the benchmarks and experiments write all their tables through it.
`headline.py` and `picture.py` make parts of the README, and `reference.py` makes docs/api.md.
"""
