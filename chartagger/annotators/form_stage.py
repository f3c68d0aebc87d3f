"""The `forms` stage: each reading becomes the token's segments, with their standalone forms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, compress

from chartagger.annotators.base import PipelineState, Resources
from chartagger.annotators.constraints import REMEMBERED_TOKENS, one_part
from chartagger.caching import BatchCache
from chartagger.document import Part, Parts, Token, host_index
from chartagger.labels import Reading, pieces
from chartagger.models.bundle import Bundle
from chartagger.morphology.fit import OPEN_TAGS
from chartagger.morphology.isolated_hosts import Isolated, isolate, look_up_isolated
from chartagger.morphology.segments import SHORTENED, form_of
from chartagger.text.cutting import normal_lengths
from chartagger.text.normalize import normalize_with_origins, to_written_lengths

# Before a pronoun these letters may stand for others.
_CHANGED_ENDINGS = "تاوآئؤأ"
# Before these, standard Arabic shortens عن and من: عما, ممن, عنا.
_FUSED = ("ما", "من", "م", "نا", "ني", "ن", "ا")


class HostForms:
    """Decides when the dictionary is to spell a host: أخت for أختي, but مدرسة for مدرستي."""

    def __init__(self, bundle: Bundle) -> None:
        # The model's setting: `all` doubtful hosts, only those `unseen` in training, or None.
        self._respelled = bundle.stages["forms"].settings.get("dictionary")
        self._table = bundle.forms

    def doubtful(self, parts: Parts, cut: list[str], place: int) -> Isolated | None:
        """The host at `place`, if the dictionary could tell better than the table or the rule."""
        _, form, tag, _ = parts[place]
        if not self._respelled or tag not in OPEN_TAGS or not (piece := cut[place]):
            return None
        # A dialect's indirect object or negation changes a verb's ending as a pronoun does.
        has_suffix = place + 1 < len(parts) and (parts[place + 1].tag == "PRON" or tag == "VERB")
        pronoun = cut[place + 1] if has_suffix else ""
        host = isolate(cut[place - 1] if place else "", piece, pronoun, tag)
        if (
            form == piece
            and not host.before
            and piece[-1] not in (_CHANGED_ENDINGS if pronoun else "ه")
        ):
            return None
        is_seen = self._respelled == "unseen" and self._table.has_seen(
            cut, [part.tag for part in parts], place
        )
        return None if is_seen else host

    @staticmethod
    def respelled(parts: Parts, host: Isolated, listed: str) -> str:
        """The dictionary's form, `listed`. Without clitics only a final ه may change, to ة."""
        return listed if len(parts) > 1 else host.host[:-1] + listed[-1]


