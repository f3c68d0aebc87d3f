"""Named entities as one label for each word or segment, such as `B-PER`, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from chartagger.document import EntitySpan, Sentence, Token
from chartagger.formats.base import shown

OUTSIDE = "O"
# BILOU's L and U are IOBES's E and S.
_LABEL = re.compile(r"O|[BIESLU]-\S(?:.*\S)?", re.DOTALL)
_CONTINUING, _CLOSING = "IEL", "ESLU"


def is_label(text: str) -> bool:
    return bool(_LABEL.fullmatch(text))


def bad_label(text: str) -> str:
    """The cause to report for a label that `is_label` refuses."""
    return f"expected an entity label such as O, B-PER or I-PER, got {shown(text)}"


def spans_from_labels(tokens: Sequence[Token], labels: Iterable[str]) -> tuple[EntitySpan, ...]:
    """The entities that one label for each segment marks, in BIO, IOBES or BILOU.

    A label that has nothing to continue opens an entity, as in CoNLL's scorer and in seqeval.
    """
    places = (
        (token_index, segment_index)
        for token_index, token in enumerate(tokens)
        for segment_index in range(len(token.parts))
    )
    spans: list[EntitySpan] = []
    open_type = None
    for place, label in zip(places, labels, strict=True):
        position, entity_type = label[0], label[2:]
        if position in _CONTINUING and entity_type == open_type:
            spans[-1] = spans[-1]._replace(last_token=place[0], last_segment=place[1])
        elif label != OUTSIDE:
            spans.append(EntitySpan(*place, *place, entity_type))
        open_type = None if label == OUTSIDE or position in _CLOSING else entity_type
    return tuple(spans)


def segment_labels(sentence: Sentence) -> list[list[str]]:
    """For each token, the BIO label of each of its segments."""
    labels = [[OUTSIDE] * len(token.parts) for token in sentence.tokens]
    for span in sentence.known_entity_spans():
        for position, (token_index, segment_index) in enumerate(span.places(sentence.tokens)):
            labels[token_index][segment_index] = f"{'I' if position else 'B'}-{span.type}"
    return labels


def word_labels(sentence: Sentence) -> list[str]:
    """The BIO label of each token. A token that two entities share goes to the first."""
    labels = [OUTSIDE] * len(sentence.tokens)
    for span in sentence.known_entity_spans():
        first = span.first_token + (labels[span.first_token] != OUTSIDE)
        for index in range(first, span.last_token + 1):
            labels[index] = f"{'B' if index == first else 'I'}-{span.type}"
    return labels
