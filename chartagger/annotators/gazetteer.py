"""A user's list of names, found in sentences that are already cut and tagged.

Finding a name changes no cut and no tag. Where the model has left a clitic on the name, the span
says how many characters of its segment are outside it.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from chartagger.annotators.base import PipelineState
from chartagger.annotators.lexicon import common_word_host
from chartagger.document import Sentence, Token, host_index
from chartagger.entities import Entity, span_over
from chartagger.errors import RowError, wrong_type
from chartagger.files import FilePath, plain_suffix
from chartagger.formats.base import shown
from chartagger.formats.headed_rows import split_cells
from chartagger.morphology.dictionary import Dictionary
from chartagger.parts import CONTENT_TAGS
from chartagger.splits.roles import is_arabic, letters
from chartagger.tagsets import to_universal
from chartagger.text.cutting import PRONOUN_SUFFIXES, normal_lengths
from chartagger.text.decoding import file_or_lines
from chartagger.text.normalize import (
    fold,
    is_plain,
    normalize,
    normalize_with_origins,
    to_written_lengths,
)
from chartagger.text.token_alignment import match_key
from chartagger.text.tokens import find_tokens

# A file, its lines, or each name with its type.
NameSource = FilePath | Mapping[str, str] | Iterable[str]
# The match key of each word of a name.
Keys = tuple[str, ...]

_PROCLITICS = re.compile("[وف]?[بكل]?")
# Writers put a space after these or leave it out: عبد الله and عبدالله, أبو ظبي and أبوظبي.
_COMPOUND = re.compile("(?<![^ ])(عبد(?= ?ال)|ابو) ?(?=[^ ])")
# A first row with one of these for its type is a header.
_TYPE_HEADINGS = ("type", "label", "النوع", "نوع")
_REMEMBERED_WORDS = 1 << 14


class Name(NamedTuple):
    form: str
    type: str


def read_names(source: NameSource) -> list[Name]:
    """From a mapping, or from lines that each have a name, a tab and its type."""
    label, rows = _mapping_rows(source) if isinstance(source, Mapping) else _file_rows(source)
    names: dict[str, Name] = {}
    for number, text, entity_type in rows:
        form = " ".join((letters(text) if is_arabic(text) else text).split())
        name = Name(form, " ".join(entity_type.split()))
        if not name.type or not _keys(form):
            cause = f"expected a name and its type, got {shown(text)} and {shown(entity_type)}"
            raise RowError(label, number, cause)
        if form in ("PER", "LOC", "ORG") and is_arabic(name.type):
            raise RowError(label, number, f"the name comes first, and then its type {form}")
        if (earlier := names.setdefault(form, name)) != name:
            raise RowError(label, number, f"{shown(form)} already has the type {earlier.type}")
    return list(names.values())


def _mapping_rows(names: Mapping[str, str]) -> tuple[str, list[tuple[int, str, str]]]:
    for value in (*names, *names.values()):
        if not isinstance(value, str):
            raise wrong_type("names", "a str for each name and each type", value)
    return "the names", [(number, *pair) for number, pair in enumerate(names.items(), 1)]


def _file_rows(source: FilePath | Iterable[str]) -> tuple[str, list[tuple[int, str, str]]]:
    label, lines = file_or_lines(source, "names")
    is_csv = plain_suffix(label) == ".csv"
    rows: list[tuple[int, str, str]] = []
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith("# "):
            continue
        splits = (split_cells(line, mark) for mark in ("\t,;" if is_csv else "\t"))
        filled = [[cell for cell in cells if cell] for cells in splits]
        if [] in filled:
            continue  # a spreadsheet's empty row
        cells = next((cells for cells in filled if len(cells) == 2), None)
        if not cells:
            expected = f"a name, a {'comma' if is_csv else 'tab'} and its type"
            raise RowError(label, number, f"expected {expected}, got {shown(line)}")
        if rows or cells[1].lower() not in _TYPE_HEADINGS:
            rows.append((number, cells[0], cells[1]))
    return label, rows


def _keys(form: str) -> Keys:
    if is_plain(form):
        return (fold(form),)
    return tuple(match_key(form[start:end]) for start, end in find_tokens(form))


def _spellings(keys: Keys) -> Iterable[Keys]:
    """A name as it is listed, and with its compounds such as عبد الله joined and apart."""
    phrase = " ".join(keys)
    if not _COMPOUND.search(phrase):
        return [keys]
    respaced = (tuple(_COMPOUND.sub(r"\1" + gap, phrase).split()) for gap in ("", " "))
    return dict.fromkeys([keys, *respaced])


class _Match(NamedTuple):
    first_token: int
    last_token: int
    # How many letters of the first token stand before the name, and of the last token after it.
    before: int
    after: int
    name: Name


class NameFinder:
    """Adds the listed names to a sentence's entities, in place of any that overlap them."""

    def __init__(self, names: Sequence[Name], dictionary: Callable[[], Dictionary] | None) -> None:
        """Without the `dictionary`, a name is found only between the model's own cuts."""
        self._dictionary = dictionary
        self._names: dict[Keys, list[Name]] = {}
        for name in names:
            for keys in _spellings(_keys(name.form)):
                self._names.setdefault(keys, []).append(name)
        self._beginnings = {keys[:count] for keys in self._names for count in range(1, len(keys))}
        self._first_words = {keys[0] for keys in self._names}
        self._starts = functools.lru_cache(_REMEMBERED_WORDS)(self._possible_starts)
        self._common_host = functools.lru_cache(_REMEMBERED_WORDS)(self._look_up)

    def __call__(self, state: PipelineState) -> None:
        for sentence in state.sentences:
            self._mark(sentence)

    def _mark(self, sentence: Sentence) -> None:
        tokens = sentence.tokens
        entities = list(self._entities(tokens))
        if len(words := _written_words(tokens)) < len(tokens):
            entities += self._entities(words)
        entities.sort(
            key=lambda entity: (-len(entity.form), entity.start - entity.end, entity.start)
        )
        listed = [span_over(entity, tokens) for entity in entities]
        taken: set[int] = set()
        spans = []
        for span in (*listed, *(sentence.entity_spans or ())):
            if taken.isdisjoint(covered := range(span.first_token, span.last_token + 1)):
                taken.update(covered)
                spans.append(span)
        sentence.entity_spans = tuple(sorted(spans, key=lambda span: span.first_token))

    def _entities(self, tokens: Sequence[Token]) -> Iterator[Entity]:
        for first in range(len(tokens)):
            yield from (_to_entity(match, tokens) for match in self._matches(tokens, first))

    def _possible_starts(self, key: str) -> list[tuple[int, str]]:
        """Where in a word a name may start, and the rest of the word as it is spelled alone."""
        starts = []
        for before in range(max(1, min(4, len(key) - 1))):
            rest = key[before:]
            # After ل the article loses its alef, and before another ل both of its letters.
            lost = ("", "ا", "ال") if before and key[before - 1] == rest[0] == "ل" else ("",)
            starts += [
                (before, article + rest)
                for article in lost
                if any(word in self._first_words for word, _ in _possible_ends(article + rest))
            ]
        return starts

    def _matches(self, tokens: Sequence[Token], first: int) -> Iterator[_Match]:
        for before, key in self._starts(match_key(tokens[first].text)):
            keys: Keys = ()
            for last in range(first, len(tokens)):
                key = match_key(tokens[last].text) if keys else key
                for word, after in _possible_ends(key):
                    if names := self._names.get((*keys, word)):
                        written = "".join(
                            normalize(token.text) for token in tokens[first : last + 1]
                        )
                        exact = [name for name in names if name.form.replace(" ", "") in written]
                        match = _Match(first, last, before, after, (exact or names)[0])
                        if self._is_plausible(match, tokens, is_exact=bool(exact)):
                            yield match
                if (keys := (*keys, key)) not in self._beginnings:
                    break

    def _is_plausible(self, match: _Match, tokens: Sequence[Token], *, is_exact: bool) -> bool:
        """Whether the tags and the dictionary allow the match, and the clitics that it implies."""
        first, last = tokens[match.first_token], tokens[match.last_token]
        is_one_word = first is last
        # Folding makes على the same as علي.
        if is_one_word and not is_exact and first.tag not in CONTENT_TAGS:
            return False
        if match.after and not self._ends_in_pronoun(last, match.after):
            return False
        if not match.before or _is_cut_after_proclitics(first, match.before):
            return True
        word = normalize(first.text)
        if not self._dictionary or not _PROCLITICS.fullmatch(word[: match.before]):
            return False
        # بحر is not ب and حر, but the further words of a name leave no such doubt.
        host = self._common_host(word) if is_one_word else None
        return host is None or host[0] >= match.before

    def _ends_in_pronoun(self, token: Token, size: int) -> bool:
        """Whether the token's last `size` letters may be a pronoun that is joined to a name.

        Few names take a pronoun, so a common word is ruled out: جدتي is no form of the town جدة.
        """
        if normal_lengths(token.text, token.parts)[-1] != size:
            return False  # an uncut word that ends like a pronoun, as حسني does, is another name
        is_name = to_universal(token.tag) == "PROPN"
        return is_name or self._common_host(normalize(token.text)) is None

    def _look_up(self, word: str) -> tuple[int, int] | None:
        return common_word_host(word, self._dictionary()) if self._dictionary else None


