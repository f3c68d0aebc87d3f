"""What the experiment scripts share: trained models kept on disk, and the peer tagger."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import corpora
from doc_tables import WORK

import chartagger
from chartagger import Document, Tagger
from chartagger.evaluation.comparison import Comparison
from chartagger.evaluation.scores import intervals, score


def trained(name: str, corpus: Document, **options: Any) -> Path:
    WORK.mkdir(parents=True, exist_ok=True)
    path = WORK / f"{name}.model"
    if not path.exists():
        chartagger.train(corpus, output=path, **options)
    return path


def on_padt(kind: str, **options: Any) -> Tagger:
    name = "-".join(["padt", kind, *(f"{key}-{value}" for key, value in options.items())])
    return chartagger.load(
        trained(name, corpora.padt("train"), dev=corpora.padt("dev"), kind=kind, **options)
    )


def with_interval(comparison: Comparison, name: str) -> str:
    low, high = intervals(comparison)[name]
    return f"{getattr(score(comparison), name):.2f} ({low:.1f}-{high:.1f})"


def udpipe_model() -> Path:
    return corpora.path("../peers/padt.udpipe")


def read_conllu(text: str) -> Document:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "output.conllu").write_text(text, encoding="utf-8")
        return chartagger.read(path, format="conllu")


def udpipe(gold: Document) -> Document:
    """UDPipe 1's analysis of the raw text of each gold sentence."""
    from ufal.udpipe import Model, Pipeline

    model = Model.load(str(udpipe_model()))
    pipeline = Pipeline(model, "tokenizer=presegmented", Pipeline.DEFAULT, Pipeline.NONE, "conllu")
    return read_conllu(pipeline.process(gold.text))
