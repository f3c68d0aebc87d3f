"""The `analysis` stage: each token's lemmas, roots, features and vowels, from one choice."""

from __future__ import annotations

from chartagger.annotators.base import PipelineState, Resources
from chartagger.annotators.disambiguation.choice import Choices
from chartagger.annotators.disambiguation.chosen_fields import WinnerReader, as_themselves
from chartagger.annotators.disambiguation.corpus_morphology import CorpusAnalysis
from chartagger.annotators.disambiguation.diacritizer import write_vowels
from chartagger.annotators.disambiguation.disambiguator import Disambiguator, Stretch, has_chooser
from chartagger.annotators.disambiguation.shortlist import Tagged
from chartagger.annotators.disambiguation.vowel_confidence import write_vowel_confidence
from chartagger.annotators.form_stage import HostForms
from chartagger.caching import cached_property
from chartagger.document import Parts, Token
from chartagger.models.shipped import default_model


class AnalysisStage:
    """Nothing is loaded until the first call that wants an analysis."""

    def __init__(self, resources: Resources) -> None:
        self._resources, self._search = resources, resources.search
        self._data = resources.bundle.stages["analysis"]
        self._is_arabic = resources.bundle.uses_dictionary

    @cached_property
    def _disambiguator(self) -> Disambiguator:
        """The model's chooser, or else one borrowed from a shipped model whose licence suits it."""
        if has_chooser(self._resources.bundle):
            return Disambiguator(self._resources, None)
        return self._borrowed(self._lender)

    @cached_property
    def _vowel_disambiguator(self) -> Disambiguator:
        """The chooser for vowels. The default model's is best, so it is borrowed by default."""
        has_fixed_chooser = has_chooser(self._resources.bundle) or "lender" in self._data.settings
        if has_fixed_chooser or self._lender == default_model():
            return self._disambiguator
        return self._borrowed(default_model())

    @property
    def _lender(self) -> str:
        return default_model() if self._data.settings.get("lender") == "msa" else "open"

    def _borrowed(self, name: str) -> Disambiguator:
        return Disambiguator(self._resources, self._resources.lender(name))

    @cached_property
    def _winners(self) -> WinnerReader:
        resources = self._resources

        def is_fixed(text: str) -> bool:
            constraint = resources.constraint_finder.constraint(text)
            return bool(constraint.parts or constraint.forms)

        return WinnerReader(resources.dictionary(), HostForms(resources.bundle), is_fixed)

    @cached_property
    def _corpus(self) -> CorpusAnalysis | None:
        if not self._data.arrays:
            return None
        return CorpusAnalysis(self._data, self._resources.dictionary() if self._is_arabic else None)

    def __call__(self, state: PipelineState) -> None:
        if not self._search.morphology:
            return
        if self._search.vowels:
            for token in state.tokens:
                token.vowelled = token.text
            if self._search.only_vowels or self._vowel_disambiguator is not self._disambiguator:
                for stretch in (disambiguator := self._vowel_disambiguator).stretches(state):
                    choices = disambiguator.choose(state, stretch, _tagged(stretch.tokens))
                    self._write_vowels(disambiguator, stretch, choices)
            if self._search.only_vowels:
                return
        unread = len(state.tokens)
        for stretch in self._disambiguator.stretches(state) if self._is_arabic else ():
            self._analyse(state, stretch)
            unread -= len(stretch.tokens)
        for token in state.tokens if unread else ():
            if token.parts[0].morphology is None:
                self._leave_as_itself(token)
        if self._corpus:
            self._corpus(state)

    def _analyse(self, state: PipelineState, stretch: Stretch) -> None:
        tokens, disambiguator = stretch.tokens, self._disambiguator
        choices = disambiguator.choose(
            state, stretch, _tagged(tokens), confidence=self._search.confidence
        )
        if self._search.vowels and self._vowel_disambiguator is disambiguator:
            self._write_vowels(disambiguator, stretch, choices)
        analysed = self._parts(state, choices)
        if self._search.nbest:
            self._analyse_runners_up(state, stretch, analysed)
        for token, parts in zip(tokens, analysed, strict=True):
            token.parts = parts
        if choices.signals is not None:
            confidences = disambiguator.selector.chooser.calibrated(choices.signals).tolist()
            for token, shortlist, confidence in zip(
                tokens, choices.shortlists, confidences, strict=True
            ):
                token.analysis_confidence = confidence if shortlist.word else 1.0

    def _parts(self, state: PipelineState, choices: Choices) -> list[Parts]:
        """Each token's analysis. It is made once for each pick, and kept on the shortlist."""
        picked = list(zip(choices.shortlists, choices.picks, strict=True))
        new = list(
            {
                (shortlist, pick): None
                for shortlist, pick in picked
                if pick not in shortlist.analyses
            }
        )
        made = self._winners.parts(new, given_cuts=state.given_cuts)
        for (shortlist, pick), parts in zip(new, made, strict=True):
            shortlist.analyses[pick] = parts
        return [shortlist.analyses[pick] for shortlist, pick in picked]

    def _analyse_runners_up(
        self, state: PipelineState, stretch: Stretch, best: list[Parts]
    ) -> None:
        """Choose again with every token's second-best cuts and tags, then its third, and so on."""
        tokens, ranks = stretch.tokens, [best]
        for rank in range(1, max(len(token.ranked_parts) for token in tokens)):
            tagged = [
                (token.text, token.ranked_parts[min(rank, len(token.ranked_parts) - 1)][0])
                for token in tokens
            ]
            ranks.append(self._parts(state, self._disambiguator.choose(state, stretch, tagged)))
        for token, *analyses in zip(tokens, *ranks, strict=True):
            probabilities = (probability for _, probability in token.ranked_parts)
            token.ranked_parts = tuple(zip(analyses, probabilities, strict=False))

    def _write_vowels(
        self, disambiguator: Disambiguator, stretch: Stretch, choices: Choices
    ) -> None:
        selector, endings = disambiguator.selector, self._search.endings
        has_ending = ~choices.in_dialect & endings  # a dialect has no cases
        write_vowels(selector, stretch.tokens, choices, has_ending.tolist())
        if self._search.confidence:
            write_vowel_confidence(selector, stretch.tokens, choices, endings=endings)

    def _leave_as_itself(self, token: Token) -> None:
        """Make each form its own lemma, in a token that no chooser has read, such as a URL."""
        token.parts = as_themselves(token.parts)
        token.ranked_parts = tuple(
            (as_themselves(parts), probability) for parts, probability in token.ranked_parts
        )
        if self._search.confidence and self._is_arabic:
            token.analysis_confidence = 1.0


def _tagged(tokens: list[Token]) -> list[Tagged]:
    return [(token.text, token.parts) for token in tokens]
