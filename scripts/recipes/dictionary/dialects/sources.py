"""The dialects' verbs, nouns and adjectives, as each source lists them."""

from __future__ import annotations

import csv
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from chartagger.morphology.spelling import letters_of, with_fathas
from chartagger.text.decoding import read_lines
from scripts import corpora
from scripts.recipes.dictionary import sheets
from scripts.recipes.dictionary.entry import rows, transliterated

_MOST_GLOSSES = 2
_LONGEST_GLOSS = 28
_LONGEST_ROOT = 4
_WELL_FORMED = re.compile("[ء-غف-ي]{2,}")
_MAKNUUNE_TAGS = {"verb": "VERB", "noun": "NOUN", "noun_act": "ADJ", "noun_pass": "ADJ"}
_MAKNUUNE_TAGS |= dict.fromkeys(("adj", "adj/noun", "adj_comp"), "ADJ")
_UNIMORPH_TAGS = {"V": "VERB", "N": "NOUN", "ADJ": "ADJ"}
# The vowel that a condition of the Egyptian sheets puts before or after a stem of the imperfect.
_BEFORE_STEM = {"yA-#": "aA", "yu-#": "u"}
_AFTER_STEM = {"#-iy": "iy", "#-aY": "aY", "#-A": "aA", "#-a>": "a>", "#-uw": "iy"}


class Word(NamedTuple):
    """A word of a source, in Buckwalter. A verb's forms are third person masculine singular."""

    headword: str
    tag: str
    root: str
    gloss: str
    # A verb's perfects, or a noun's singulars.
    forms: tuple[str, ...]
    # A verb's imperfects, or a noun's broken plurals.
    others: tuple[str, ...]


def project_words() -> Iterator[Word]:
    for headword, tag, root, gloss, forms, others in rows("dialects/words.tsv", 6):
        yield Word(
            transliterated(headword),
            tag,
            transliterated(root),
            gloss,
            tuple(map(transliterated, forms.split() or [headword])),
            tuple(map(transliterated, others.split())),
        )


def _word(headword: str, tag: str, radicals: str, gloss: str, others: list[str]) -> Iterator[Word]:
    """Yield a source's entry as a cleaned `Word`, or nothing if it is a phrase or is garbled."""
    headword, *others = (
        with_fathas(re.sub("^A(?=[iu])", "{", form)) for form in (headword, *others)
    )
    # The sources write the feminine ending as each dialect says it.
    headword = re.sub("ip$", "ap", headword)
    root = radicals.replace(".", "").replace("'", ">")
    if not re.fullmatch(f"[^A #NW_]{{3,{_LONGEST_ROOT}}}", root):
        root = ""
    senses = re.sub(r"[\[(].*?[\])]|(Gloss:)?TBA", "", gloss).replace("_", " ").split(";")
    senses = [sense.strip() for sense in senses if 0 < len(sense.strip()) <= _LONGEST_GLOSS]
    if _WELL_FORMED.fullmatch(letters_of(headword)):
        kept = tuple(form for form in others if _WELL_FORMED.fullmatch(letters_of(form)))
        yield Word(headword, tag, root, "; ".join(senses[:_MOST_GLOSSES]), (headword,), kept)


def maknuune() -> Iterator[Word]:
    lines = read_lines(corpora.path("dialects/maknuune/lexicon.tsv.xz"))
    table = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    for _, group in itertools.groupby(table, lambda row: row["entry"]):
        first, *_ = entry = list(group)
        if tag := _MAKNUUNE_TAGS.get(first["pos"]):
            gloss = next((row["gloss"] for row in entry if row["gloss"]), "")
            others = [
                transliterated(row["form"]) for row in entry if row["features"] in ("i.", "pl.")
            ]
            lemma, root = transliterated(first["lemma"]), transliterated(first["root"])
            if tag != "VERB" or first["features"] == "p.":
                yield from _word(lemma, tag, root, gloss, others)


def unimorph(language: str) -> Iterator[Word]:
    def table(name: str) -> Iterator[list[str]]:
        lines = read_lines(corpora.path(f"dialects/unimorph/{name}"))
        return (line.split("\t") for line in lines if line.count("\t") == 2)

    glosses = {(lemma, tag): gloss for lemma, tag, gloss in table(f"{language}-gloss.tsv")}
    others = defaultdict[tuple[str, str], list[str]](list)
    for lemma, form, features in table(f"{language}.tsv.xz"):
        tag, *values = features.split(";")
        forms = others[lemma, tag]
        if set(values) == {"IPFV", "MASC", "SG", "3"} or {"INDF", "PL"} <= set(values):
            forms.append(transliterated(form))
    for (lemma, tag), forms in others.items():
        gloss = glosses.get((lemma, tag), "")
        yield from _word(transliterated(lemma), _UNIMORPH_TAGS[tag], "", gloss, forms)


def egyptian_verbs() -> Iterator[Word]:
    for row in sheets.read("egy/EGY-Verb-LEX-IV.csv", "LEXICON"):
        conditions = row["COND-S"].split()
        before = next((_BEFORE_STEM[term] for term in conditions if term in _BEFORE_STEM), "i")
        after = next((_AFTER_STEM[term] for term in conditions if term in _AFTER_STEM), "")
        imperfect = "y" + before + row["FORM"].replace("#", "") + after
        # The sheet has passive senses, which it writes as be_killed, among the active ones.
        gloss = re.sub("be_[^;]*ed(;|_|$)", "", row["GLOSS"]) or row["GLOSS"]
        lemma = re.sub("[-_].*", "", row["LEMMA"])
        yield from _word(lemma, "VERB", row["ROOT"], gloss, [imperfect])


def egyptian_nominals() -> Iterator[Word]:
    for row in sheets.read("egy/EGY-Nom-LEX.csv"):
        is_usable = row["STATUS"].upper() in ("OK", "ACTPART", "")
        if is_usable and row["pos"] in ("noun", "adj", "adj/noun") and row["Num"].lower() != "p":
            tag = "NOUN" if row["pos"] == "noun" else "ADJ"
            yield from _word(row["LEMMA"], tag, row["ROOT"], row["GLOSS"], [])
