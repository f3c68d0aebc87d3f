"""Rebuild a shipped model from the public corpora: `python scripts/train.py padt`."""

from __future__ import annotations

import argparse
import dataclasses
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import corpora
import distillation
import names
import persons

import chartagger
from chartagger import Document, Sentence, Tagger
from chartagger.progress import notify
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.examples import count_forms
from chartagger.taggers.tagger import pipeline_of, tagger_of
from chartagger.text.decoding import read_lines
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize

ROOT = Path(__file__).parents[1]


class Stages:
    """Each stage's model is kept in a folder, so that an interrupted rebuild goes on."""

    def __init__(self, folder: Path, device: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder, self._device = folder, device

    def run(self, name: str, data: Callable[[], list[Document]], **options: Any) -> Tagger:
        path = self._folder / f"{name}.model"
        if not path.exists():
            notify(f"== {name}")
            resume = Path(f"{path}.checkpoint").exists()
            chartagger.train(data(), output=path, resume=resume, device=self._device, **options)
        return chartagger.load(path)

    def vectors(self) -> Path:
        """A model whose only use is to lend the Wikipedia vectors and pieces to the others."""
        sentences = corpora.everyday("train")
        self.run("vectors", lambda: [sentences], dev=sentences, raw=corpora.wikipedia(), epochs=1)
        return self._folder / "vectors.model"

    def teachers(self, name: str, count: int, train: Document, **options: Any) -> list[Tagger]:
        return [
            self.run(
                f"{name}-teacher-{seed}",
                lambda: [train],
                seed=seed,
                vectors=self.vectors(),
                **options,
            )
            for seed in range(1, count + 1)
        ]


def padt(stages: Stages) -> Bundle:
    train, dev = corpora.padt("train"), corpora.padt("dev")
    teachers = stages.teachers("padt", 3, train, dev=dev, epochs=7, matches=False)
    committee = distillation.committee(teachers)
    student = stages.run(
        "padt-student",
        lambda: [distillation.label(committee, _wikipedia(1_200_000)), train, train],
        dev=dev,
        init=teachers[0],
        epochs=1,
        dropout=0.2,
        learning_rate=4e-3,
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

    def mixture(treebank: Document, seed: int) -> list[Document]:
        return [
            treebank,
            persons.rewrite(treebank, seed),
            names.with_clitics(treebank, seed),
            *[pud] * 2,
            *[corpora.everyday("train")] * 4,
        ]

    shared: dict[str, Any] = {"dev": dev, "careless": 0.15, "epochs": 2}
    first = stages.run(
        "msa-open",
        lambda: mixture(news, 1),
        init=tagger_of(padt(stages)),
        learning_rate=3e-3,
        **shared,
    )
    filled = evidence.fill_in(news, first)
    final = stages.run(
        "msa-final", lambda: mixture(filled, 2), init=first, learning_rate=2e-3, **shared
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
    train, dev = corpora.tweets("train"), corpora.tweets("dev")
    settings = {"vectors": stages.vectors(), "epochs": 20, "dropout": 0.35, "careless": 0.2}
    return pipeline_of(stages.run("dialect", lambda: [train], dev=dev, **settings)).bundle


def quran(stages: Stages) -> Bundle:
    train, dev = (
        corpora.join(corpora.quran(split, spelling) for spelling in ("simple", "uthmani"))
        for split in ("train", "dev")
    )
    final = stages.run(
        "quran", lambda: [train], dev=dev, vectors=stages.vectors(), epochs=12, matches=False
    )
    return pipeline_of(final).bundle


def _wikipedia(tokens: int) -> list[Sentence]:
    return distillation.sample(corpora.wikipedia()[0], tokens)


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
