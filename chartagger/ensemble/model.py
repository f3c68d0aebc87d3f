"""Several models and a combiner as one model."""

from __future__ import annotations

from chartagger.annotators.convention_stage import Conventions, conventions_of
from chartagger.arrays import Arrays, nest, unnest
from chartagger.document import Part, Token
from chartagger.ensemble.combiner import Combiner, analysis_key
from chartagger.ensemble.proposals import Ballot
from chartagger.labels import Pattern, Reading, follows, pieces
from chartagger.models.base import Batch, Decoded, Model, Search, Settings
from chartagger.models.bundle import Bundle
from chartagger.pipeline.stages import stage_names


class CombinedModel(Model):
    def __init__(self, members: list[Bundle], combiner: Combiner) -> None:
        self._members = members
        for member in members:
            stage_names(member)  # refuses a member with a stage that this version lacks
        self._conventions = list(map(conventions_of, members))
        self._combiner = combiner
        tags = {tag for member in members for tag in member.model.tags}
        tags.update(rule.new for rules in combiner.rules for rule in rules)
        tags.update(filter(None, combiner.forest.classes if combiner.forest else ()))
        self.tags = sorted(tags)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        columns = [
            _proposals(member, conventions, batch)
            for member, conventions in zip(self._members, self._conventions, strict=True)
        ]
        ballots = iter(
            map(Ballot, (Token(word, 0, ()) for word in batch.words), zip(*columns, strict=True))
        )
        sentences = [[next(ballots) for _ in range(length)] for length in batch.lengths]
        readings = []
        for index, ballot in enumerate(self._combiner.retagged(sentences)):
            reading = analysis_key(self._combiner.decide(ballot))
            pattern = batch.patterns.get(index)
            if pattern and not follows(reading, pattern):
                reading = _fitted_to_pattern(reading, analysis_key(ballot.proposals[0]), pattern)
            readings.append(reading)
        return Decoded(readings)

    def store(self) -> tuple[Settings, Arrays]:
        settings, combiner_arrays = self._combiner.store()
        arrays = nest("combiner", combiner_arrays)
        members = []
        for number, member in enumerate(self._members):
            header, member_arrays = member.store()
            members.append(header)
            arrays |= nest(str(number), member_arrays)
        return {"combiner": settings, "members": members}, arrays

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> CombinedModel:
        members = [
            Bundle.restore(header, unnest(str(number), arrays))
            for number, header in enumerate(settings["members"])
        ]
        combiner = Combiner.restore(settings["combiner"], unnest("combiner", arrays))
        model = cls(members, combiner)
        if len(members) != len(combiner.precisions) or model.tags != tags:
            raise ValueError("the combiner does not match its members")
        return model


def _proposals(
    member: Bundle, conventions: Conventions | None, batch: Batch
) -> list[tuple[Part, ...]]:
    """A member's analysis of each word. It is not held to a given tag that it does not know."""
    tags = set(member.model.tags)
    patterns = {
        index: tuple((length, tag if tag in tags else None) for length, tag in pattern)
        for index, pattern in batch.patterns.items()
    }
    member_batch = Batch(batch.words, batch.lengths, patterns)
    if conventions:
        conventions.describe(member_batch)
    search = Search(confidence=False, morphology=False, entities=False)
    decoded = member.model.decode(member_batch, search)
    proposals = []
    for word, reading in zip(batch.words, decoded.readings, strict=True):
        lengths, word_tags = zip(*reading, strict=True)
        forms = member.forms.restore(pieces(word, reading), word_tags) if reading[1:] else [word]
        proposals.append(tuple(map(Part, lengths, forms, word_tags)))
    return proposals


def _fitted_to_pattern(reading: Reading, fallback: Reading, pattern: Pattern) -> Reading:
    """The pattern, with its open tags from `reading`, or from `fallback` if the cuts differ."""
    same_cuts = follows(reading, tuple((length, None) for length, _ in pattern))
    tagged = zip(pattern, reading if same_cuts else fallback, strict=True)
    return tuple((length, wanted or tag) for (length, wanted), (_, tag) in tagged)
