"""The Quranic Arabic Corpus in the cuts and tags of `msa`, for scoring only: it is GPL."""

from __future__ import annotations

from chartagger import Document, Token
from chartagger.document import Part, Parts, parse_features
from chartagger.text.normalize import normalize
from scripts.recipes.conventions.treebank import Treebank
from scripts.recipes.relabelling import map_tokens

_TAGS = {
    "N": "NOUN",
    "IMPN": "NOUN",
    "PN": "PROPN",
    "V": "VERB",
    "P": "ADP",
    "DEM": "DET",
    "REL": "DET",
    "FUT": "AUX",
    "PRP": "CCONJ",
    "ADJ": "ADJ",
    "PRON": "PRON",
}
_SUBJECTS = ("وا", "و", "ون", "ت", "تم", "تمو", "تما", "تن", "نا", "ن", "ا", "ان", "ي", "ين")


def convert(verses: Document, treebank: Treebank) -> Document:
    return map_tokens(verses, lambda token: _converted(token, treebank))


def _converted(token: Token, treebank: Treebank) -> Parts:
    joined: list[Part] = []
    for index, part in enumerate(token.parts):
        last = token.parts[index - 1] if index else None
        if last and last.tag == "DET":
            joined[-1] = part._replace(length=last.length + part.length, form=last.form + part.form)
        elif last and _is_ending(last, part):
            host = joined[-1]
            joined[-1] = host._replace(length=host.length + part.length, form=host.form + part.form)
        else:
            joined.append(part)
    return tuple(Part(part.length, part.form, _tag(part, treebank)) for part in joined)


def _is_ending(last: Part, part: Part) -> bool:
    """Tell whether a part is a verb's subject, its ن of emphasis, or the م of اللهم."""
    if part.tag in ("EMPH", "VOC"):
        return last.tag in ("V", "PN") or (last.tag == "PRON" and normalize(part.form) == "ن")
    if (last.tag, part.tag) != ("V", "PRON") or normalize(part.form) not in _SUBJECTS:
        return False
    verb, pronoun = (
        parse_features(segment.morphology.features if segment.morphology else "")
        for segment in (last, part)
    )
    return verb.get("Person") == pronoun.get("Person")


def _tag(part: Part, treebank: Treebank) -> str:
    """The corpus tags a particle by what it does in its verse, and the treebank by the word."""
    form = normalize(part.form)
    if part.tag == "N":
        return "ADP" if treebank.function_tag(form, surely=True) == "ADP" else "NOUN"
    if part.tag in _TAGS:
        return _TAGS[part.tag]
    if form in ("و", "ف"):
        return "CCONJ"
    if len(form) == 1 or part.tag in ("NEG", "PRO", "VOC") or form == "إن":
        return "PART"
    if part.tag in ("T", "LOC"):
        return treebank.function_tag(form) or "NOUN"
    return "DET" if form in ("من", "ما") else treebank.function_tag(form) or "PART"
