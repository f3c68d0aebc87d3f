"""chartagger inside other libraries: pandas, scikit-learn, spaCy and Dask.

The public modules are `pandas`, `sklearn`, `spacy` and `dask`. Each stands alone, and `pandas.py`
is the shortest to read first. `spacy_docs` and `spacy_phrases` serve `spacy`, `dask_files` serves
`dask`, and `cluster` runs `chartagger tag --scheduler`.
"""
