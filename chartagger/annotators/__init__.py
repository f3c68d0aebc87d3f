"""The stages of the pipeline. Each `*_stage.py` module adds one thing to a `PipelineState`.

Read `base.py` first, and then the stages in the order that `pipeline/stages.py` lists.
`disambiguation/` does the work of the `analysis` stage. `constraints.py` and
`written_diacritics.py` narrow how a word may be tagged. `lexicon.py`, `gazetteer.py` and
`corrections/` apply a user's analyses, names and corrections.
"""
