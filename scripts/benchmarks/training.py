"""Measure fine-tuning and other languages, and rewrite their tables in docs/results.md."""

from __future__ import annotations

import random

import chartagger
from chartagger import Document
from scripts import corpora
from scripts.docs.tables import fingerprint, publish
from scripts.experiments import trained

_FEW_SENTENCES = 200


def fine_tuning() -> None:
    rows = []
    for name, split in (
        ("tweets", corpora.tweets),
        ("Quran", lambda split: corpora.quran(split, "simple")),
    ):
        few = Document.from_sentences(
            random.Random(0).sample(split("train").sentences, _FEW_SENTENCES)
        )
        models = [
            trained(f"few-{name}", few),
            # A model that was kept from an earlier `msa` must not be used again.
            trained(f"few-{name}-from-{fingerprint('msa')}", few, init="msa"),
        ]
        rows.append(
            [name, *(chartagger.evaluate(split("test"), model).tokens_right for model in models)]
        )
    publish("fine-tuning", ["corpus", "from nothing", "`--init msa`"], rows, models=["msa"])


def other_languages() -> None:
    rows = []
    for language, stem in (("Hebrew", "hebrew/he_htb"), ("Chinese", "chinese/zh_gsdsimp")):
        train, test = (
            chartagger.read(corpora.path(f"{stem}-ud-{split}.conllu")) for split in ("dev", "test")
        )
        for kind in ("frequent", "hmm", "neural"):
            scores = chartagger.evaluate(test, trained(f"{language}-{kind}", train, kind=kind))
            rows.append([language, kind, scores.words_f1, scores.upos_f1])
    publish("languages", ["language", "kind", "Words", "UPOS"], rows, models=[])


if __name__ == "__main__":
    fine_tuning()
    other_languages()
