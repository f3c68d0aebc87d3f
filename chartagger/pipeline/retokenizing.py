"""Parting the tokens of raw text that hold several words: hashtags, and words without a space."""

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
Inner = tuple[Span, ...]

# Nearly any four letters are two words of two.
_SHORTEST_RUN = 5
# More than the encoder remembers, or its words would be parsed again for this check alone.
_REMEMBERED_TOKENS = 50_000


def word_finder(bundle: Bundle) -> WordFinder:
    """From the model's own evidence and vectors, or else from those of `open`.

    A saved model keeps its evidence, so a later dictionary cannot change its tokens.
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
        self._spaces = bool(settings.get("dictionary") and settings.get("vowels"))
        # Nearly all tokens stay whole, and a set is the quickest way to pass over them.
        self._whole: set[str] = set()

    @cached_property
    def _finder(self) -> WordFinder:
        return word_finder(self._resources.bundle)

    def __call__(self, sentences: Sequence[Sentence]) -> None:
        """The sentences are untagged."""
        if not self._spaces and not self._hashtags:
            return
        texts = [token.text for sentence in sentences for token in sentence.tokens]
        new = set(filterfalse(self._whole.__contains__, texts))
        found = self._find_inner(list(new))
        if len(self._whole) > _REMEMBERED_TOKENS:
            self._whole = set()
        self._whole.update(new.difference(found))
        if not found:
            return
        ends = list(accumulate(len(sentence.tokens) for sentence in sentences))
        places = compress(range(len(texts)), map(found.__contains__, texts))
        for number in {bisect(ends, place) for place in places}:
            sentences[number].tokens = [
                Token(token.text[start:end], token.start + start, ())
                for token in sentences[number].tokens
                for start, end in found.get(token.text, [(0, len(token.text))])
            ]

    def _find_inner(self, texts: list[str]) -> dict[str, Inner]:
        found = self._run_together(texts, "text") if self._spaces else {}
        if self._hashtags:
            found |= self._opened([text for text in texts if text.startswith("#")])
        return {
            text: inner for text, inner in found.items() if normalize(text) not in self._corrected
        }

    def run_together(self, texts: Collection[str]) -> Collection[str]:
        """Those of these tokens that would be parted for want of a space."""
        return self._run_together(list(texts), "text") if self._spaces else ()

    def _opened(self, texts: list[str]) -> dict[str, Inner]:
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

    def _run_together(self, texts: list[str], setting: Setting) -> dict[str, Inner]:
        constraint = self._resources.constraint_finder.constraint
        texts = [text for text in texts if len(text) >= _SHORTEST_RUN]
        words = [constrained.word for constrained in map(constraint, texts)]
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
            if word in cuts and constraint(text).pattern is None
            if (inner := _as_written(text, constraint(text).origins, cuts[word]))
        }


def _as_written(text: str, origins: list[int] | None, cuts: Cuts) -> Inner:
    """Marks stay with the letter before them. Empty if a cut would divide a ligature."""
    origins = origins or normalize_with_origins(text)[1]
    if any(origins[cut - 1] == origins[cut] for cut in cuts):
        return ()
    edges = pairwise([0, *(origins[cut] for cut in cuts), len(text)])
    # A joiner or a direction mark between two words belongs to neither.
    return tuple((start, start + find_tokens(text[start:end])[-1][1]) for start, end in edges)
