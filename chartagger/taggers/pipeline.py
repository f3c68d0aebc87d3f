"""From tokens as written to their segments: the steps around the model that all kinds share."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, compress, pairwise
from typing import Any, NamedTuple, TypeVar

from chartagger.document import Part, Parts, Sentence, Token
from chartagger.errors import ChartaggerError
from chartagger.labels import Pattern, Reading, pieces
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.examples import reading_of
from chartagger.taggers.lexicon import Lexicon
from chartagger.taggers.model import Batch, Search
from chartagger.taggers.windows import decode_in_windows
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.cutting import normal_lengths
from chartagger.text.normalize import normalize, normalize_with_origins, to_written_lengths
from chartagger.text.sentences import find_sentences
from chartagger.text.tokens import Span, find_tokens

Key = TypeVar("Key")

_REMEMBERED_TOKENS = 24_000


class _Plan(NamedTuple):
    """What is settled about a token before its context is known."""

    word: str  # empty if the model is not shown the token
    pattern: Pattern | None
    whole: bool
    parts: Parts | None = None  # the whole answer, where a rule or the lexicon gives it


class Pipeline:
    def __init__(self, bundle: Bundle, search: Search, lexicon: Lexicon) -> None:
        self.bundle = bundle
        self.search = search
        self.lexicon = lexicon
        self._plan = functools.lru_cache(_REMEMBERED_TOKENS)(self._make_plan)
        self._parts = functools.lru_cache(_REMEMBERED_TOKENS)(self._make_parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Pipeline, (self.bundle, self.search, self.lexicon)

    def for_output(self, *, confidence: bool) -> Pipeline:
        """One that skips confidence, or gives the same digits whichever worker runs it."""
        search = replace(self.search, confidence=confidence, repeatable=confidence)
        return Pipeline(self.bundle, search, self.lexicon)

    def tag_texts(self, texts: Sequence[tuple[str, int]], *, split: bool) -> list[list[Sentence]]:
        """The sentences of each (text, offset of its first character)."""
        found = [list(untagged_sentences(text, offset, split=split)) for text, offset in texts]
        self.tag([sentence for sentences in found for sentence in sentences])
        return found

    def tag(self, sentences: Sequence[Sentence]) -> None:
        """Give each token its analysis."""
        tokens = [token for sentence in sentences for token in sentence.tokens]
        texts = [token.text for token in tokens]
        self._decode(sentences, tokens, list(map(self._plan, texts)), texts, self._parts)

    def retag(self, sentences: Sequence[Sentence]) -> None:
        """Keep each token's cuts and forms, and choose only its tags."""
        tokens = [token for sentence in sentences for token in sentence.tokens]
        plans = list(map(self._plan_given_cuts, tokens))
        self._decode(sentences, tokens, plans, tokens, _with_tags)

    def _decode(
        self,
        sentences: Sequence[Sentence],
        tokens: list[Token],
        plans: list[_Plan],
        keys: list[Key],
        parts_of: Callable[[Key, Reading], Parts],
    ) -> None:
        """Fill in the tokens. `parts_of` turns a token's key and a reading into an analysis."""
        words = [plan[0] for plan in plans]
        decoded = decode_in_windows(self.bundle.model, _to_batch(sentences, plans), self.search)
        if "" in words:
            sure = self.search.confidence and "confidence" in self.bundle.model.supports
            for token, plan, key in zip(tokens, plans, keys, strict=True):
                if not plan.word and plan.parts:
                    token.parts = parts_of(key, ((0, plan.parts[-1].tag),))
                    token.confidence = 1.0 if sure else None
                    token.ranked_parts = ((token.parts, 1.0),) if self.search.nbest else ()
            tokens, keys = list(compress(tokens, words)), list(compress(keys, words))
        for token, key, ranked in zip(tokens, keys, decoded.ranked or (), strict=False):
            chances: dict[Parts, float] = {}
            for reading, chance in ranked:
                analysis = parts_of(key, reading)
                chances[analysis] = chances.get(analysis, 0) + chance
            token.ranked_parts = tuple(chances.items())
        for token, parts in zip(tokens, map(parts_of, keys, decoded.readings), strict=True):
            token.parts = parts
        for token, confidence in zip(tokens, decoded.confidences or (), strict=False):
            token.confidence = confidence

    def explain(self, sentence: Sentence, *, given_cuts: bool = False) -> list[str | None]:
        """For each segment of a tagged sentence, the rule that gave its tag, if any did."""
        if "explain" not in self.bundle.model.supports:
            kind = self.bundle.kind
            raise ChartaggerError(
                f"a {kind} model has no rules to name: use a rules or hybrid model"
            )
        tokens = sentence.tokens
        plans = [self._plan_given_cuts(it) if given_cuts else self._plan(it.text) for it in tokens]
        explained = iter(self.bundle.model.explain(_to_batch([sentence], plans)))
        rules: list[str | None] = []
        for token, plan in zip(tokens, plans, strict=True):
            own = next(explained) if plan.word else []
            rules += [*own, *[None] * len(token.parts)][: len(token.parts)]
        return rules

    def batch(self, sentences: Sequence[Sentence]) -> Batch:
        """What the model is shown of these sentences."""
        tokens = [token for sentence in sentences for token in sentence.tokens]
        return _to_batch(sentences, [self._plan(token.text) for token in tokens])

    def _make_plan(self, text: str) -> _Plan:
        view = self.bundle.shapes.view(text)
        if self.lexicon and (entry := self.lexicon.get(normalize(text))):
            pattern = reading_of(*entry, view) if view.word else None
            origins = normalize_with_origins(text)[1]
            lengths = to_written_lengths(normal_lengths(*entry), origins, len(text))
            parts = tuple(p._replace(length=n) for p, n in zip(entry[1], lengths, strict=True))
            return _Plan(view.word, pattern, view.whole, parts)
        if view.tag is None:
            return _Plan(view.word, None, view.whole)
        return _Plan(view.word, ((len(view.word), view.tag),), True, _one_part(text, view.tag))

    def _plan_given_cuts(self, token: Token) -> _Plan:
        plan = self._plan(token.text)
        if plan.whole:
            return plan._replace(pattern=plan.pattern or ((len(plan.word), None),))
        lengths = [length for length in normal_lengths(token.text, token.parts) if length]
        if plan.pattern and [length for length, _ in plan.pattern] == lengths:
            return plan
        return plan._replace(pattern=tuple((length, None) for length in lengths))

    def _make_parts(self, text: str, reading: Reading) -> Parts:
        word, _, whole, settled = self._plan(text)
        if settled:
            return settled
        if whole or len(reading) == 1:
            tag = reading[-1][1]
            return (Part(len(text), text, tag),) if word == text else _one_part(text, tag)
        lengths: Sequence[int]
        lengths, tags = zip(*reading, strict=True)
        forms = self.bundle.forms.restore(pieces(word, reading), tags)
        if word != text:
            lengths = to_written_lengths(lengths, normalize_with_origins(text)[1], len(text))
        return tuple(map(Part, lengths, forms, tags))


