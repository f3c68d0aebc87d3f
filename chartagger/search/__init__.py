"""Terms for a search engine's index and queries, and the concordance of `chartagger find`.

For terms read `term_finder.py` first. It calls `terms.py` for an index and `queries.py` for a
query, and both spell their terms with `folding.py`. For `find` read `syntax.py` first, which parses
a query. `query_matching.py` matches that in a sentence, `concordance.py` and `conllu_scan.py`
collect the hits in text and in CoNLL-U, and `hit_writers.py` prints them.
"""
