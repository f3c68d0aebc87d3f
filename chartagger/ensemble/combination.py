"""Combining tagged files into one analysis, or models into one model."""

from __future__ import annotations

import dataclasses
import itertools
import os
from collections.abc import Iterable, Sequence

from chartagger import formats, modelfile
from chartagger.checks import check_corpus, check_iterable, check_optional_path
from chartagger.document import Document, Sentence, Token
from chartagger.ensemble.combiner import METHODS, Combiner, analysis_key
from chartagger.ensemble.correspondence import Correspondence
from chartagger.ensemble.model import CombinedModel
from chartagger.ensemble.proposals import collect
from chartagger.ensemble.word_alignment import Systems
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.evaluation.result_table import Table
from chartagger.evaluation.tagging_gold import checked_gold, tag_like
from chartagger.files import FilePath
from chartagger.formats import Corpus
from chartagger.formats.inline import show_parts
from chartagger.models.bundle import Bundle
from chartagger.pipeline.runner import Pipeline
from chartagger.text.token_alignment import match_key

MOST_CONFIDENT = "confident"
_KIND = "combiner"


@dataclasses.dataclass(frozen=True)
class Strategy:
    """A user's way of combining: the method and its options. `learn` checks them."""

    method: str
    backoff: int | str | None
    retag: bool
    alignment: FilePath

    def learn(
        self, names: Sequence[str], held_out: Systems | None, gold: Document | None
    ) -> Combiner:
        if self.method not in METHODS:
            raise unknown_name("method", self.method, METHODS)
        if self.method == "retag" and len(names) != 1:
            raise ChartaggerError(
                "the retag method mends one system: for several, add --retag to another"
            )
        if self.method != "retag" and len(names) < 2 - (self.method == "forest"):
            raise ChartaggerError(
                f"the {self.method} method needs at least two systems, got {len(names)}"
            )
        if self.backoff is not None and self.method != "vote":
            raise ChartaggerError("--backoff has a use only with --method vote")
        if self.alignment != "letters" and self.method != "forest":
            raise ChartaggerError("--alignment has a use only with --method forest")
        backoff = backoff_index(self.backoff, names) if self.method == "vote" else None
        retag = self.retag or self.method == "retag"
        ballots = []
        if gold and held_out:
            if len(held_out.names) != len(names):
                raise ChartaggerError(
                    f"expected {len(names)} held-out files, got {len(held_out.names)}"
                )
            both = Systems(
                [*held_out.names, "gold"], [*held_out.documents, checked_gold(gold, "gold")]
            )
            ballots = [sentence for _, sentence in collect(both)]
        elif backoff is None or retag:
            raise ChartaggerError("this way of combining learns from gold: give --gold FILE")
        named = self.alignment in ("letters", "none")
        aligner = os.fspath(self.alignment) if named else Correspondence.load(self.alignment)
        return Combiner.learn(ballots, len(names), self.method, backoff, retag, aligner)


def backoff_index(backoff: int | str | None, names: Sequence[str]) -> int | None:
    """The index of the system that settles a tie, or None for the most confident one.

    `backoff` is a system's name, its number counted from 1, or "confident". None is the first.
    """
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for valid in (names, numbers):
        if str(1 if backoff is None else backoff) in valid:
            return valid.index(str(1 if backoff is None else backoff))
    if backoff != MOST_CONFIDENT:
        raise unknown_name("backoff", str(backoff), [MOST_CONFIDENT, *numbers, *names])
    return None


class Combination:
    """The result of `combine`.

    Attributes:
        document: The combined analysis, with the first system's tokens and sentences.
    """

    document: Document

    def __init__(self, systems: Systems, combiner: Combiner) -> None:
        if len(combiner.precisions) != len(systems.names):
            counts = f"{len(combiner.precisions)} systems, and here are {len(systems.names)}"
            raise ChartaggerError(f"the saved table is for {counts}")
        self._combiner, self._names = combiner, systems.names
        collected = collect(systems)
        ballots = combiner.retagged([sentence_ballots for _, sentence_ballots in collected])
        self._disagreements = []
        sentences = []
        for number, (sentence, sentence_ballots) in enumerate(collected, 1):
            tokens = []
            for place, ballot in enumerate(itertools.islice(ballots, len(sentence_ballots)), 1):
                parts = combiner.decide(ballot)
                tokens.append(Token(ballot.token.text, ballot.token.start, parts))
                if len(set(map(analysis_key, ballot.proposals))) > 1:
                    self._disagreements.append(
                        (combiner.certainty(ballot, parts), number, place, parts, ballot)
                    )
            has_same_tokens = len(tokens) == len(sentence.tokens)
            analyses = ((token.text, token.parts) for token in tokens)
            sentences.append(
                dataclasses.replace(sentence, tokens=tokens, entity_spans=None)
                if has_same_tokens
                else Sentence.from_parts(analyses)
            )
        first = systems.documents[0]
        unchanged = sum(len(combined.tokens) for combined in sentences) == len(first.tokens)
        self.document = (
            Document(first.text, sentences) if unchanged else Document.from_sentences(sentences)
        )

    def disagreements(self) -> list[dict[str, object]]:
        """List the tokens on which the systems differ.

        Returns:
            A record for each, least certain first. Sentences and tokens are numbered from 1.
        """
        return disagreement_table(self).records()

    def rules(self) -> list[list[str]]:
        """List the learned retagging rules.

        Returns:
            For each system, its rules in the order in which they apply.
        """
        return [[str(rule) for rule in rules] for rules in self._combiner.rules]

    def save(self, path: FilePath) -> None:
        """Write what was learned, for the `table` of another combination.

        Args:
            path: The file to write.

        Raises:
            ChartaggerError: The file cannot be written.
        """
        settings, arrays = self._combiner.store()
        modelfile.save(path, {"kind": _KIND, **settings}, arrays)


