"""Giving tokens their corrections, after the model's own stages have run.

A sentence with a corrected token is analysed a second time with that token's cuts and tags, so
that all that the user left open follows from the correction and from the sentence. Only the
corrected token is taken from that second analysis, and so no other word changes.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence

from chartagger.annotators.base import PipelineState, Stage
from chartagger.annotators.corrections.correction import CorrectedSegment, Correction, labels_of
from chartagger.annotators.corrections.matching import Corrections, Matcher
from chartagger.annotators.corrections.preferring import agreeing
from chartagger.document import (
    NO_MORPHOLOGY,
    EntitySpan,
    Part,
    Parts,
    Sentence,
    Token,
    host_index,
    parse_features,
)
from chartagger.formats.fields import sorted_features
from chartagger.models.base import Search
from chartagger.tagsets import to_universal
from chartagger.text.diacritics import BARE, SHADDA, SUKUN, UNKNOWN, with_marks
from chartagger.text.normalize import normalize, normalize_with_origins

# A sentence, and the correction for the token at each of some places.
Assigned = tuple[Sentence, Mapping[int, Correction]]


class Corrector:
    def __init__(
        self, corrections: Corrections | None, stages: Mapping[str, Stage], search: Search
    ) -> None:
        """`stages` are the model's, by name and in order."""
        self.matcher = Matcher(corrections) if corrections and corrections.words else None
        self._search = search
        self._analysis = stages.get("analysis") if search.morphology else None
        self._earlier = [stages[name] for name in stages if name not in ("analysis", "entities")]

    def __call__(self, state: PipelineState) -> None:
        if self.matcher is None:
            return
        assigned: list[Assigned] = []
        for sentence in state.sentences:
            by_place = self.matcher.find(sentence.tokens)
            if state.given_cuts:
                by_place = _with_given_cuts(sentence.tokens, by_place)
            if by_place:
                assigned.append((sentence, by_place))
        self.apply(assigned, given_cuts=state.given_cuts)

    def apply(self, assigned: Sequence[Assigned], *, given_cuts: bool = False) -> None:
        """Correct tokens of sentences that the model has analysed."""
        copies = [_with_corrected_cuts(sentence, by_place) for sentence, by_place in assigned]
        if self._analysis and assigned:
            self._analyse(
                self._analysis, copies, [by_place for _, by_place in assigned], given_cuts
            )
        for (sentence, by_place), copy in zip(assigned, copies, strict=True):
            recut = set()
            for place, correction in by_place.items():
                token = sentence.tokens[place]
                lengths = _lengths(token.parts)
                self._correct(token, correction, copy.tokens[place])
                if _lengths(token.parts) != lengths:
                    recut.add(place)
            if recut and sentence.entity_spans:
                spans = sentence.entity_spans
                sentence.entity_spans = tuple(
                    _refit(span, sentence.tokens, recut) for span in spans
                )

    def _analyse(
        self,
        analysis: Stage,
        copies: list[Sentence],
        corrections: list[Mapping[int, Correction]],
        given_cuts: bool,
    ) -> None:
        state = PipelineState(copies, given_cuts)
        corrected = [
            (copy.tokens[place], copy.tokens[place].parts, correction)
            for copy, by_place in zip(copies, corrections, strict=True)
            for place, correction in by_place.items()
        ]
        for stage in self._earlier:
            stage(state)
        for token, parts, correction in corrected:
            token.parts, token.confidence = parts, 1.0
            state.preferences[id(token)] = functools.partial(
                agreeing, correction, normalize(token.text)
            )
        for token in state.tokens:
            token.ranked_parts = ((token.parts, 1.0),)
        analysis(state)

    def _correct(self, token: Token, correction: Correction, analysed: Token) -> None:
        """Change `token` in place. `analysed` is the same token in the second analysis."""
        settled = zip(
            correction.parts(token.text), correction.segments, analysed.parts, strict=True
        )
        token.parts = tuple(self._part(part, segment, chosen) for part, segment, chosen in settled)
        token.ranked_parts = ((token.parts, 1.0),) if token.ranked_parts else ()
        token.confidence = None if token.confidence is None else 1.0
        if token.analysis_confidence is not None:
            is_settled = correction.settles_morphology
            token.analysis_confidence = 1.0 if is_settled else analysed.analysis_confidence
        token.vowelled = analysed.vowelled
        if analysed.vowelled is not None and correction.vowels:
            token.vowelled = self._vowelled(token.text, analysed.vowelled, correction)
        if token.vowel_confidence is not None:
            whole, inner = analysed.vowel_confidence, analysed.inner_vowel_confidence
            token.vowel_confidence = 1.0 if correction.vowels else whole
            token.inner_vowel_confidence = 1.0 if correction.vowels else inner

    def _part(self, part: Part, segment: CorrectedSegment, analysed: Part) -> Part:
        morphology = analysed.morphology
        if not self._search.morphology or self._search.only_vowels:
            return part
        if segment.lexeme:
            morphology = segment.lexeme._replace(features=morphology.features if morphology else "")
        if segment.features:
            morphology = morphology or NO_MORPHOLOGY
            values = {**parse_features(morphology.features), **dict(segment.features)}
            features = "|".join(f"{name}={value}" for name, value in values.items() if value)
            morphology = morphology._replace(features=sorted_features(features))
        return part._replace(morphology=morphology)

    def _vowelled(self, text: str, by_model: str, correction: Correction) -> str:
        """The text with the corrected vowels, and with the model's where those are left open."""
        word, origins = normalize_with_origins(text)
        chosen, end = labels_of(by_model), correction.ending_start(word)
        if len(chosen) != len(word):
            return by_model  # marks have parted the letters of a stretched word
        labels = bytearray(
            model_label if label == UNKNOWN else label
            for label, model_label in zip(correction.vowels, chosen, strict=True)
        )
        if not correction.has_ending:
            labels[end:] = bytes([labels[end] & SHADDA | chosen[end] % SHADDA]) + chosen[end + 1 :]
        elif not self._search.endings and (
            chosen[end] % SHADDA == BARE or labels[end] % SHADDA > SUKUN
        ):
            labels[end] &= SHADDA
        return with_marks(text, origins, labels_of(text), bytes(labels))