def untagged_sentences(text: str, offset: int, *, split: bool) -> Iterator[Sentence]:
    spans = find_tokens(text)
    ends = find_sentences(text, spans) if split else [len(spans)] * bool(spans)
    for first, last in pairwise([0, *ends]):
        yield _sentence(text, offset, spans[first:last])


def _sentence(text: str, offset: int, spans: list[Span]) -> Sentence:
    tokens = [Token(text[start:end], start + offset, ()) for start, end in spans]
    return Sentence(text[spans[0][0] : spans[-1][1]], tokens[0].start, tokens)


def _to_batch(sentences: Sequence[Sentence], plans: list[_Plan]) -> Batch:
    words = [plan[0] for plan in plans]
    lengths = [len(sentence.tokens) for sentence in sentences]
    if "" in words:
        bounds = pairwise(accumulate(lengths, initial=0))
        lengths = [end - start - words[start:end].count("") for start, end in bounds]
        plans, words = list(compress(plans, words)), list(filter(None, words))
    patterns = {index: plan[1] for index, plan in enumerate(plans) if plan[1]}
    return Batch(words, list(filter(None, lengths)), patterns)


def _one_part(text: str, tag: str) -> Parts:
    """Only an Arabic word is respelled: a number, URL or emoji is its own form."""
    is_arabic = ARABIC_LETTER.match(normal := normalize(text))
    return (Part(len(text), normal if is_arabic else text, tag),)


def _with_tags(token: Token, reading: Reading) -> Parts:
    """The token's own parts with a reading's tags. A part without letters shares a neighbour's."""
    if len(reading) == len(token.parts):
        places: Sequence[int] = range(len(reading))
    else:
        lettered = accumulate(map(bool, normal_lengths(token.text, token.parts)))
        places = [min(max(count, 1), len(reading)) - 1 for count in lettered]
    return tuple(p._replace(tag=reading[at][1]) for p, at in zip(token.parts, places, strict=True))