def _possible_ends(key: str) -> Iterator[tuple[str, int]]:
    """A word whole, and without each pronoun that it may end in, with that pronoun's length."""
    yield key, 0
    for size in (1, 2, 3):
        if key[-size:] in PRONOUN_SUFFIXES and len(host := key[:-size]) > 1:
            yield host, size
            if host.endswith("ت"):
                yield host[:-1] + fold("ة"), size


def _is_cut_after_proclitics(token: Token, size: int) -> bool:
    """Whether the model cut off these letters, as clitics that a name can have."""
    proclitics = token.parts[: host_index(token.parts)]
    allowed = itertools.takewhile(
        lambda part: to_universal(part.tag) not in ("DET", "AUX"), proclitics
    )
    lengths = normal_lengths(token.text, token.parts)[: len(list(allowed))]
    return size in itertools.accumulate(lengths)


def _written_words(tokens: Sequence[Token]) -> list[Token]:
    """The tokens without a hashtag's underscores, and with the words that touch joined again."""
    words: list[Token] = []
    for token in tokens:
        previous = words[-1] if words and words[-1].end == token.start else None
        if previous and is_arabic(previous.text) and is_arabic(token.text):
            words[-1] = Token(
                previous.text + token.text, previous.start, previous.parts + token.parts
            )
        elif token.text != "_":
            words.append(token)
    return words


def _to_entity(match: _Match, tokens: Sequence[Token]) -> Entity:
    first, last = tokens[match.first_token], tokens[match.last_token]
    start, end = first.start, last.end
    if match.before:
        start += _written_length(first.text, match.before)
    if match.after:
        end = last.start + _written_length(last.text, len(normalize(last.text)) - match.after)
    return Entity("", match.name.form, match.name.type, start, end, 1.0)


def _written_length(text: str, count: int) -> int:
    """How many characters hold a word's first `count` letters and their diacritics."""
    origins = normalize_with_origins(text)[1]
    return to_written_lengths([count, len(origins) - count], origins, len(text))[0]
