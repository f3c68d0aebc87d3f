"""Score `inflect` against UniMorph, and check that its forms analyse back to their lexemes."""

from __future__ import annotations

import argparse
import random
import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

import chartagger
from chartagger import Form
from chartagger.evaluation.scores import percent
from chartagger.inflection.paradigms import INFLECTED_TAGS, form_tables
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.morphs import DIALECT, TAGS
from chartagger.text.decoding import read_lines
from scripts import corpora
from scripts.docs.tables import publish

HALVES = ("dev", "test")

_FEATURES = {
    **{person: ("Person", person) for person in "123"},
    "SG": ("Number", "Sing"),
    "DU": ("Number", "Dual"),
    "PL": ("Number", "Plur"),
    "MASC": ("Gender", "Masc"),
    "FEM": ("Gender", "Fem"),
    "ACT": ("Voice", "Act"),
    "PASS": ("Voice", "Pass"),
    "PRF": ("Aspect", "Perf"),
    # UniMorph calls the perfect indicative too, so the imperfect stands for that mood.
    "IPFV": ("Mood", "Ind"),
    "SBJV": ("Mood", "Sub"),
    "LGSPEC1": ("Mood", "Jus"),
    "IMP": ("Mood", "Imp"),
}
_SUKUN, _FATHA = "\u0652", "\u064e"


class Cell(NamedTuple):
    """A finite form in UniMorph, and what `inflect` gives for its features."""

    lemma: str
    gold: str
    features: dict[str, str]
    given: list[str]

    @property
    def is_right(self) -> bool:
        return folded(self.gold) in map(folded, self.given)


def folded(word: str) -> str:
    """Without a sukun or the vowel of a joining alef, and with the marks in one order.

    UniMorph also leaves the silent alef off a plural such as يكتبوا.
    """
    word = re.sub("وا$", "و", unicodedata.normalize("NFC", word).replace(_SUKUN, ""))
    return re.sub("^[اٱ][\u064e-\u0650]?", "ا", word)


def unimorph_verbs(half: str) -> dict[str, list[tuple[str, dict[str, str]]]]:
    """Each verb's finite forms with their features. A hash of the lemma decides its half."""
    verbs = defaultdict(list)
    for line in filter(str.strip, read_lines(corpora.path("unimorph/ara.tsv.xz"))):
        lemma, form, labels = line.split("\t")
        is_finite = re.match("V;[123];", labels)
        if is_finite and HALVES[zlib.crc32(lemma.encode()) % 2] == half:
            features = dict(_FEATURES[name] for name in labels.split(";") if name in _FEATURES)
            verbs[lemma].append((form, features))
    return verbs


def conjugation(lemma: str) -> list[Form]:
    """The forms of the verbs that have this headword, and not those of the nearest others."""
    headword = folded(lemma).removesuffix(_FATHA)
    # Unicode's order puts a last fatha before the shadda of a doubled verb.
    headword = re.sub(f"{_FATHA}(?=\u0651$)", "", headword)
    forms = chartagger.inflect(lemma, tag="VERB")
    return [form for form in forms if folded(form.headword) in (headword, folded(lemma))]


def _has(form: Form, features: Mapping[str, str]) -> bool:
    return all(form.features.get(name) == value for name, value in features.items())


def scored_cells(half: str) -> tuple[list[Cell], list[str]]:
    """The cells of the verbs that the dictionary has, and the verbs that it lacks."""
    cells, missing = list[Cell](), []
    for lemma, gold_forms in unimorph_verbs(half).items():
        if not (forms := conjugation(lemma)):
            missing.append(lemma)
            continue
        cells += [
            Cell(lemma, gold, features, [form.vowelled for form in forms if _has(form, features)])
            for gold, features in gold_forms
        ]
    return cells, missing


def publish_unimorph() -> None:
    rows = []
    for half in HALVES:
        cells, missing = scored_cells(half)
        known = len({cell.lemma for cell in cells})
        rows.append(
            [
                half,
                known + len(missing),
                100 * known / (known + len(missing)),
                len(cells),
                percent(cell.is_right for cell in cells),
                percent(cell.is_right for cell in cells if cell.features["Voice"] == "Act"),
                percent(cell.is_right for cell in cells if cell.features["Voice"] == "Pass"),
                percent(len(cell.given) > 1 for cell in cells),
            ]
        )
    columns = ["half", "verbs", "in the dictionary", "their forms", "given", "active", "passive"]
    publish("unimorph", [*columns, "cells with several forms"], rows, models=["dictionary"])


def sample_lexemes(tag: str, count: int, seed: int) -> list[int]:
    """The numbers of some of the shipped dictionary's standard lexemes."""
    dictionary = shipped_dictionary()
    stems = (dictionary.stem_tags == TAGS.index(tag)) & (dictionary.stems.flags & DIALECT == 0)
    lexemes = np.unique(dictionary.stems.arrays["lexemes"][stems]).tolist()
    return random.Random(seed).sample(lexemes, min(count, len(lexemes)))


def round_trips(number: int) -> Iterator[tuple[str, bool]]:
    """Each distinct form of a lexeme, and whether `analyze` lists the lexeme for it."""
    dictionary = shipped_dictionary()
    lexeme = dictionary.lexeme(number)
    for word in dict.fromkeys(form.vowelled for form in form_tables(dictionary).forms(number)):
        hosts = (analysis.host for analysis in chartagger.analyze(word))
        found = {(host.headword, host.tag, host.root) for host in hosts}
        yield word, (lexeme.headword, lexeme.tag, lexeme.root) in found


def publish_round_trips(count: int) -> None:
    rows = []
    for tag in INFLECTED_TAGS:
        lexemes = sample_lexemes(tag, count, seed=1)
        trips = [trip for lexeme in lexemes for trip in round_trips(lexeme)]
        lost = [word for word, is_back in trips if not is_back]
        for word in lost:
            print(f"{word} does not analyse back to its lexeme")
        rows.append([f"`{tag}`", len(lexemes), len(trips), len(trips) - len(lost)])
    publish(
        "round-trips",
        ["class", "lexemes", "distinct forms", "analysed back"],
        rows,
        models=["dictionary"],
    )


def print_failures() -> None:
    cells, missing = scored_cells("dev")
    for lemma, gold, features, given in (cell for cell in cells if not cell.is_right):
        print(lemma, " ".join(features.values()), gold, " ".join(given), sep="\t")
    print("not in the dictionary:", *missing)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lexemes", type=int, default=200, help="of each class, to analyse back")
    parser.add_argument("--failures", action="store_true", help="only list the dev half's misses")
    arguments = parser.parse_args()
    if arguments.failures:
        print_failures()
    else:
        publish_unimorph()
        publish_round_trips(arguments.lexemes)


if __name__ == "__main__":
    main()
