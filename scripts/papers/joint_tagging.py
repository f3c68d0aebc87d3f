"""Repeat the experiments of AlGahtani and McNaught (2015), on PADT or on any treebank."""

from __future__ import annotations

import argparse
import hashlib
import time
from pathlib import Path
from typing import Any

import chartagger
from chartagger import Document
from chartagger.evaluation.result_table import Table
from scripts import corpora
from scripts.docs.tables import publish
from scripts.experiments import trained

# Six epochs, no word vectors and no teacher: the network here learns from the treebank alone.
_SETTINGS: dict[str, dict[str, Any]] = {"frequent": {}, "maxent": {}, "neural": {"epochs": 6}}
_VARIANTS: dict[str, dict[str, Any]] = {
    "": {},
    "IOB": {"scheme": "iob"},
    "no lexical features": {"lexical": False},
}
_BEAMS = (1, 2, 5, 10)


def _row(label: str, model: Path, test: Document) -> list[Any]:
    raw, given = (
        chartagger.evaluate(test, model, given_segments=is_given) for is_given in (False, True)
    )
    rates = [
        raw.seg_accuracy,
        raw.pos_accuracy,
        raw.tokens_right,
        raw.known_right,
        raw.unknown_right,
    ]
    return [label, *rates, given.pos_accuracy]


def _beam_row(kind: str, beam: int | None, model: Path, dev: Document, test: Document) -> list[Any]:
    tagger = chartagger.load(model, beam=beam)
    texts = [sentence.text for sentence in dev.sentences]
    began = time.process_time()
    tokens = sum(len(document.tokens) for document in tagger.pipe(texts, one_sentence=True))
    speed = int(round(tokens / (time.process_time() - began), -2))
    return [
        kind,
        str(beam or "Viterbi"),
        *(chartagger.evaluate(gold, tagger).tokens_right for gold in (dev, test)),
        speed,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--treebank", nargs=3, metavar=("TRAIN", "DEV", "TEST"), help="in place of PADT"
    )
    paths = parser.parse_args().treebank
    train, dev, test = (
        map(chartagger.read, paths) if paths else map(corpora.padt, ("train", "dev", "test"))
    )
    stem = hashlib.sha256(repr(train).encode()).hexdigest()[:12] if paths else "padt"
    rows, beam_rows = [], []
    for kind, settings in _SETTINGS.items():
        for variant, options in _VARIANTS.items() if kind != "frequent" else [("", {})]:
            name = "-".join([stem, kind, *options])
            model = trained(name, train, dev=dev, kind=kind, **settings, **options)
            rows.append(_row(", ".join(filter(None, [kind, variant])), model, test))
            widths = (
                {"maxent": _BEAMS, "neural": (*_BEAMS, None)}.get(kind, ()) if not variant else ()
            )
            beam_rows += [_beam_row(kind, beam, model, dev, test) for beam in widths]
    tables = [
        Table(
            "joint",
            ["tagger", "SEG", "POS", "tokens right", "known", "unknown", "POS, given segments"],
            rows,
        ),
        Table("beams", ["tagger", "beam", "dev", "test", "tokens a second"], beam_rows),
    ]
    for table in tables:
        if paths:
            print(table.text())
        else:
            publish(table.title, table.columns, table.rows, models=[])


if __name__ == "__main__":
    main()
