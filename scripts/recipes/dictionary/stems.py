"""The stems in Camel Morph's sheets, under one set of conditions."""

from __future__ import annotations

import re
from collections.abc import Iterator

from chartagger.morphology.additions import read_additions
from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import letters_of, with_fathas
from scripts.recipes.dictionary import sheets
from scripts.recipes.dictionary.corrections import (
    corrected,
    without_dropped,
    without_listed_feminines,
)
from scripts.recipes.dictionary.declension import declined
from scripts.recipes.dictionary.entry import FOLDER, Entry, rows, transliterated
from scripts.recipes.dictionary.function_words import with_function_words
from scripts.recipes.dictionary.hamza import misspelled
from scripts.recipes.dictionary.passives import Passives
from scripts.recipes.dictionary.sheets import Row
from scripts.recipes.dictionary.verbs import implied_stems, mended_verb

__all__ = ["Entry", "entries"]

_TAGS = {
    "ADJ": "adj adj_comp adj_num",
    "ADP": "prep",
    "ADV": "adv adv_rel",
    "CCONJ": "conj part_connect",
    "DET": "pron_dem pron_rel pron_exclam part_det",
    "INTJ": "interj verb_nom",
    "NOUN": "noun noun_quant",
    "NUM": "noun_num",
    "PRON": "pron",
    "PROPN": "noun_prop",
    "SCONJ": "conj_sub verb_pseudo",
    "VERB": "verb",
    "X": "abbrev",
}
_TAG_OF = {name: tag for tag, names in _TAGS.items() for name in names.split()}
_NOMINAL_SHEETS = ("Adj", "Adj-Comp", "Adj-Num", "Noun-Num", "Noun-Quant", "Noun-Prop")
_VERB_KINDS = {"PV": "perfect", "IV": "imperfect", "CV": "imperative"}
_NOMINAL_KINDS = {"ADJ": "adjective", "PROPN": "name"}
_UNINFLECTED_CLASSES = ("[STEM]", "[STEM-CONJ", "[STEM-STANDALONE]", "[STEM-POSS]")
_MOST_GLOSSES = 3
# The project's files of regular words, and the features that all the words of one have.
_REGULAR_FILES = {
    "words.tsv": "",
    "names.tsv": "",
    "feminine_names.tsv": "Gender=Fem",
    "places.tsv": "Gender=Fem",
    "organisations.tsv": "",
}


def entries() -> list[Entry]:
    """Return all the standard entries: the sheets' after correction, and the project's."""
    newer = [
        row for name in _NOMINAL_SHEETS for row in sheets.read(f"msa/MSA-{name}-LEX.csv", "LEXICON")
    ]
    from_sheets = [
        *map(_nominal, newer),
        *map(_nominal, _older_nominals(newer)),
        *_function_words(),
        *_verbs(),
    ]
    kept = with_function_words(
        without_dropped(entry for entry in from_sheets if letters_of(entry.stem))
    )
    added = list(_supplement())
    mended = corrected([*without_listed_feminines(kept, added), *added])
    right = [variant for entry in mended for variant in declined(entry)]
    return list(dict.fromkeys([*right, *(wrong for entry in right for wrong in misspelled(entry))]))


def _entry(row: Row, kind: str, features: str) -> Entry:
    headword = with_fathas(re.sub("[-_].*", "", row["LEMMA"]))
    glosses = re.sub(r"_?\[.*?\]", "", row["GLOSS"]).replace("###", ";").replace("_", " ")
    needs, sets = sheets.terms(row["COND-T"]), sorted(sheets.terms(row["COND-S"]))
    return Entry(
        headword,
        _TAG_OF.get(sheets.pairs(row["FEAT"])["pos"], "PART"),
        _root(row["ROOT"], headword),
        "; ".join([sense.strip() for sense in glosses.split(";") if sense.strip()][:_MOST_GLOSSES]),
        _stem(row["FORM"], sets),
        Paradigm(kind, row["CLASS"], " ".join(needs), " ".join(sets), features),
    )


def _stem(form: str, sets: list[str]) -> str:
    """Return a stem without the sukun that the sheets write on some long vowels, as in يُوْجَد."""
    after_damma = "^w|" if "u-#" in sets else ""
    return re.sub(f"({after_damma}iy|uw)o", r"\1", with_fathas(form.replace("@", ">")))


