"""The Quranic Arabic Corpus, which has one segment on each row, in extended Buckwalter.

Each verse is read as a sentence. The corpus's FEATURES column gives lemmas, roots and features.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chartagger.document import Morphology, Part, Parts, Sentence
from chartagger.formats.base import Source, shown
from chartagger.formats.fields import to_morphology
from chartagger.formats.headed_rows import has_header, read_table
from chartagger.text.buckwalter import extended_to_arabic

_COLUMNS = ("location", "form", "tag")
_LOCATION = re.compile(r"\(([0-9]+:[0-9]+):([0-9]+):[0-9]+\)")

# UD's features for the codes in the corpus's FEATURES column.
_UD_FEATURES = {
    "PERF": {"Aspect": "Perf"},
    "IMPF": {"Aspect": "Imp", "Mood": "Ind"},
    "IMPV": {"Mood": "Imp"},
    "ACT": {"Voice": "Act"},
    "PASS": {"Voice": "Pass"},
    "NOM": {"Case": "Nom"},
    "ACC": {"Case": "Acc"},
    "GEN": {"Case": "Gen"},
    "INDEF": {"Definite": "Ind"},
}
_MOODS = {"IND": "Ind", "SUBJ": "Sub", "JUS": "Jus"}
_AGREEMENT = re.compile("(?:PRON:)?(?P<Person>[123])?(?P<Gender>[MF])?(?P<Number>[SDP])?")
_UD_VALUES = {"M": "Masc", "F": "Fem", "S": "Sing", "D": "Dual", "P": "Plur"}
_NOMINAL_TAGS = ("N", "PN", "ADJ")

# These rules turn a lemma's Uthmani spelling into today's. Without them, كِتَٰب would lose its long
# a with its marks, and become كتب.
_RESPELLINGS = [
    (re.compile(pattern), today)
    for pattern, today in [
        (r"^A\^", "|"),
        (r"[0-9]+$|[\^\[]|(?<=^.)~", ""),  # a homonym's number, and signs for reciting
        (r"w`A@?|w`(?=p)|Y`(?=.)", "A"),
        (r"Y`$", "Y"),
        # A dagger alif becomes an alif, but not in the few words that still lack one, like هذا.
        (
            r"(?<!^ha(?=`[*&]))(?<!^\*a(?=`l))(?<!^la(?=`k))(?<!<ila)(?<!raHoma)(?<!la(?=`}ik$))`",
            "A",
        ),
        (r"(?<=i)Y|Y(?=[o~])|\.", "y"),
        (",", "w"),
        ("@", ""),
        # A hamza gets the seat that its vowels ask for.
        (r"(?<=a)'aA$", ">aY"),
        (r"(?<![Awi])(?<!wo)(?:'|_#)aA", "|"),
        (r"(?<=a)_#(?=[oa])|(?<=[^wy]o)_#(?=a)", ">"),
        ("_#", "}"),
    ]
]


class _Row(NamedTuple):
    verse: str
    word: str
    form: str
    tag: str
    features: str


def recognises(lines: Sequence[str]) -> bool:
    return has_header(lines, _COLUMNS) or any(map(_starts_with_location, lines))


def _starts_with_location(line: str) -> bool:
    return bool(_LOCATION.fullmatch(line.partition("\t")[0])) and "\t" in line


def _rows(source: Source) -> Iterator[_Row]:
    source.lines = (
        numbered_line for numbered_line in source.lines if not numbered_line[1].startswith("#")
    )
    if _starts_with_location(source.peek()):  # an excerpt, without the header
        source.lines = itertools.chain([(0, "\t".join([*_COLUMNS, "features"]))], source.lines)
    for number, row in read_table(source, _COLUMNS):
        if not row:
            continue
        place, form, tag = (row[column] for column in _COLUMNS)
        if not (location := _LOCATION.fullmatch(place)):
            source.reject(number, f"expected a location such as (1:1:1:1), got {shown(place)}")
        elif not form.isascii() or not tag:
            source.reject(number, "expected a form in Buckwalter and a tag")
        else:
            yield _Row(location[1], location[2], form, tag, row.get("features", ""))


def _headword(lemma: str) -> str:
    for pattern, today in _RESPELLINGS:
        lemma = pattern.sub(today, lemma)
    return extended_to_arabic(lemma)


@functools.lru_cache(maxsize=1 << 15)
def _morphology(column: str, tag: str, *, article: bool, pronoun: bool) -> Morphology | None:
    """A segment's morphology, from its cell in the FEATURES column.

    `article` says that the article stands before the segment, and `pronoun` that a pronoun follows.
    """
    codes = [code.strip() for code in column.split("|")]
    by_name = dict(code.partition(":")[::2] for code in codes)
    features = {"Voice": "Act"} if tag == "V" and "STEM" in codes else {}
    if tag in _NOMINAL_TAGS and "STEM" in codes:
        features["Number"] = "Sing"
        # Otherwise the corpus does not tell a construct from a word that takes no tanween.
        if article or pronoun:
            features["Definite"] = "Def" if article else "Cons"
    for code in codes:
        features |= _UD_FEATURES.get(code, {})
        if agreement := _AGREEMENT.fullmatch(code):
            features |= {
                name: _UD_VALUES.get(letter, letter)
                for name, letter in agreement.groupdict().items()
                if letter
            }
    if by_name.get("MOOD") in _MOODS:
        features["Mood"] = _MOODS[by_name["MOOD"]]
    return to_morphology(
        {
            "headword": _headword(by_name.get("LEM", "")),
            "root": extended_to_arabic(by_name.get("ROOT", "").replace("A", ">")),
            "features": "|".join(map("=".join, features.items())),
        }
    )


def _parts(rows: list[_Row]) -> Parts:
    parts = []
    tags = ["", *(row.tag for row in rows), ""]
    for previous_tag, row, next_tag in zip(tags, rows, tags[2:], strict=False):
        if row.form:  # an elided pronoun has a row and no letters
            morphology = _morphology(
                row.features, row.tag, article=previous_tag == "DET", pronoun=next_tag == "PRON"
            )
            parts.append(Part(len(row.form), extended_to_arabic(row.form), row.tag, morphology))
    return tuple(parts)


def read(source: Source) -> Iterator[Sentence]:
    for _, verse in itertools.groupby(_rows(source), lambda row: row.verse):
        words = itertools.groupby(verse, lambda row: row.word)
        analyses = filter(None, (_parts(list(rows)) for _, rows in words))
        yield Sentence.from_parts(
            ("".join(part.form for part in parts), parts) for parts in analyses
        )