def _lengths(parts: Parts) -> list[int]:
    return [part.length for part in parts]


def _with_given_cuts(tokens: list[Token], by_place: dict[int, Correction]) -> dict[int, Correction]:
    """The corrections that have the cuts which the input gave, each with the input's forms."""
    kept = {}
    for place, correction in by_place.items():
        token = tokens[place]
        if _lengths(correction.parts(token.text)) == _lengths(token.parts):
            pairs = zip(correction.segments, token.parts, strict=True)
            segments = tuple(segment._replace(form=part.form) for segment, part in pairs)
            kept[place] = correction._replace(segments=segments)
    return kept


def _with_corrected_cuts(sentence: Sentence, by_place: Mapping[int, Correction]) -> Sentence:
    """A copy of the sentence with the corrected cuts, forms and tags, and without morphology."""
    tokens = [
        Token(token.text, token.start, tuple(Part(*part[:3]) for part in token.parts))
        for token in sentence.tokens
    ]
    for place, correction in by_place.items():
        tokens[place].parts = correction.parts(tokens[place].text)
    return Sentence(sentence.text, sentence.start, tokens)


def _refit(span: EntitySpan, tokens: list[Token], recut: set[int]) -> EntitySpan:
    """Move an entity's ends so that it leaves out the clitics of a token that was cut anew."""
    if span.first_token in recut:
        parts = tokens[span.first_token].parts
        first = host_index(parts)
        first -= first > 0 and to_universal(parts[first - 1].tag) == "DET"
        span = span._replace(first_segment=first, head_length=0, form=None)
    if span.last_token in recut:
        parts = tokens[span.last_token].parts
        last = len(parts) - 1
        while last > host_index(parts) and to_universal(parts[last].tag) == "PRON":
            last -= 1
        span = span._replace(last_segment=last, tail_length=0, form=None)
    return span
