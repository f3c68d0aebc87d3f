"""The `words` stage: what the model is shown of each token, and what constrains its reading."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate, compress, groupby, pairwise

from chartagger.annotators.base import PipelineState, Resources
from chartagger.annotators.constraints import Constraint
from chartagger.annotators.written_diacritics import unlikely_segments
from chartagger.caching import BatchCache
from chartagger.document import Sentence
from chartagger.models.base import Batch, SegmentEnds
from chartagger.models.windows import Windows

# A sentence's diacritics are ignored if more than this share of its marked words fit no candidate,
# since the others then probably fit by chance.
_MOST_MISFITS = 0.25
_REMEMBERED_MARKS = 8000


class WordStage:
    def __init__(self, resources: Resources) -> None:
        self._constraint_finder = resources.constraint_finder
        self._unlikely = BatchCache[tuple[str, bytes], tuple[bool, SegmentEnds]](
            lambda marked: unlikely_segments(resources.dictionary(), marked), _REMEMBERED_MARKS
        )

    def __call__(self, state: PipelineState) -> None:
        state.constraints = self.constraints(state)
        batch = to_batch(state.sentences, state.constraints)
        batch.unlikely = self._from_marks(
            [constraint for constraint in state.constraints if constraint.word], batch.lengths
        )
        state.windows = Windows(batch)

    def constraints(self, state: PipelineState) -> list[Constraint]:
        if state.given_cuts:
            return list(map(self._constraint_finder.for_given_cuts, state.tokens))
        return list(map(self._constraint_finder.constraint, [token.text for token in state.tokens]))

    def _from_marks(
        self, constraints: list[Constraint], lengths: list[int]
    ) -> dict[int, SegmentEnds]:
        """The segments that the writer's diacritics speak against, by the index of the word.

        `constraints` are those of the words that the model is shown, and `lengths` are the
        sentences'.
        """
        marked = [index for index, constraint in enumerate(constraints) if constraint.marks]
        verdicts = self._unlikely(
            [(constraints[index].word, constraints[index].marks) for index in marked]
        )
        ends, unlikely = list(accumulate(lengths)), {}
        for _, group in groupby(
            zip(marked, verdicts, strict=True), lambda row: bisect(ends, row[0])
        ):
            rows = list(group)
            if sum(not fits for _, (fits, _) in rows) <= _MOST_MISFITS * len(rows):
                unlikely.update({index: segments for index, (_, segments) in rows if segments})
        return unlikely


def to_batch(sentences: Sequence[Sentence], constraints: list[Constraint]) -> Batch:
    """The words of the sentences, from a constraint for each of their tokens."""
    words = [constraint.word for constraint in constraints]
    lengths = [len(sentence.tokens) for sentence in sentences]
    if "" in words:
        bounds = pairwise(accumulate(lengths, initial=0))
        lengths = [end - start - words[start:end].count("") for start, end in bounds]
        constraints, words = list(compress(constraints, words)), list(filter(None, words))
    patterns = {
        index: constraint.pattern
        for index, constraint in enumerate(constraints)
        if constraint.pattern
    }
    lengths = list(filter(None, lengths))
    return Batch(words, lengths, patterns)
