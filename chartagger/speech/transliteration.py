"""Giving each token of vowelled sentences its spelling in Latin letters."""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import fields, replace

from chartagger.document import Morphology, Part, Parts, Sentence, Token
from chartagger.speech import ipa, romanization
from chartagger.speech.numbers import Tag, spell_numbers
from chartagger.speech.pauses import before_stops
from chartagger.speech.romanization import Place
from chartagger.speech.sounds import ALL_VOWELS, Word, read_word
from chartagger.speech.spoken_tokens import NOMINAL_TAGS
from chartagger.text.tokens import shape_of

_ROMANIZATIONS = {
    "ala-lc": romanization.ala_lc,
    "din": romanization.din,
    "simple": romanization.simple,
}

_SIGNS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹،؛؟٪٫٬؍۔٭ـ﴿﴾", "01234567890123456789,;?%.,/.*-()")
_ASCII_SIGNS = _SIGNS | str.maketrans("«»“”‘’–—−", '""""\'\'---') | {ord("…"): "..."}
_UNSPOKEN = frozenset(" \"'«»“”‘’()[]﴿﴾")
# This cache holds strings and not `Word`s, which the garbage collector would walk again and again.
_REMEMBERED_WORDS = 1 << 15
_DIGIT = re.compile(r"\d")
# We spelled a number's words ourselves, so their letters alone show their proclitics and article.
_NUMBER_WORD = re.compile("(وَ(?!احِد)|فَ(?!ا))?(بِ|لِ|كَ(?=[^ا]))?(ال|(?<=لِ)ل)?")
_TOKEN_FIELDS = operator.attrgetter(*(field.name for field in fields(Token)))
_remembered_word = functools.lru_cache(1 << 14)(read_word)


def forget_words() -> None:
    """Empty the caches, so that a benchmark's runs are alike."""
    _romanized.cache_clear()
    _remembered_word.cache_clear()


def transliterate(sentences: Sequence[Sentence], scheme: str, tag: Tag) -> None:
    """Set each token's `transliterated`. It is empty for a token spelled with the one before it.

    Args:
        sentences: Sentences with their morphology and their vowels, endings included.
        scheme: `ala-lc`, `din`, `ipa` or `simple`.
        tag: The tagger that gave them those.
    """
    if scheme == "ipa":
        _pronounce_all(sentences, tag)
        return
    for sentence in sentences:
        _romanize(sentence, _ROMANIZATIONS[scheme], scheme == "simple")


@functools.lru_cache(1 << 10)
def _with_latin_signs(text: str, is_ascii: bool = False) -> str:
    """The text with Latin digits and punctuation for Arabic ones, unless it is an address."""
    if text.isascii() or shape_of(text) in ("url", "email", "mention", "hashtag"):
        return text
    return text.translate(_ASCII_SIGNS if is_ascii else _SIGNS)


def _romanize(sentence: Sentence, spell: Callable[[Word, Place], str], is_ascii: bool) -> None:
    tokens = sentence.tokens
    entity_places = {
        place
        for span in sentence.entity_spans or ()
        for place in range(span.first_token, span.last_token + 1)
    }
    # A word on its own is cited in full, as a dictionary has it.
    is_cited, elides = len(tokens) == 1, spell is romanization.din
    follows_name = follows_vowel = False
    for place, (token, is_stopped) in enumerate(zip(tokens, before_stops(tokens), strict=True)):
        latin, follows_name = _romanized(
            spell,
            token.vowelled or token.text,
            token.parts,
            place in entity_places,
            follows_name,
            follows_vowel,
            is_stopped,
            is_cited,
        )
        if latin is None:
            token.transliterated = _with_latin_signs(token.text, is_ascii)
            follows_vowel = False
            continue
        if not elides and latin.startswith("All") and tokens[place - 1].text == "بسم":
            tokens[place - 1].transliterated, latin = "bismi" + latin[1:], ""
        token.transliterated = latin
        follows_vowel = elides and bool(latin) and latin[-1] in ALL_VOWELS


@functools.lru_cache(_REMEMBERED_WORDS)
def _romanized(
    spell: Callable[[Word, Place], str],
    vowelled: str,
    parts: Parts,
    is_in_entity: bool,
    follows_name: bool,
    follows_vowel: bool,
    is_stopped: bool,
    is_cited: bool,
) -> tuple[str | None, bool]:
    """A token's letters, or None if it is no Arabic word, and whether it is a name."""
    if not (word := read_word(vowelled, parts)):
        return None, False
    is_name = (is_in_entity and word.word_class in NOMINAL_TAGS) or _is_name(word)
    place = Place(is_name, follows_name, follows_vowel, is_stopped and not is_cited, not is_stopped)
    return spell(word, place), is_name


