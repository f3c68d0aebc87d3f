"""The clitics as words in their own right: each one's form, headword, tag, gloss and features."""

from __future__ import annotations

from typing import NamedTuple

from chartagger.morphology.spelling import letters_of
from scripts.recipes.dictionary import sheets
from scripts.recipes.dictionary.sheets import Morph

_PARTICLES = {
    ">a/PART_INTERROG": (">a", "PART", "is it so?"),
    "fa/CONJ": ("fa", "CCONJ", "so; then"),
    "wa/CONJ": ("wa", "CCONJ", "and"),
    "bi/PREP": ("bi", "ADP", "with; by"),
    "ka/PREP": ("ka", "ADP", "like; as"),
    "li/PREP": ("li", "ADP", "for; to"),
    "la/PART_EMPHATIC": ("la", "PART", "indeed"),
    "la/PART_RC": ("la", "PART", "indeed"),
    "li/PART_JUS": ("li", "PART", "let"),
    "li/CONJ_SUB": ("li", "CCONJ", "in order to"),
    "sa/PART_FUT": ("sa", "AUX", "will"),
    "mA/NEG_PART": ("maA", "PART", "not"),
    "lA/NEG_PART": ("laA", "PART", "not"),
    # Only the dialects have these.
    "Ea/PREP": ("EalaY", "ADP", "on; above"),
    "fi/PREP": ("fiy", "ADP", "in"),
    "mi/PREP": ("mino", "ADP", "from; of"),
    "di/PREP": ("doyaAl", "ADP", "of"),
    "ha/DEM": ("haA", "DET", "this"),
    "yA/PART_VOC": ("yaA", "PART", "O"),
    "Ha/PART_FUT": ("Ha", "AUX", "will"),
    "ga/PART_FUT": ("gaAdiy", "AUX", "going to"),
    "raH/PART_FUT": ("raH", "AUX", "going to"),
    "$/NEG_PART": ("$", "PART", "not"),
}
# Relatives and question words that are written as one with a preposition: مما, عمن, فيم.
_FUSED = {
    "mA/REL": ("maA", "what; that which", "PronType=Rel"),
    "mA/INTERROG": ("maA", "what", "PronType=Int"),
    "man/REL": ("mano", "who", "PronType=Rel"),
    "man/INTERROG": ("mano", "who", "PronType=Int"),
}
# A suffixed pronoun's lemma is the free pronoun.
_PRONOUNS = {
    "1S": (">anaA", "me; my"),
    "1P": ("naHonu", "us; our"),
    "2MS": (">anota", "you; your"),
    "2FS": (">anoti", "you; your"),
    "2D": (">anotumaA", "you two; your"),
    "2MP": (">anotumo", "you; your"),
    "2P": (">anotumo", "you; your"),
    "2FP": (">anotun~a", "you; your"),
    "3MS": ("huwa", "him; his; it"),
    "3FS": ("hiya", "her; it"),
    "3D": ("humaA", "them both; their"),
    "3MP": ("hum", "them; their"),
    "3P": ("hum", "them; their"),
    "3FP": ("hun~a", "them; their"),
}


class CliticEntry(NamedTuple):
    vowelled: str
    form: str
    headword: str
    tag: str
    gloss: str
    features: str


def describe(morph: Morph) -> CliticEntry:
    usual, _, name = morph.function.partition("/")
    if morph.function in _PARTICLES:
        # Only standard slots have names in brackets. A dialect's clitic keeps its spelling as its
        # form.
        form = letters_of(usual if morph.slot.startswith("[") else morph.form)
        return CliticEntry(morph.form, form, *_PARTICLES[morph.function], "")
    if morph.function in _FUSED:
        headword, gloss, features = _FUSED[morph.function]
        return CliticEntry(morph.form, letters_of(usual), headword, "DET", gloss, features)
    agreement = name.removeprefix("PRON.")
    headword, gloss = _PRONOUNS[agreement]
    values = {"per": agreement[0], "gen": agreement[1:-1].lower(), "num": agreement[-1].lower()}
    features = sheets.ud_features(values) + "|PronType=Prs"
    return CliticEntry(morph.form, letters_of(usual), headword, "PRON", gloss, features)
