"""From text to analysed sentences: find the tokens and sentences, then run each stage in turn."""

from __future__ import annotations

import copy
import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from chartagger.annotators.base import PipelineState, Resources
from chartagger.annotators.constraints import ConstraintFinder
from chartagger.annotators.corrections.applying import Corrector
from chartagger.annotators.corrections.matching import Corrections
from chartagger.annotators.gazetteer import Name, NameFinder
from chartagger.annotators.lexicon import Lexicon
from chartagger.annotators.word_stage import WordStage, to_batch
from chartagger.caching import cached_property
from chartagger.document import Sentence, Token
from chartagger.entities import WHO_FINDS_ENTITIES
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.formats.fields import SCHEMES
from chartagger.models.base import Batch, Search
from chartagger.models.bundle import Bundle
from chartagger.models.shipped import shipped_bundle
from chartagger.morphology.additions import Addition, dictionary_with
from chartagger.pipeline.retokenizing import Retokenizer
from chartagger.pipeline.stages import STAGES, stage_names
from chartagger.text.sentences import find_sentences
from chartagger.text.tokens import HASHTAG_SIGNS, Span, find_tokens

# Sentences go through the stages in groups of about this many tokens.
_GROUP_TOKENS = 12_000


class Pipeline:
    """A model's stages, set up with the options for decoding and with the user's files."""

    def __init__(
        self,
        bundle: Bundle,
        search: Search | None = None,
        lexicon: Lexicon | None = None,
        additions: Sequence[Addition] = (),
        *,
        names: Sequence[Name] | None = None,
        hashtags: bool = False,
        corrections: Corrections | None = None,
        scheme: str | None = None,
    ) -> None:
        self.bundle = bundle
        self.search = search or Search()
        self.lexicon = lexicon or {}
        self.additions = additions
        self.names = names
        self.hashtags = hashtags
        self.scheme = scheme
        self.corrections = corrections
        self.dictionary = dictionary = functools.cache(
            functools.partial(dictionary_with, additions)
        )
        stages, is_arabic = stage_names(bundle), bundle.uses_dictionary
        settings = bundle.stages["words"].settings
        constraint_finder = ConstraintFinder(
            bundle.shapes,
            self.lexicon,
            dictionary if is_arabic else None,
            keeps_letters=bool(settings.get("dictionary")),
            reads_vowels=bool(settings.get("vowels")),
            hidden=HASHTAG_SIGNS if hashtags else (),
        )
        self._resources = Resources(
            bundle, self.search, constraint_finder, dictionary, shipped_bundle
        )
        self._stages = [STAGES[name](self._resources) for name in stages]
        by_name = dict(zip(stages, self._stages, strict=True))
        self.corrector = Corrector(corrections, by_name, self.search)
        self._stages.append(self.corrector)
        if names is not None and self.search.entities:
            self._stages.append(NameFinder(names, dictionary if is_arabic else None))
        self.retokenizer = Retokenizer(
            self._resources,
            hashtags=hashtags,
            has_additions=bool(additions),
            corrected=corrections.words if corrections else (),
        )
        if self.search.vowels and not is_arabic:
            raise ChartaggerError("this model is not for Arabic, and cannot restore vowels")

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Pipeline, **self._arguments), ()

    @property
    def _arguments(self) -> dict[str, Any]:
        """The constructor's keywords that make an equal pipeline."""
        return {
            "bundle": self.bundle,
            "search": self.search,
            "lexicon": self.lexicon,
            "additions": self.additions,
            "names": self.names,
            "hashtags": self.hashtags,
            "corrections": self.corrections,
            "scheme": self.scheme,
        }

    def _replace(self, **changes: Any) -> Pipeline:
        return Pipeline(**self._arguments | changes)

    @property
    def entity_types(self) -> list[str] | None:
        """The types of the model and of the user's names. None if nothing can find entities."""
        if self.names is None:
            return self.bundle.entity_types or None
        return list(dict.fromkeys([*self.bundle.entity_types, *(name.type for name in self.names)]))

    def tag_texts(self, texts: Sequence[tuple[str, int]], *, split: bool) -> list[list[Sentence]]:
        """The sentences of each (text, offset of its first character)."""
        by_text = [list(untagged_sentences(text, offset, split=split)) for text, offset in texts]
        for group in _in_groups([sentence for sentences in by_text for sentence in sentences]):
            self.retokenizer(group)
            self.tag(group)
        return by_text

    def tag(self, sentences: Sequence[Sentence], *, given_cuts: bool = False) -> None:
        """Give each token its analysis. With `given_cuts` it keeps its cuts and forms."""
        self._run_stages(sentences, given_cuts)
        if self.scheme:
            self._transliterate(sentences, self.scheme, given_cuts)

    def _run_stages(self, sentences: Sequence[Sentence], given_cuts: bool = False) -> None:
        for group in _in_groups(sentences):
            state = PipelineState(group, given_cuts)
            for stage in self._stages:
                stage(state)
        tagset = tuple(self.bundle.model.tags)
        for sentence in sentences:
            sentence.tagset = tagset

    def _transliterate(self, sentences: Sequence[Sentence], scheme: str, given_cuts: bool) -> None:
        from chartagger.speech.transliteration import transliterate  # plain tagging starts sooner

        if self.search.endings:
            transliterate(sentences, scheme, self._run_stages)
            return
        # Latin letters need the endings, even where the vowelled text is to have none.
        copies = [
            replace(sentence, tokens=list(map(copy.copy, sentence.tokens)))
            for sentence in sentences
        ]
        self._with_endings.tag(copies, given_cuts=given_cuts)
        for sentence, twin in zip(sentences, copies, strict=True):
            for token, spelled in zip(sentence.tokens, twin.tokens, strict=True):
                token.transliterated = spelled.transliterated

    @cached_property
    def _with_endings(self) -> Pipeline:
        return self._replace(search=replace(self.search, endings=True))

    def for_output(
        self,
        *,
        confidence: bool,
        morphology: bool = False,
        vowels: bool = False,
        endings: bool = True,
        entities: bool = False,
    ) -> Pipeline:
        """A copy that works out only what is to be shown, and gives the same in every worker."""
        search = replace(
            self.search,
            confidence=confidence,
            repeatable=confidence,
            morphology=morphology or vowels,
            vowels=vowels,
            endings=endings,
            only_vowels=vowels and not morphology,
        )
        return self.with_entities(entities, search)

    def with_entities(self, wanted: bool, search: Search | None = None) -> Pipeline:
        """A copy that finds named entities, or that spends no time on them."""
        if wanted and self.entity_types is None:
            raise ChartaggerError(f"this model finds no named entities: {WHO_FINDS_ENTITIES}")
        return self._replace(search=replace(search or self.search, entities=wanted), scheme=None)

    def with_scheme(self, scheme: str, *, entities: bool = True) -> Pipeline:
        """A copy that also transliterates. With `entities`, the words of a name get capitals."""
        if scheme not in SCHEMES:
            raise unknown_name("scheme", scheme, SCHEMES)
        if not self.bundle.uses_dictionary:
            raise ChartaggerError("this model is not for Arabic, and cannot transliterate")
        entities = entities and scheme != "ipa" and self.entity_types is not None
        search = replace(self.search, morphology=True, vowels=True, only_vowels=False)
        search = replace(search, entities=search.entities or entities)
        return self._replace(search=search, scheme=scheme)

    def with_corrections(self, corrections: Corrections) -> Pipeline:
        return self._replace(corrections=corrections)

    def batch(self, sentences: Sequence[Sentence]) -> Batch:
        """What the model is shown of these sentences."""
        return to_batch(sentences, WordStage(self._resources).constraints(PipelineState(sentences)))

    def explain(self, sentence: Sentence, *, given_cuts: bool = False) -> list[str | None]:
        """For each segment of a tagged sentence, the rule that gave its tag, if any did."""
        if "explain" not in self.bundle.model.supports:
            kind = self.bundle.kind
            raise ChartaggerError(
                f"a {kind} model has no rules to name: use a rules or hybrid model"
            )
        constraints = WordStage(self._resources).constraints(PipelineState([sentence], given_cuts))
        explained = iter(self.bundle.model.explain(to_batch([sentence], constraints)))
        rules: list[str | None] = []
        corrected = self.corrector.matcher.find(sentence.tokens) if self.corrector.matcher else {}
        for place, (token, constraint) in enumerate(zip(sentence.tokens, constraints, strict=True)):
            token_rules = next(explained) if constraint.word else []
            token_rules = [] if place in corrected else token_rules
            rules += [*token_rules, *[None] * len(token.parts)][: len(token.parts)]
        return rules


def _in_groups(sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """Limit the tokens in a `PipelineState`, which holds an encoder vector for each of them."""
    first = size = 0
    for last, sentence in enumerate(sentences, 1):
        if (size := size + len(sentence.tokens)) >= _GROUP_TOKENS or last == len(sentences):
            yield sentences[first:last]
            first, size = last, 0


def untagged_sentences(text: str, offset: int, *, split: bool) -> Iterator[Sentence]:
    """Tokenise a text that starts at `offset`. Without `split` it is one sentence."""
    spans = find_tokens(text)
    ends = find_sentences(text, spans) if split else [len(spans)] * bool(spans)
    for first, last in pairwise([0, *ends]):
        yield _sentence(text, offset, spans[first:last])


def _sentence(text: str, offset: int, spans: list[Span]) -> Sentence:
    tokens = [Token(text[start:end], start + offset, ()) for start, end in spans]
    return Sentence(text[spans[0][0] : spans[-1][1]], tokens[0].start, tokens)
