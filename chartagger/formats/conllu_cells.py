"""Writing and reading the cells of a CoNLL-U row, above all the attributes in MISC."""

from __future__ import annotations

import functools
import re
import unicodedata

from chartagger.document import Morphology
from chartagger.formats.fields import to_morphology
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.tokens import shape_of

EMPTY = "_"
# In a sentence with this comment, UPOS has only the UD tags nearest to those in XPOS.
XPOS_TAGS_COMMENT = "# tags = xpos"
# The attributes of MISC that a document has a place for.
READ_ATTRIBUTES = frozenset(
    {
        "CorrectSpaceAfter",
        "Gloss",
        "Guessed",
        "NER",
        "Root",
        "SpaceAfter",
        "Spelling",
        "Vowelled",
        "ner",
    }
)
# UD's note of a space that the writer left out. It tells two words from a word and its clitic.
MISSING_SPACE = "CorrectSpaceAfter=Yes"

_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U000[0-9A-F]{5}|[p\\])")


# PADT writes its roots in ArabTeX, which spells the 28 consonants like this.
_ARABTEX_SPELLINGS = "' b t _t ^g .h _h d _d r z s ^s .s .d .t .z ` .g f q k l m n h w y"
_FROM_ARABTEX = dict(zip(_ARABTEX_SPELLINGS.split(), "أبتثجحخدذرزسشصضطظعغفقكلمنهوي", strict=True))
_ARABTEX_LETTER = "|".join(map(re.escape, _FROM_ARABTEX))
_ARABTEX_ROOT = re.compile(f"(?:{_ARABTEX_LETTER})(?:_(?:{_ARABTEX_LETTER})){{2,}}")
_ARABTEX_RADICAL = re.compile(f"(?:^|_)({_ARABTEX_LETTER})")


def to_cell(text: str) -> str:
    """Make text valid in a cell: NFC, with no U+FFFD and no white space but single spaces."""
    text = text.replace("\ufffd", "?")
    return " ".join(unicodedata.normalize("NFC", text).split()) or EMPTY


def is_one_word(first: str, second: str) -> bool:
    """Whether two tokens read as one if no space stands between them."""
    return second[0].isalpha() and shape_of(first[-32:] + second) in ("arabic", "other_script")


def to_attribute(name: str, value: str) -> str:
    return name + "=" + to_cell(value).replace("\\", "\\\\").replace("|", "\\p")


def vowelled_attribute(vowelled: str) -> str:
    """The `Vowelled` attribute. It has escapes only if NFC would change the writer's marks."""
    if to_cell(vowelled) == vowelled:
        return to_attribute("Vowelled", vowelled)
    return spelling_attribute(vowelled, "Vowelled")


def spelling_attribute(text: str, name: str = "Spelling") -> str:
    """An attribute that keeps a token exactly as written, by escaping all but plain characters."""

    def escaped(char: str) -> str:
        if "\u0621" <= char <= "\u064a" or (char.isascii() and char.isalnum()):
            return char
        return f"\\u{ord(char):04X}" if char <= "\uffff" else f"\\U{ord(char):08X}"

    return name + "=" + "".join(map(escaped, text))


def attributes(misc: str) -> dict[str, str]:
    """The attributes of a MISC cell by name, with their escapes undone."""

    def original(match: re.Match[str]) -> str:
        return {"p": "|", "\\": "\\"}.get(match[1]) or chr(int(match[1][1:], 16))

    pairs = (attribute.partition("=") for attribute in misc.split("|") if attribute != EMPTY)
    return {name.strip(): _ESCAPE.sub(original, value.strip()) for name, _, value in pairs}


def entity_label(misc: str) -> str | None:
    """The value of `NER`, which Stanza writes in lower case."""
    if "NER=" not in misc and "ner=" not in misc:
        return None
    by_name = attributes(misc)
    label = by_name.get("NER", by_name.get("ner"))
    return None if label == EMPTY else label


def read_vowelled(misc: str) -> str:
    """The token with its diacritics, or an empty string if MISC does not give it."""
    return attributes(misc).get("Vowelled", "") if "Vowelled=" in misc else ""


def as_written(form: str, misc: str) -> str:
    """The token as it was written, which `Spelling` keeps when FORM cannot.

    If FORM no longer matches `Spelling`, a user has edited it, and FORM is returned.
    """
    spelling = attributes(misc).get("Spelling") if "Spelling=" in misc else None
    if spelling and to_cell(spelling).replace(" ", "") == form.replace(" ", ""):
        return spelling
    return form


@functools.lru_cache(maxsize=1 << 13)
def from_lexeme(
    headword: str | None, root: str | None, gloss: str | None, guessed: bool
) -> tuple[str, str]:
    """The LEMMA cell, and the part of MISC that holds the gloss, the root and `Guessed`."""
    pairs = ("Gloss", gloss), ("Guessed", "Yes" * guessed), ("Root", root)
    return to_cell(headword or ""), "|".join(
        [to_attribute(name, text) for name, text in pairs if text]
    )


def read_root(root: str, word: str) -> str | None:
    """A root in Arabic letters. One in Latin letters beside an Arabic word is read as ArabTeX."""
    if root.isascii() and ("_" in root or ARABIC_LETTER.search(word)):
        return root_in_arabic(root)
    return root


@functools.lru_cache(maxsize=1 << 15)
def read_morphology(form: str, lemma: str, features: str, misc: str) -> Morphology | None:
    misc_attributes = attributes(misc)
    cells = {
        "headword": lemma.strip(),
        "features": features.strip(),
        "gloss": misc_attributes.get("Gloss"),
    }
    return to_morphology(
        {
            **{name: cell for name, cell in cells.items() if cell != EMPTY},
            "root": read_root(misc_attributes.get("Root", ""), form + lemma),
            "guessed": misc_attributes.get("Guessed") == "Yes",
        }
    )


def root_in_arabic(root: str) -> str | None:
    """Convert a root from PADT's ArabTeX, with `_` between the consonants: `^s__h_.s` is شخص.

    The result is None for the stand-in that PADT gives a particle or a loan word, such as `fI`.
    """
    if not _ARABTEX_ROOT.fullmatch(root):
        return None
    return "".join(_FROM_ARABTEX[radical] for radical in _ARABTEX_RADICAL.findall(root))
