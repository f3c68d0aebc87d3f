"""Splitting the tokens of raw text that hold several words: hashtags, and words without a space."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Collection, Sequence
from itertools import accumulate, compress, filterfalse, pairwise

from chartagger.annotators.base import Resources
from chartagger.caching import cached_property
from chartagger.document import Sentence, Token
from chartagger.models.bundle import Bundle
from chartagger.models.neural.model import NeuralModel
from chartagger.models.shipped import shipped_bundle
from chartagger.morphology.run_together import Cuts, Setting, WordFinder
from chartagger.text.normalize import normalize, normalize_with_origins
from chartagger.text.tokens import Span, find_tokens, hashtag_tokens

# The tokens inside a token, by their offsets in it.
InnerSpans = tuple[Span, ...]

# Shorter tokens stay whole, since nearly any four letters can be read as two words of two.
_SHORTEST_RUN = 5
# This exceeds the encoder's cache, so that no word is looked up again for this check alone.
_REMEMBERED_TOKENS = 50_000


def word_finder(bundle: Bundle) -> WordFinder:
    """Build it on the model's dictionary index and word vectors, or else those of `open`.

    A saved model keeps its index, so a later dictionary cannot change its tokens.
    """
    model = bundle.model
    if isinstance(model, NeuralModel) and model.inputs.evidence and model.inputs.vectors.width:
        return WordFinder(model.inputs.evidence.index, model.inputs.vectors.rows)
    return word_finder(shipped_bundle("open"))


class Retokenizer:
    def __init__(
        self,
        resources: Resources,
        *,
        hashtags: bool,
        has_additions: bool,
        corrected: Collection[str] = (),
    ) -> None:
        """`has_additions` says whether the user has added to the dictionary.

        The `corrected` words, in their normal spelling, stay whole.
        """
        self._corrected = corrected
        self._resources, self._hashtags, self._has_additions = resources, hashtags, has_additions
        # The models that heed a writer's vowels are those for everyday text. The others keep their
        # corpus's tokens: the treebank, for one, tags two words run together as one X.
        settings = resources.bundle.stages["words"].settings
        self._restores_spaces = bool(settings.get("dictionary") and settings.get("vowels"))
        # Nearly all tokens stay whole, and a set is the quickest way to pass over them.
        self._whole_tokens: set[str] = set()

    @cached_property
    def _finder(self) -> WordFinder:
        return word_finder(self._resources.bundle)

    def __call__(self, sentences: Sequence[Sentence]) -> None:
        """Split the tokens of untagged sentences, in place."""
        if not self._restores_spaces and not self._hashtags:
            return
        texts = [token.text for sentence in sentences for token in sentence.tokens]
        unseen = set(filterfalse(self._whole_tokens.__contains__, texts))
        splits = self._find_inner(list(unseen))
        if len(self._whole_tokens) > _REMEMBERED_TOKENS:
            self._whole_tokens = set()
        self._whole_tokens.update(unseen.difference(splits))
        if not splits:
            return
        ends = list(accumulate(len(sentence.tokens) for sentence in sentences))
        places = compress(range(len(texts)), map(splits.__contains__, texts))
        for number in {bisect(ends, place) for place in places}:
            sentences[number].tokens = [
                Token(token.text[start:end], token.start + start, ())
                for token in sentences[number].tokens
                for start, end in splits.get(token.text, [(0, len(token.text))])
            ]

    def _find_inner(self, texts: list[str]) -> dict[str, InnerSpans]:
        splits = self._run_together(texts, "text") if self._restores_spaces else {}
        if self._hashtags:
            splits |= self._split_hashtags([text for text in texts if text.startswith("#")])
        return {
            text: inner for text, inner in splits.items() if normalize(text) not in self._corrected
        }

    def run_together(self, texts: Collection[str]) -> Collection[str]:
        """Those of these tokens that would be split because they lack a space."""
        return self._run_together(list(texts), "text") if self._restores_spaces else ()

    def _split_hashtags(self, texts: list[str]) -> dict[str, InnerSpans]:
        """A hashtag that is in the user's lexicon stays whole."""
        resources = self._resources
        unlisted = filterfalse(resources.constraint_finder.is_listed, texts)
        spans = {text: inner for text in unlisted if (inner := hashtag_tokens(text))}
        runs = [text[start:end] for text in spans for start, end in spans[text]]
        words = self._run_together(runs, "hashtag") if resources.bundle.uses_dictionary else {}
        return {
            text: tuple(
                (start + first, start + last)
                for start, end in spans[text]
                for first, last in words.get(text[start:end], [(0, end - start)])
            )
            for text in spans
        }

    def _run_together(self, texts: list[str], setting: Setting) -> dict[str, InnerSpans]:
        constraint_of = self._resources.constraint_finder.constraint
        texts = [text for text in texts if len(text) >= _SHORTEST_RUN]
        words = [constraint.word for constraint in map(constraint_of, texts)]
        if not words or not (cuts := self._finder.cuts(words, setting)):
            return {}
        if self._has_additions:
            runs = list(cuts)
            for number in set(self._resources.dictionary().look_up(runs).word.tolist()):
                del cuts[runs[number]]
        return {
            text: inner
            for text, word in zip(texts, words, strict=True)
            # The lexicon binds a token, or its host between clitics, by a pattern.
            if word in cuts and constraint_of(text).pattern is None
            if (inner := _as_written(text, constraint_of(text).origins, cuts[word]))
        }


def _as_written(text: str, origins: list[int] | None, cuts: Cuts) -> InnerSpans:
    """The spans of the words in a token as written, given the cuts in its normal spelling.

    Diacritics stay with the letter before them. There are no spans if a cut divides a ligature.
    """
    origins = origins or normalize_with_origins(text)[1]
    if any(origins[cut - 1] == origins[cut] for cut in cuts):
        return ()
    edges = pairwise([0, *(origins[cut] for cut in cuts), len(text)])
    # A joiner or a direction mark between two words belongs to neither.
    return tuple((start, start + find_tokens(text[start:end])[-1][1]) for start, end in edges)