class FormStage:
    def __init__(self, resources: Resources) -> None:
        bundle, self._search, self._constraint_finder, self._dictionary, _ = resources
        self._forms, self._hosts = bundle.forms, HostForms(bundle)
        self._has_confidence = self._search.confidence and "confidence" in bundle.model.supports
        self._parts = BatchCache(self._make_parts, REMEMBERED_TOKENS // 2)

    def __call__(self, state: PipelineState) -> None:
        tokens, (readings, confidences, ranked, _) = state.tokens, state.decoded
        parts_of = _with_tags if state.given_cuts else self._of_readings
        if len(readings) < len(tokens):
            for token, constraint in zip(tokens, state.constraints, strict=True):
                if not constraint.word and constraint.parts:
                    (parts,) = parts_of([token], [((0, constraint.parts[-1].tag),)])
                    self._fill_by_rule(token, parts)
            tokens = list(compress(tokens, [constraint.word for constraint in state.constraints]))
        if ranked:
            owners = [token for token, nbest in zip(tokens, ranked, strict=True) for _ in nbest]
            ranked_parts = iter(
                parts_of(owners, [reading for nbest in ranked for reading, _ in nbest])
            )
            for token, nbest in zip(tokens, ranked, strict=True):
                probabilities = defaultdict[Parts, float](float)
                for _, probability in nbest:
                    probabilities[next(ranked_parts)] += probability
                token.ranked_parts = tuple(probabilities.items())
        for token, parts in zip(tokens, parts_of(tokens, readings), strict=True):
            token.parts = parts
        for token, confidence in zip(tokens, confidences or (), strict=False):
            token.confidence = confidence

    def _of_readings(self, tokens: list[Token], readings: list[Reading]) -> list[Parts]:
        return self._parts(list(zip([token.text for token in tokens], readings, strict=True)))

    def _fill_by_rule(self, token: Token, parts: Parts) -> None:
        token.parts = parts
        token.confidence = 1.0 if self._has_confidence else None
        token.ranked_parts = ((parts, 1.0),) if self._search.nbest else ()

    def _make_parts(self, tokens: list[tuple[str, Reading]]) -> list[Parts]:
        """A doubtful host is spelled by its likeliest candidate, until one is chosen in context."""
        results, doubts = list[Parts](), []
        for text, reading in tokens:
            parts, cut = self._from_table(text, reading)
            if cut and (host := self._hosts.doubtful(parts, cut, place := host_index(parts))):
                doubts.append((len(results), place, host))
            results.append(parts)
        cells_by_host = (
            look_up_isolated(self._dictionary(), [host for *_, host in doubts]) if doubts else []
        )
        for (number, place, host), cells in zip(doubts, cells_by_host, strict=True):
            parts = results[number]
            if cells:
                form = self._hosts.respelled(parts, host, form_of(self._dictionary(), *cells[0]))
            else:
                # A foreign name takes no article, so the second ل of لل is part of the name.
                form = host.host if host.tag == "PROPN" and host.before else parts[place].form
            results[number] = (
                *parts[:place],
                parts[place]._replace(form=form),
                *parts[place + 1 :],
            )
        return results

    def _from_table(self, text: str, reading: Reading) -> tuple[Parts, list[str] | None]:
        """The token's parts, and its pieces if the dictionary may spell the host otherwise."""
        constraint = self._constraint_finder.constraint(text)
        if constraint.parts:
            return constraint.parts, None
        if constraint.whole:
            return one_part(text, reading[-1][1]), None
        if len(reading) == 1:
            tag, is_normal = reading[0][1], constraint.word == text or constraint.origins
            parts = (Part(len(text), constraint.word, tag),) if is_normal else one_part(text, tag)
            return parts, [constraint.word] if constraint.word[-1] == "ه" else None
        lengths: Sequence[int]
        lengths, tags = zip(*reading, strict=True)
        cut = pieces(constraint.word, reading)
        if constraint.word != text:
            origins = constraint.origins or normalize_with_origins(text)[1]
            lengths = to_written_lengths(lengths, origins, len(text))
        forms = self._forms.restore(cut, tags)
        for place, following in enumerate(cut[1:]):
            if following not in _FUSED and tags[place + 1] != "PRON":
                forms[place] = SHORTENED.get((cut[place], tags[place]), forms[place])
        if constraint.forms:
            forms = [constraint.forms.get(place, form) for place, form in enumerate(forms)]
        return tuple(map(Part, lengths, forms, tags)), None if constraint.forms else cut


def _with_tags(tokens: list[Token], readings: list[Reading]) -> list[Parts]:
    return list(map(_retagged, tokens, readings))


def _retagged(token: Token, reading: Reading) -> Parts:
    """The token's parts with a reading's tags. A part without letters gets a neighbour's tag."""
    if len(reading) == len(token.parts):
        places: Sequence[int] = range(len(reading))
    else:
        lettered = accumulate(map(bool, normal_lengths(token.text, token.parts)))
        places = [min(max(count, 1), len(reading)) - 1 for count in lettered]
    return tuple(
        Part(part.length, part.form, reading[place][1])
        for part, place in zip(token.parts, places, strict=True)
    )
