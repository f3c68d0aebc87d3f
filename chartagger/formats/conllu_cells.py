"""What goes in the cells of a CoNLL-U row, and what is read from them."""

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
OWN_TAGS_COMMENT = "# tags = xpos"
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

_SPELLINGS = "' b t _t ^g .h _h d _d r z s ^s .s .d .t .z ` .g f q k l m n h w y"
_LETTERS = dict(zip(_SPELLINGS.split(), "أبتثجحخدذرزسشصضطظعغفقكلمنهوي", strict=True))
_LETTER = "|".join(map(re.escape, _LETTERS))
_ROOT = re.compile(f"(?:{_LETTER})(?:_(?:{_LETTER})){{2,}}")
_RADICAL = re.compile(f"(?:^|_)({_LETTER})")


def to_cell(text: str) -> str:
    """UD wants NFC, no replacement character, and no white space but single spaces in a value."""
    text = text.replace("\ufffd", "?")
    return " ".join(unicodedata.normalize("NFC", text).split()) or EMPTY


def is_one_word(first: str, second: str) -> bool:
    """Whether two tokens read as one if no space stands between them."""
    return second[0].isalpha() and shape_of(first[-32:] + second) in ("arabic", "other_script")


def to_attribute(name: str, value: str) -> str:
    return name + "=" + to_cell(value).replace("\\", "\\\\").replace("|", "\\p")


def vowelled_attribute(vowelled: str) -> str:
    """With escapes only where NFC would put the writer's marks in another order."""
    if to_cell(vowelled) == vowelled:
        return to_attribute("Vowelled", vowelled)
    return spelling_attribute(vowelled, "Vowelled")


def spelling_attribute(text: str, name: str = "Spelling") -> str:
    """A token as written, with all that FORM could not hold as escapes."""

    def escaped(char: str) -> str:
        if "\u0621" <= char <= "\u064a" or (char.isascii() and char.isalnum()):
            return char
        return f"\\u{ord(char):04X}" if char <= "\uffff" else f"\\U{ord(char):08X}"

    return name + "=" + "".join(map(escaped, text))


def attributes(misc: str) -> dict[str, str]:
    def original(match: re.Match[str]) -> str:
        return {"p": "|", "\\": "\\"}.get(match[1]) or chr(int(match[1][1:], 16))

    items = (it.partition("=") for it in misc.split("|") if it != EMPTY)
    return {name.strip(): _ESCAPE.sub(original, value.strip()) for name, _, value in items}


def entity_label(misc: str) -> str | None:
    """The value of `NER`, which Stanza writes in lower case."""
    if "NER=" not in misc and "ner=" not in misc:
        return None
    named = attributes(misc)
    label = named.get("NER", named.get("ner"))
    return None if label == EMPTY else label


def read_vowelled(misc: str) -> str:
    """The token with its diacritics, or nothing."""
    return attributes(misc).get("Vowelled", "") if "Vowelled=" in misc else ""


def as_written(form: str, misc: str) -> str:
    """The token before it was made fit for FORM. A FORM that was edited since then wins."""
    spelling = attributes(misc).get("Spelling") if "Spelling=" in misc else None
    if spelling and to_cell(spelling).replace(" ", "") == form.replace(" ", ""):
        return spelling
    return form


@functools.lru_cache(maxsize=1 << 13)
def from_lexeme(
    headword: str | None, root: str | None, gloss: str | None, guessed: bool
) -> tuple[str, str]:
    """LEMMA, and the attributes for MISC."""
    named = ("Gloss", gloss), ("Guessed", "Yes" * guessed), ("Root", root)
    return to_cell(headword or ""), "|".join([to_attribute(n, it) for n, it in named if it])


def read_root(root: str, word: str) -> str | None:
    """Beside an Arabic word, a root in Latin letters is in ArabTeX."""
    if root.isascii() and ("_" in root or ARABIC_LETTER.search(word)):
        return root_in_arabic(root)
    return root


@functools.lru_cache(maxsize=1 << 15)
def read_morphology(form: str, lemma: str, features: str, misc: str) -> Morphology | None:
    named = attributes(misc)
    cells = {"headword": lemma.strip(), "features": features.strip(), "gloss": named.get("Gloss")}
    return to_morphology(
        {
            **{name: cell for name, cell in cells.items() if cell != EMPTY},
            "root": read_root(named.get("Root", ""), form + lemma),
            "guessed": named.get("Guessed") == "Yes",
        }
    )


def root_in_arabic(root: str) -> str | None:
    """A root as PADT gives it, in ArabTeX with `_` between the consonants: `^s__h_.s` is شخص.

    The result is None for what stands in for the root of a particle or a loan, such as `fI`.
    """
    if not _ROOT.fullmatch(root):
        return None
    return "".join(_LETTERS[it] for it in _RADICAL.findall(root))
