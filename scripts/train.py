"""Rebuild a shipped model from the public corpora: `python scripts/train.py padt`."""

from __future__ import annotations

import argparse
import dataclasses
import functools
import re
from collections import Counter
from pathlib import Path
from typing import Any

import corpora
import distillation
import names
import persons
import splicing
from quran_recipe import quran
from stages import NARROW, STUDENT_DROPOUT, Stages

import chartagger
from chartagger import Document, Sentence
from chartagger.progress import notify
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.examples import count_forms
from chartagger.taggers.tagger import pipeline_of
from chartagger.text.decoding import read_lines
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize

ROOT = Path(__file__).parents[1]


def padt(stages: Stages) -> Bundle:
    train, dev = corpora.padt("train"), corpora.padt("dev")
    fresh = stages.afresh() | {"dev": dev}
    like = stages.run("padt-plain", lambda: [train], epochs=1, **fresh)
    large = stages.large_teacher("padt-large", [train], like, epochs=4, networks=2)
    student = stages.run(
        "padt-student",
        lambda: [distillation.label(large, _wikipedia()), train, train],
        epochs=7,
        dropout=STUDENT_DROPOUT,
        **fresh,
    )
    final = stages.run(
        "padt-final", lambda: [train], dev=dev, init=student, epochs=2, learning_rate=7e-4
    )
    return dataclasses.replace(
        pipeline_of(final).bundle, forms=_with_spellings(count_forms(train.sentences))
    )


def msa(stages: Stages) -> Bundle:
    evidence = names.NameEvidence(corpora.padt("train"))
    news, dev = (
        names.map_tokens(corpora.padt(it), evidence.relabel_treebank) for it in ("train", "dev")
    )
    pud = names.map_tokens(corpora.pud("train"), evidence.relabel_pud)

    everyday = corpora.everyday("train")

    def mixture(treebank: Document, seed: int) -> list[Document]:
        rewritten = [persons.rewrite(treebank, seed), names.with_clitics(treebank, seed)]
        return [treebank, *rewritten, *[pud] * 4, *[everyday] * 4]

    settings: dict[str, Any] = {"dev": dev, "careless": 0.15}
    fresh = stages.afresh() | settings
    like = stages.run("msa-plain", lambda: mixture(news, 1), epochs=1, **fresh)
    extras = [names.with_clitics(news, 1), *[pud] * 3, *[everyday] * 2]
    first = stages.large_teacher("msa-open", [news, *extras], like, epochs=3, networks=1)
    filled = evidence.fill_in(news, first)
    second = stages.large_teacher("msa-filled", [filled, *extras], like, epochs=4, networks=2)
    text = functools.cache(lambda: distillation.label(second, _wikipedia()))
    student = stages.run(
        "msa-student",
        lambda: [text(), *mixture(filled, 1), filled],
        epochs=9,
        dropout=STUDENT_DROPOUT,
        **fresh,
    )
    final = stages.run(
        "msa-final",
        lambda: [*mixture(text(), 2), *mixture(filled, 2), *[everyday] * 4],
        init=student,
        epochs=1,
        dropout=STUDENT_DROPOUT,
        learning_rate=1.5e-3,
        **settings,
    )
    # The treebank writes a dagger alef into some forms; users expect ذلك as they typed it.
    forms = {
        key: normalize(form) or form for key, form in count_forms(filled.sentences).forms.items()
    }
    bundle = pipeline_of(final).bundle
    # A word in another script is nearly always a name.
    tags = bundle.shapes.tags | dict.fromkeys(("latin", "other_script"), names.NAME)
    shapes = dataclasses.replace(bundle.shapes, tags=tags)
    return dataclasses.replace(bundle, shapes=shapes, forms=_with_spellings(FormTable(forms)))


def dialect(stages: Stages) -> Bundle:
    train = corpora.tweets("train")
    settings: dict[str, Any] = {"dev": corpora.tweets("dev"), "careless": 0.2}
    # The corpus is so small that the segment matches gain a point, so these networks keep them.
    fresh = settings | {"vectors": stages.vectors(), "epochs": 20}
    members = [
        stages.run(f"dialect-teacher-{seed}", lambda: [train], seed=seed, dropout=0.35, **fresh)
        for seed in (1, 2, 3)
    ]
    narrow = stages.run("dialect-narrow", lambda: [train], width=NARROW, **fresh)

    def lessons() -> list[Document]:
        egyptian = distillation.sample(corpora.wikipedia()[1], 250_000)
        texts = (egyptian, splicing.splice(train, 200_000, 1))
        committee = distillation.committee(members)
        return [distillation.label(committee, it) for it in texts]

    student = stages.run(
        "dialect-student", lessons, init=narrow, epochs=2, dropout=STUDENT_DROPOUT, **settings
    )
    return pipeline_of(student).bundle


def _wikipedia() -> list[Sentence]:
    return distillation.sample(corpora.wikipedia()[0], 600_000)


def _with_spellings(table: FormTable) -> FormTable:
    """PADT's forms have their hamza even where the text has none. Wikipedia knows where it goes."""
    counts = Counter(word for line in read_lines(corpora.wikipedia()[0]) for word in line.split())
    spellings: dict[str, str] = {}
    for word, count in counts.most_common():
        careless = (
            re.sub("^الل", "ال", word) if word.startswith("الل") else re.sub("[أإآ]", "ا", word)
        )
        if count > max(2, counts[careless]) and word.isalpha() and normalize(word) == word:
            spellings.setdefault(careless, word)
    return FormTable(spellings | table.forms)


RECIPES = {
    "msa": (msa, "standard Arabic as people write it, UD tags", "CC BY-NC-SA 3.0 (non-commercial)"),
    "padt": (padt, "the UD Arabic-PADT scheme exactly", "CC BY-NC-SA 3.0 (non-commercial)"),
    "dialect": (
        dialect,
        "Egyptian, Levantine, Gulf and Maghrebi tweets",
        "CC BY-SA 4.0 (see its card)",
    ),
    "quran": (quran, "the Quran, with the Quranic Arabic Corpus's tags", "GPL-3.0"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=RECIPES)
    parser.add_argument(
        "--work", type=Path, default=ROOT / "build" / "stages", help="for the stages"
    )
    parser.add_argument("--device", default="cpu", help="the PyTorch device")
    options = parser.parse_args()
    recipe, description, licence = RECIPES[options.model]
    bundle = recipe(Stages(options.work, options.device))
    about = bundle.about | {"description": description, "licence": licence}
    path = ROOT / "models" / f"{options.model}.model"
    dataclasses.replace(bundle, about=about).save(path)
    notify(f"saved {path}; use it with:\n  chartagger tag --model {options.model} FILE")


if __name__ == "__main__":
    try:
        main()
    except chartagger.ChartaggerError as error:
        raise SystemExit(str(error)) from None