def disagreement_table(combination: Combination) -> Table:
    rows = []
    for certainty, number, place, parts, ballot in sorted(
        combination._disagreements, key=lambda disagreement: disagreement[:3]
    ):
        analyses = map(show_parts, (parts, *ballot.proposals))
        context = combination.document.sentences[number - 1].text
        rows.append([certainty, number, place, ballot.token.text, *analyses, context])
    systems = [f"system {number}" for number in range(1, len(combination._names) + 1)]
    return Table(
        "Disagreements",
        ["certainty", "sentence", "token", "text", "result", *systems, "context"],
        rows,
    )


def combine(
    systems: Iterable[Corpus],
    *,
    method: str = "vote",
    gold: Corpus | None = None,
    held_out: Iterable[Corpus] | None = None,
    backoff: int | str | None = None,
    retag: bool = False,
    alignment: FilePath = "letters",
    table: FilePath | None = None,
) -> Combination:
    """Make one analysis from several analyses of one text.

    Args:
        systems: The analyses, as corpus files or documents.
        method: `vote`, `confident`, `retag` or `forest`.
        gold: The right analysis of some text. Every method but a plain vote needs it.
        held_out: Each system's analysis of the gold text. Not needed if `systems` begin with the
            gold text.
        backoff: The system that settles a tie: its name, its number from 1, or `confident`.
        retag: First correct each system's tags with learned rules.
        alignment: For `forest`: `letters`, `none`, or a table saved by `align`.
        table: A table saved by `Combination.save`, in place of `method` and `gold`.

    Returns:
        The combination, whose `document` is the result.

    Raises:
        ChartaggerError: A file cannot be read, the texts differ, or the arguments do not go
            together.
        TypeError: `systems` is not a list of paths or documents.
    """
    check_iterable("systems", systems, "paths or documents")
    check_iterable("held_out", () if held_out is None else held_out, "paths or documents")
    check_optional_path("alignment", alignment)
    check_optional_path("table", table)
    if gold is not None:
        check_corpus("gold", gold)
    return combine_systems(
        Systems.read(systems),
        Strategy(method, backoff, retag, alignment),
        None if gold is None else formats.as_document(gold),
        None if held_out is None else Systems.read(held_out),
        table,
    )


def combine_systems(
    systems: Systems,
    strategy: Strategy,
    gold: Document | None,
    held_out: Systems | None,
    table: FilePath | None,
) -> Combination:
    if held_out and not gold:
        raise ChartaggerError("--held-out needs --gold, the right analysis of that text")
    if table:
        if gold:
            raise ChartaggerError("--table is already learned: leave out --gold")
        with modelfile.opened(table) as (header, arrays):
            combiner = Combiner.restore(header, arrays)
        return Combination(systems, combiner)
    if gold and not held_out:
        held_out = Systems(
            systems.names, [_start_of(document, gold) for document in systems.documents]
        )
    return Combination(systems, strategy.learn(systems.names, held_out, gold))


def _start_of(document: Document, gold: Document) -> Document:
    """The start of a document, up to the token at which it has as many letters as gold."""
    letters_left = sum(len(match_key(token.text)) for token in gold.tokens)
    sentences = []
    for sentence in document.sentences:
        tokens = []
        for token in sentence.tokens:
            if letters_left > 0:
                tokens.append(token)
                letters_left -= len(match_key(token.text))
        if tokens:
            sentences.append(dataclasses.replace(sentence, tokens=tokens, entity_spans=None))
    return Document(document.text, sentences)


def combine_bundles(
    bundles: list[Bundle], names: list[str], strategy: Strategy, gold: Document | None
) -> Bundle:
    """`chartagger.combine_models`, for models that are loaded."""
    outputs = (
        [tag_like(gold, Pipeline(bundle), given_segments=False) for bundle in bundles]
        if gold
        else []
    )
    model = CombinedModel(bundles, strategy.learn(names, Systems(names, outputs), gold))
    about = {"method": strategy.method, "members": [bundle.about for bundle in bundles]}
    # Each member runs its own conventions, and an entity head needs the states of its own encoder.
    # The other stages are the first member's.
    left_out = ("conventions", "entities")
    stages = {name: stage for name, stage in bundles[0].stages.items() if name not in left_out}
    return dataclasses.replace(
        bundles[0],
        kind="combination",
        model=model,
        shapes=bundles[0].shapes.beside(model.tags),
        about=about,
        stages=stages,
    )