def _root(radicals: str, headword: str) -> str:
    """Join a root's radicals. The sheets write `#` for either و or ي, so the headword decides."""
    if "." not in radicals:
        return ""
    return radicals.replace(".", "").replace("#", "y" if "y" in headword[:-2] else "w")


def _nominal(row: Row) -> Entry:
    features = sheets.pairs(row["FEAT"])
    tag = _TAG_OF.get(features["pos"], "PART")
    kind = "plural" if features.get("num") == "p" else _NOMINAL_KINDS.get(tag, "noun")
    agreement = sheets.ud_features({name: features.get(name, "") for name in ("gen", "num")})
    return _entry(row, kind, agreement)


def _older_nominals(newer: list[Row]) -> Iterator[Row]:
    """Yield the rows of the table of 2023 that the newer sheets lack, with conditions renamed."""

    def key(row: Row) -> tuple[str, str]:
        return with_fathas(row["LEMMA"].split("_")[0]), sheets.pairs(row["FEAT"])["pos"]

    in_newer = set(map(key, newer))
    for row in sheets.read("msa/nominals-2023.tsv"):
        if key(row) in in_newer or "100" in row["COND-T"] or "PREP" in row["COND-T"]:
            continue
        if _is_misfiled(row):
            continue
        lemma, form, features = row["LEMMA"], row["FORM"], row["FEAT"]
        sets = row["COND-S"].replace("FIVE-NOUNS", "Five-nouns").split()
        if lemma == form + "Ap" and not any(term.startswith("#a") for term in sets):
            sets.append("#aA-Ap-y")
        if lemma in (form + "ap", form + "Ap") and "FD" in row["COND-T"]:
            features = features.replace("num:p", "num:-")
        if form.startswith("l") and "L#" not in sets:
            sets.append("L#")
        stem_class = "[STEM-ADJ]" if key(row)[1] == "adj" else "[STEM-NOM]"
        renamed = {"ROOT": row["ROOT_NEW"], "COND-S": " ".join(sets), "FEAT": features}
        yield row | renamed | {"CLASS": stem_class}


def _is_misfiled(row: Row) -> bool:
    """Tell whether a stem lacks a strong letter of its lemma, and so belongs to another word."""
    return not set(re.sub("[^bvjHxd*rz$SDTZEgfqk]", "", row["LEMMA"])) <= set(row["FORM"])


def _function_words() -> Iterator[Entry]:
    for row in sheets.read("msa/MSA-Other-LEX.csv", "LEXICON"):
        if not row["CLASS"].startswith(_UNINFLECTED_CLASSES):
            yield _nominal(row)
            continue
        # The gloss of a form with a particle fused to it is not its lexeme's.
        entry = _entry(row | {"GLOSS": ""} if "+" in row["GLOSS"] else row, "other", "")
        yield entry if entry.tag in ("NOUN", "ADJ", "PROPN") else entry._replace(root="")


def _verbs() -> Iterator[Entry]:
    for aspect, kind in _VERB_KINDS.items():
        passives = Passives(aspect) if aspect != "CV" else None
        for row in sheets.read(f"msa/MSA-Verb-LEX-{aspect}.csv", "LEXICON"):
            yield mended_verb(_entry(row, kind, "Voice=Act"))
            if passives and (passive := passives.of(row)):
                yield _entry(passive, kind, "Voice=Pass")


def _supplement() -> Iterator[Entry]:
    """Yield the project's entries: regular words, and irregular stems with their conditions."""
    for name, features in _REGULAR_FILES.items():
        for word in read_additions(FOLDER / name):
            for stem, paradigm in word.stems:
                inflected = paradigm._replace(features=features or paradigm.features)
                entry = Entry(word.headword, word.tag, word.root, word.gloss, stem, inflected)
                yield from (entry, *implied_stems(entry))
    for headword, tag, root, gloss, stem, *conditions in rows("irregular.tsv", 10):
        headword, root, stem = (transliterated(cell) for cell in (headword, root, stem))
        yield Entry(headword, tag, root, gloss, stem, Paradigm(*conditions))
