"""What the experiment scripts share: trained models kept on disk, and the peer tagger."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import chartagger
from chartagger import Document, Tagger
from chartagger.api.tagger import as_pipeline
from chartagger.evaluation.comparison import Comparison
from chartagger.evaluation.scores import intervals, score
from chartagger.evaluation.tagging_gold import run
from chartagger.files import FilePath
from chartagger.formats.tag_map import TagMap
from scripts import corpora
from scripts.docs.tables import WORK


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


def run_model(
    gold: Document,
    model: Tagger | FilePath,
    *,
    given_segments: bool = False,
    tag_map: TagMap | None = None,
) -> Comparison:
    return run(gold, as_pipeline(model), given_segments=given_segments, tag_map=tag_map)
