"""A word's diacritics as one label for each letter, and writing labels back into the word."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence

from chartagger.document import Sentence
from chartagger.text.characters import is_mark
from chartagger.text.normalize import DIACRITIC, is_plain

# A label is the number of a vowel here, plus `SHADDA` if the letter is doubled.
VOWELS = ("", "\u064e", "\u0650", "\u064f", "\u0652", "\u064b", "\u064c", "\u064d")
BARE, FATHA, KASRA, DAMMA, SUKUN, FATHATAN, DAMMATAN, KASRATAN = range(len(VOWELS))
SHADDA = len(VOWELS)
LABELS = 2 * SHADDA
# This stands in place of a label where a source does not give the vowel.
UNKNOWN = LABELS

SHADDA_MARK = "\u0651"
LABEL_MARKS = [vowel + shadda for shadda in ("", SHADDA_MARK) for vowel in VOWELS]
_NUMBERS = {mark: number for number, mark in enumerate(VOWELS)}
# The Uthmani script's own signs for sukun, a silent letter and the three tanwins.
_NUMBERS |= dict(zip("\u06e1\u06df\u06e0", [SUKUN] * 3, strict=True))
_NUMBERS |= dict(zip("\u08f0\u08f1\u08f2", [FATHATAN, DAMMATAN, KASRATAN], strict=True))
_LONG_VOWELS = {"و": DAMMA, "ي": KASRA}
_ALEFS = "اىآ"


def without_marks(text: str) -> str:
    """The text without the eight diacritics that vowelling adds."""
    return DIACRITIC.sub("", text)


def only_adds_marks(text: str, vowelled: str) -> bool:
    rest = iter(vowelled)
    return without_marks(text) == without_marks(vowelled) and all(char in rest for char in text)


def label_of(marks: str) -> int:
    """The label for the marks that follow a letter. Of several vowels, the first counts."""
    vowel = next((_NUMBERS[mark] for mark in marks if mark in _NUMBERS), BARE)
    return vowel + SHADDA * (SHADDA_MARK in marks)


def written_labels(text: str, word: str, origins: Sequence[int]) -> bytes:
    """The label that the token `text` gives each letter of its normal spelling, `word`.

    `origins` has the index in `text` of each letter of `word`.
    """
    ends = [*origins[1:], len(text)]
    spans = zip(origins, ends, strict=True)
    labels = bytearray(label_of(text[start + 1 : end]) for start, end in spans)
    for place in range(1, len(word)):
        # A mark that is typed after لا or on a final ى belongs to the letter before the alef.
        if word[place] in "اى" and (label := labels[place]) & ~SHADDA in (BARE, FATHA, FATHATAN):
            vowel = labels[place - 1] % SHADDA or label % SHADDA
            if label % SHADDA == FATHATAN:
                vowel = FATHATAN
            elif label == FATHA and labels[place - 1] % SHADDA:
                continue  # the vowel of a hamza that was left off
            labels[place - 1 : place + 1] = vowel + ((label | labels[place - 1]) & SHADDA), BARE
    return bytes(labels)


def _with_tanwin_moved(word: str, labels: bytearray) -> bytearray:
    if len(word) > 1 and word[-1] in _ALEFS and labels[-1] == FATHATAN:
        labels[-2:] = FATHATAN + (labels[-2] & SHADDA), BARE
    return labels


def in_convention(word: str, given: Iterable[int], *, writes_sukun: bool) -> bytes:
    """A source's labels for a rightly spelled word, in the convention of `docs/vowels.md`.

    If the source `writes_sukun`, a consonant that it left bare is `UNKNOWN`.
    """
    labels = _with_tanwin_moved(word, bytearray(given))
    for place, letter in enumerate(word):
        vowel = labels[place] % SHADDA
        before = labels[place - 1] % SHADDA if place else BARE
        is_long = labels[place] in (BARE, SUKUN) and _LONG_VOWELS.get(letter) == before
        if is_long or letter in _ALEFS:
            labels[place] = BARE
        elif word[place : place + 2] == "لا" and vowel == SUKUN:
            labels[place] = KASRA  # the article before a wasla
        elif vowel == BARE:
            labels[place] = _unwritten(word, labels, place, writes_sukun)
    return bytes(labels)


def _unwritten(word: str, labels: bytearray, place: int, writes_sukun: bool) -> int:
    """The label of a consonant that has no vowel in the source."""
    label, following = labels[place], word[place + 1 : place + 2]
    if word[place] == "إ":
        return KASRA
    if word[place] == "ل" and following and not label and labels[place + 1] >= SHADDA:
        return BARE  # the article before a sun letter
    if word[place:] == "وا" and place and labels[place - 1] % SHADDA == FATHA and not label:
        return UNKNOWN if writes_sukun else SUKUN
    if following and following in "اى":
        return label + FATHA
    if word[place] == "و" and not following and place and labels[place - 1] > SUKUN:
        return BARE  # the silent letter of عمرو
    return UNKNOWN if writes_sukun or label or not place else SUKUN


def is_complete(word: str, given: bytes) -> bool:
    """Whether a writer has marked every letter that takes a mark, perhaps apart from the last."""
    expected = in_convention(word, given, writes_sukun=True)
    pairs = zip(given[:-1], expected, strict=False)
    return all(label % SHADDA or wanted == BARE for label, wanted in pairs)


def ending_start(word: str, host_end: int) -> int:
    """The place of the first letter whose vowel may show a case or a mood.

    That is the host's last letter, or the one before a final alef, as in كتابًا.
    """
    return max(0, host_end - 1 - (word[host_end - 1 : host_end] in ("ا", "ى")))


def with_marks(text: str, origins: Sequence[int], given: bytes, labels: bytes) -> str:
    """The token `text` with the marks of `labels` added. The writer's marks stay as they are.

    Args:
        text: The token as written.
        origins: The index in `text` of each letter of its normal spelling.
        given: The labels that the writer gave those letters, from `written_labels`.
        labels: The labels that they should have.
    """
    if is_plain(text):
        return "".join(map(operator.add, text, map(LABEL_MARKS.__getitem__, labels)))
    pieces, done = list[str](), 0
    ends = [*origins[1:], len(text)]
    for place, (start, next_start) in enumerate(zip(origins, ends, strict=True)):
        # A ligature has no place between its letters, and a dagger alef is itself a mark.
        if start == next_start or (place and start == origins[place - 1]) or is_mark(text[start]):
            continue
        typed = label_of(text[start + 1 : next_start])
        has_vowel = typed % SHADDA or given[place] % SHADDA
        shadda = labels[place] & ~(typed | given[place]) & SHADDA
        end = start + 1
        # Unicode's order is the vowel and then the shadda.
        while typed % SHADDA and text[end : end + 1] in VOWELS[1:]:
            end += 1
        vowel = BARE if has_vowel else labels[place] % SHADDA
        pieces += text[done:end], LABEL_MARKS[shadda + vowel]
        done = end
    return "".join(pieces) + text[done:]


def vowelled_text(text: str, sentences: Iterable[Sentence]) -> str:
    """The text that the sentences' offsets index, with each token's vowels."""
    pieces, done = list[str](), 0
    for sentence in sentences:
        for token in sentence.tokens:
            pieces += text[done : token.start], token.vowelled or token.text
            done = token.start + len(token.text)
    return "".join(pieces) + text[done:]


def cut_like(vowelled: str, text: str, lengths: Iterable[int]) -> list[str]:
    """`vowelled` is `text` with marks added. Cut it where `text` has pieces of these lengths."""
    starts, position = [], 0
    for char in text:
        position = max(position, vowelled.find(char, position))
        starts.append(position)
        position += 1
    starts.append(len(vowelled))
    pieces, first = [], 0
    for length in lengths:
        pieces.append(vowelled[starts[first] : starts[first + length]])
        first += length
    return pieces