def _is_name(word: Word) -> bool:
    """Whether the word takes a capital.

    As in English, the adjective of a place or a people does. The capital of its gloss shows that.
    """
    morphology = word.morphology
    if word.word_class == "PROPN" or morphology.lemma in ("الله", "اللهم"):
        return True
    if word.word_class == "X" and morphology.guessed:
        return len(word.stem) > 2
    return (
        word.word_class in NOMINAL_TAGS
        and len(word.stem) > 2
        and (morphology.gloss or "")[:3].istitle()
    )


def _pronounce_all(sentences: Sequence[Sentence], tag: Tag) -> None:
    """Give each token its IPA. Numbers are spelled out in a copy, since the tokens must stay."""
    numbered = [sentence for sentence in sentences if _DIGIT.search(sentence.text)]
    copies = [
        replace(sentence, tokens=list(map(_copied, sentence.tokens))) for sentence in numbered
    ]
    spell_numbers(copies, tag)
    for sentence, spelled in zip(numbered, copies, strict=True):
        _pronounce(spelled.tokens, has_numbers=True)
        by_start = {token.start: token.transliterated for token in spelled.tokens}
        for token in sentence.tokens:
            token.transliterated = by_start.get(token.start, "")
    for sentence in sentences:
        if not _DIGIT.search(sentence.text):
            _pronounce(sentence.tokens, has_numbers=False)


def _copied(token: Token) -> Token:
    """A copy of the token. This is several times as quick as `copy.copy`."""
    return Token(*_TOKEN_FIELDS(token))


def _pronounce(tokens: list[Token], *, has_numbers: bool) -> None:
    pieces = [piece for token in tokens for piece in _pieces(token)] if has_numbers else tokens
    words = [_remembered_word(piece.vowelled or piece.text, piece.parts) for piece in pieces]
    if len(words) == 1 and words[0]:
        tokens[0].transliterated = ipa.cite(words[0])
        return
    stops = before_stops(pieces)
    if is_spelled := any(map(operator.is_not, pieces, tokens)):
        # A number's word with a sukun, such as each digit of a code, is spoken on its own.
        stops = [
            is_stopped or (piece.tag == "NUM" and piece.text.endswith("\u0652"))
            for piece, is_stopped in zip(pieces, stops, strict=True)
        ]
    # For each piece, find how the next word starts if it is spoken without a break. Quotation marks
    # and brackets make no break.
    next_starts, next_start = list[str](), ""
    for piece, word, is_stopped in zip(pieces[::-1], words[::-1], stops[::-1], strict=True):
        next_starts.append("" if is_stopped else next_start)
        if piece.text not in _UNSPOKEN:
            next_start = ipa.joining_start(word) if word else ""
    before = ""
    for piece, word, is_stopped, after in zip(pieces, words, stops, next_starts[::-1], strict=True):
        if word:
            piece.transliterated = ipa.pronounce(word, before, after, is_stopped)
            before = piece.transliterated[-1] if after else ""
        else:
            piece.transliterated = _with_latin_signs(piece.text)
    if is_spelled:
        _gather(tokens, pieces)


def _pieces(token: Token) -> list[Token]:
    """The token, or one for each word and sign of a number that was spelled out."""
    vowelled = token.vowelled or token.text
    if token.text.isalpha() or vowelled == token.text or not _DIGIT.search(token.text):
        return [token]
    return [
        Token(text, token.start, _number_parts(text), vowelled=text)
        for text in re.findall("[ء-\u0652]+|[^ء-\u0652]", vowelled)
    ]


def _number_parts(text: str) -> tuple[Part, ...]:
    match = _NUMBER_WORD.match(text)
    assert match
    proclitics = [Part(1, group[0], "ADP") for group in match.groups()[:2] if group]
    morphology = Morphology(features="Definite=Def" if match[3] else "")
    return (*proclitics, Part(len(text), text, "NUM", morphology))


def _gather(tokens: list[Token], pieces: list[Token]) -> None:
    """Give each token the joined transliterations of its pieces."""
    joined = dict.fromkeys((token.start for token in tokens), "")
    for piece in pieces:
        joined[piece.start] += piece.transliterated or ""
    for token in tokens:
        token.transliterated = joined[token.start]
