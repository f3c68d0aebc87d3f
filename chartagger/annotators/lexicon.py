"""A user's own analyses, which the decoder must follow, for a whole token or inside its clitics."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chartagger.document import Parts
from chartagger.errors import RowError, unknown_name
from chartagger.files import FilePath
from chartagger.formats.inline import parse_token
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.index import lengths_of
from chartagger.tagsets import to_universal
from chartagger.text.cutting import PRONOUN_SUFFIXES
from chartagger.text.decoding import file_or_lines
from chartagger.text.normalize import normalize
from chartagger.text.tokens import find_tokens

# A token's normal spelling, and the entry for it: its text and parts.
Lexicon = dict[str, tuple[str, Parts]]

_PROCLITICS = re.compile("([وف]?)([بكلس]?)")
_TAKE_PRONOUNS = ("NOUN", "VERB", "ADP")
# A dictionary word at least this likely is not taken for an entry with clitics: بحر is not ب+حر.
_LIKELY = -18.0


def read_lexicon(entries: FilePath | Iterable[str], tags: Sequence[str]) -> Lexicon:
    """From a file, or from its lines: analyses in the inline format, with white space between."""
    name, lines = file_or_lines(entries, "lexicon")
    lexicon: Lexicon = {}
    for number, line in enumerate(lines, 1):
        for entry in () if line.startswith("# ") else line.split():
            try:
                text, parts = parse_token(entry)
            except ValueError as error:
                raise RowError(name, number, str(error)) from None
            for part in parts:
                if part.tag not in tags:
                    raise RowError(name, number, str(unknown_name("tag", part.tag, tags)))
            if len(find_tokens(text)) != 1:
                raise RowError(name, number, f"{text!r} is not one token: give each its own entry")
            if len(parts) > 1 and not all(normalize(part.form) for part in parts):
                raise RowError(name, number, f"a segment of {entry!r} has no letters")
            if lexicon.setdefault(normalize(text), (text, parts))[1] != parts:
                raise RowError(name, number, f"{text!r} already has another analysis")
    return lexicon


class Joined(NamedTuple):
    """An entry of the lexicon, as it stands in a token between clitics."""

    proclitics: list[str]
    text: str
    parts: Parts
    # How many letters the entry has in this token, which may lack the alef of ال.
    size: int
    pronoun: str


def find_joined(word: str, lexicon: Lexicon, dictionary: Dictionary) -> Joined | None:
    """The longest entry that the normal word holds between clitics."""
    longest = max(_entries_in(word, lexicon), key=lambda joined: joined.size, default=None)
    if longest is None:
        return None
    start = len(longest.proclitics)
    host = common_word_host(word, dictionary)
    return None if host and (host[0] < start or host[1] > start + longest.size) else longest


def common_word_host(word: str, dictionary: Dictionary) -> tuple[int, int] | None:
    """Where the host of a normal word starts and ends, if the word is a common one."""
    candidates = dictionary.look_up([word], dialects=False)
    scores = dictionary.priors(candidates) - candidates.misspelling
    if not len(scores) or scores.max() <= _LIKELY:
        return None
    first, last = (
        ends[scores.argmax()] for ends in dictionary.hosts(candidates, lengths_of([word]))
    )
    return int(first), int(last)


def _entries_in(word: str, lexicon: Lexicon) -> Iterator[Joined]:
    for start in range(min(3, len(word) - 1)):
        if not _PROCLITICS.fullmatch(before := word[:start]):
            continue
        for pronoun in ("", *(suffix for suffix in PRONOUN_SUFFIXES if word.endswith(suffix))):
            host = word[start : len(word) - len(pronoun)]
            spellings = [host, re.sub("ت$", "ة", host)] if pronoun else [host]
            spellings += ["ا" + host, "ال" + host] if before[-1:] == host[:1] == "ل" else []
            for text, parts in filter(None, map(lexicon.get, spellings)):
                first, last = (to_universal(parts[place].tag) for place in (0, -1))
                fits = before[-1:] != "س" if first != "VERB" else before[-1:] not in ("ب", "ك")
                if len(host) > 1 and fits and (not pronoun or last in _TAKE_PRONOUNS):
                    yield Joined(list(before), text, parts, len(host), pronoun)
