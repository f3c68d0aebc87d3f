"""Where the Penn Arabic Treebank and CAMeL Tools cut the function words that are written as one.

Schemes disagree on these words, and a model may give either cut. They are therefore known by their
spelling, and the analysis only says whether the token is that function word at all.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

# These tags are UD's, the tweets' and the Quran's.
PREPOSITION_TAGS = frozenset({"ADP", "PREP", "P"})
_SUBORDINATOR_TAGS = frozenset({"SCONJ", "CCONJ", "CONJ", "SUB", "ACC", "COND"})
_PRONOUN_TAGS = frozenset({"PRON", "DET", "REL", "DEM", "INTG"})
_PARTICLE_TAGS = frozenset({"PART", "NEG", "EMPH", "CERT", "FUT", "PRP", "PREV", "RES", "EXH"})
FUNCTION_TAGS = (
    PREPOSITION_TAGS | _SUBORDINATOR_TAGS | _PRONOUN_TAGS | _PARTICLE_TAGS | {"ADV", "T", "LOC"}
)


class Piece(NamedTuple):
    form: str
    # UD's tag, which is used if the analysis lacks this piece. If empty, the host's tag is used.
    tag: str


class Cut(NamedTuple):
    proclitics: tuple[Piece, ...]
    host: Piece
    enclitics: tuple[Piece, ...]
    # The tags that tell the word from a homograph, or None if it is seldom anything else.
    tags: frozenset[str] | None


# A piece that ends in + is a proclitic, and one that starts with + is an enclitic. A tag may follow
# a slash.
_BY_SPELLING = {
    "لئن": "ل/PART+ إن",
    "لئلا": "ل+ أن +لا",
    "لألا": "ل+ أن +لا",
    "بألا": "ب+ أن +لا",
    "لكي": "ل+ كي",
    "لكيلا": "ل+ كي +لا",
    "لفي": "ل/PART+ في",
    "لكأن": "ل/PART+ كأن",
    "لسوف": "ل/PART+ سوف",
    "لطالما": "ل/PART+ طالما",
    "لاسيما": "لا+ سيما",
    "مالم": "ما+ لم",
    "بسم": "ب+ اسم",
    "لله": "ل+ الله",
    "تالله": "ت+ الله",
    "مما": "من +ما",
    "ممن": "من +من",
    "عما": "عن +ما",
    "عمن": "عن +من",
    "أيما": "أي +ما",
    "فيم": "في +ما",
    "بم": "ب+ ما",
    "إني": "إن +ني",
    "أني": "أن +ني",
    "إنا": "إن +نا",
    "لكني": "لكن +ني",
    "لعلي": "لعل +ني",
    **{f"{noun}ما": f"{noun} +ما" for noun in ("عند", "بعد", "قبل", "حين", "وقت", "مثل", "حسب")},
    **{
        f"ها{pronoun}": f"ها+ {pronoun}"
        for pronoun in "أنا نحن أنت أنتما أنتم أنتن هو هي هما هم هن".split()  # noqa: SIM905
    },
}
# These have common homographs, so each comes with the tags under which it is cut.
_BY_TAG = {
    "أنا": ("أن +نا", _SUBORDINATOR_TAGS),
    "ألا": ("أن +لا", _SUBORDINATOR_TAGS),
    "هلا": ("هل +لا", _PARTICLE_TAGS),
    "كيلا": ("كي +لا", FUNCTION_TAGS),
    "دونما": ("دون +ما", FUNCTION_TAGS),
    "مم": ("من +ما", FUNCTION_TAGS),
    "عم": ("عن +ما", PREPOSITION_TAGS),
    "علام": ("على +ما", PREPOSITION_TAGS | _PRONOUN_TAGS),
    "لل": ("ل+ ال", FUNCTION_TAGS),
    # As a conjunction or a particle of restriction, each of these is one word.
    "فيما": ("في +ما", PREPOSITION_TAGS | _PRONOUN_TAGS),
    "إنما": ("إن +ما", frozenset()),
    "أنما": ("أن +ما", frozenset()),
}
# The Quran's scheme, or a model that has learned from it, cuts some of these.
_NEVER_CUT = (
    "لقد لماذا كأن كأنما كلما ربما بينما طالما حيثما أينما كيفما ريثما حالما كيما مهما ماذا هكذا "
    "لولا لعل أيها أيتها يومئذ حينئذ عندئذ وقتئذ بعدئذ آنذاك"
)
# After ل the dual اللذين is spelled as الذين is. The commoner comes later, and wins.
_AFTER_PREPOSITIONS = (
    "ذلك تلك ذاك أولئك هذا هذه هذين هاتين هؤلاء الذي التي اللذين الذين اللتين اللاتي اللائي اللواتي"
)
_PRONOUNS = "ه ها هما هم هن ك كما كم كن نا"
# For each function word as it is spelled before a pronoun: its pieces, and how "me" is spelled
# after it.
_BEFORE_PRONOUNS = {
    **{word: (word, "ي") for word in ("ب", "ل", "مع", "عند", "إيا", "لولا")},
    **{word: (word, "ني") for word in ("من", "عن", "أن", "إن", "كأن", "لكن", "لعل", "ليت")},
    **{f"{letter}أن": (f"{letter}+ أن", "ني") for letter in "بل"},
    "لئن": ("ل/PART+ إن", "ي"),
    "لمن": ("ل/PART+ من", "ني"),
    "لكأن": ("ل/PART+ كأن", "ني"),
    "في": ("في", "ي"),
    **{f"{word[:-1]}ي": (word, "ي") for word in ("على", "إلى", "لدى")},
}
_DEFAULT_TAGS = {
    **dict.fromkeys(("ب+", "ل+", "ك+", "ت+", "من", "عن", "في", "على"), "ADP"),
    **dict.fromkeys(("لا+", "ما+", "ها+", "+لا"), "PART"),
    **dict.fromkeys(("أن", "إن"), "SCONJ"),
    **dict.fromkeys(_AFTER_PREPOSITIONS.split(), "DET"),
}
SHADDA = "\u0651"


@functools.cache
def cuts() -> dict[str, Cut]:
    """The cut of each function word, by its letters as written.

    A pronoun that shows only as a shadda, as in عليّ, has that shadda in its key.
    """
    by_spelling = {spelling: _parsed(pieces, FUNCTION_TAGS) for spelling, pieces in _regular_cuts()}
    # Only the model can tell "but" from "to you".
    del by_spelling["لكن"]
    by_spelling |= {spelling: _parsed(pieces, None) for spelling, pieces in _BY_SPELLING.items()}
    return by_spelling | {
        spelling: _parsed(*pieces_and_tags) for spelling, pieces_and_tags in _BY_TAG.items()
    }


def _regular_cuts() -> Iterator[tuple[str, str]]:
    for word in _AFTER_PREPOSITIONS.split():
        for preposition in "بلك":
            # After ل the article loses its alef, and before another ل both of its letters.
            written = word if preposition != "ل" else word.replace("الل", "ل").replace("ال", "ل")
            yield preposition + written, f"{preposition}+ {word}"
    for spelling in ("لأن", "بأن", "بما", "بمن", "لمن", "بماذا"):
        yield spelling, f"{spelling[0]}+ {spelling[1:]}"
    for written, (pieces, me) in _BEFORE_PRONOUNS.items():
        for pronoun in (*_PRONOUNS.split(), "ني", me):
            is_merged = written[-1] == pronoun[0] == me[0]
            # A doubled letter is written once, though أنني and أننا may keep both.
            if is_merged:
                yield written + (pronoun[1:] or SHADDA), f"{pieces} +{pronoun}"
            if not is_merged or pronoun != "ي":
                yield written + pronoun, f"{pieces} +{pronoun}"
    yield from ((word, word) for word in _NEVER_CUT.split())


def _parsed(notation: str, tags: frozenset[str] | None) -> Cut:
    marked = notation.split()
    place = sum(piece.endswith("+") for piece in marked)
    pieces = []
    for piece in marked:
        form, _, tag = piece.strip("+").partition("/")
        pieces.append(Piece(form, tag or _DEFAULT_TAGS.get(piece, "PRON" * piece.startswith("+"))))
    return Cut(tuple(pieces[:place]), pieces[place], tuple(pieces[place + 1 :]), tags)
