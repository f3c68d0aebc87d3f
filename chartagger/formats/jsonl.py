"""A JSON object for each sentence, with offsets, forms, confidence and named entities."""

from __future__ import annotations

import functools
import json
from collections.abc import Iterator, Sequence
from typing import Any

from chartagger.document import (
    NO_MORPHOLOGY,
    Morphology,
    Part,
    Parts,
    Sentence,
    Token,
    parse_features,
)
from chartagger.entities import Entity, EntitySpan, span_over
from chartagger.formats.base import CUTS, ENTITY, SPELLING, TAGS, Source, Writer
from chartagger.formats.entity_labels import (
    OUTSIDE,
    bad_label,
    is_label,
    segment_labels,
    spans_from_labels,
)
from chartagger.formats.fields import (
    FIELDS,
    TRANSLITERATED,
    VOWELLED,
    joined_vowelled,
    sorted_features,
    to_morphology,
    vowelled_pieces,
)

# JSON allows these in a string, but many readers end a line at them.
_LINE_SEPARATORS = {"\x85": "\\u0085", "\u2028": "\\u2028", "\u2029": "\\u2029"}
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def recognises(lines: Sequence[str]) -> bool:
    return any(line.lstrip().startswith("{") and '"tokens"' in line for line in lines[:3])


def read(source: Source) -> Iterator[Sentence]:
    for number, line in source.lines:
        if not line.strip():
            continue
        try:
            yield _read_sentence(json.loads(line))
        except json.JSONDecodeError as error:
            source.reject(number, f"not valid JSON: {error.msg} at column {error.colno}")
        except KeyError as error:
            source.reject(number, f"the key {error} is missing")
        except (TypeError, ValueError, AttributeError, RecursionError, OverflowError) as error:
            source.reject(number, f"not a sentence of tokens and segments: {error}")


def _read_sentence(record: dict[str, Any]) -> Sentence:
    sentence = Sentence(
        _required_string(record, "text") if record["tokens"] else "", int(record["start"]), []
    )
    position = 0
    for token_record in record["tokens"]:
        text, start = (
            _required_string(token_record, "text"),
            int(token_record["start"]) - sentence.start,
        )
        if start < position or not sentence.text.startswith(text, start):
            raise ValueError(f"the token {text[:40]!r} is not at its offset in the text")
        position = start + len(text)
        confidence = (
            None if token_record.get("confidence") is None else float(token_record["confidence"])
        )
        ranked = tuple(
            (_read_parts(analysis, text), float(analysis["probability"]))
            for analysis in token_record.get("nbest", ())
        )
        token = Token(
            text, start + sentence.start, _read_parts(token_record, text), confidence, ranked
        )
        token.vowelled = joined_vowelled(
            (segment.get(VOWELLED) for segment in token_record["segments"]), text
        )
        if not isinstance(latin := token_record.get(TRANSLITERATED), str | None):
            raise ValueError(f"{TRANSLITERATED!r} must be a string")
        token.transliterated = latin
        sentence.tokens.append(token)
    sentence.entity_spans = _read_entity_spans(record, sentence)
    return sentence


def _read_parts(record: dict[str, Any], text: str) -> Parts:
    segments = record["segments"]
    if "".join(segment["text"] for segment in segments) != text:
        raise ValueError(f"the segments of {text[:40]!r} do not spell it")
    return tuple(
        Part(
            len(segment["text"]),
            _required_string(segment, "form"),
            _read_tag(segment),
            _read_morphology(segment),
        )
        for segment in segments
    )


def _read_morphology(segment: dict[str, Any]) -> Morphology | None:
    fields = {name: segment[name] for name in FIELDS if segment.get(name) is not None}
    if isinstance(features := fields.get("features"), dict):
        if not all(isinstance(feature_value, str) for feature_value in features.values()):
            raise ValueError("the value of each feature must be a string")
        fields["features"] = "|".join(map("=".join, features.items()))
    for name, value in fields.items():
        if not isinstance(value, bool if name == "guessed" else str):
            expected = {"guessed": "true or false", "features": "an object"}.get(name, "a string")
            raise ValueError(f"{name!r} must be {expected}")
    return to_morphology(fields) if fields else None


def _read_entity_spans(record: dict[str, Any], sentence: Sentence) -> Sequence[EntitySpan] | None:
    """The entities that the segments' labels mark, or None if the record has no labels.

    An entity of the `entities` list that agrees with the labels adds its form and confidence.
    """
    segments = [segment for token in record["tokens"] for segment in token["segments"]]
    if not any(ENTITY in segment for segment in segments):
        return None
    labels = [segment.get(ENTITY) or OUTSIDE for segment in segments]
    for label in labels:
        if not isinstance(label, str) or not is_label(label):
            raise ValueError(bad_label(str(label)))
    listed = [
        span_over(entity, sentence.tokens)
        for entity in map(_read_entity, record.get("entities") or ())
        if sentence.tokens[0].start <= entity.start < entity.end <= sentence.tokens[-1].end
    ]
    by_place = {span[:5]: span for span in listed}
    spans = spans_from_labels(sentence.tokens, labels)
    return tuple(by_place.get(span[:5], span) for span in spans)


def _read_entity(record: dict[str, Any]) -> Entity:
    confidence = None if record.get("confidence") is None else float(record["confidence"])
    form, start, end = str(record.get("form") or ""), int(record["start"]), int(record["end"])
    return Entity("", form, str(record["type"]), start, end, confidence)


def _read_tag(segment: dict[str, Any]) -> str:
    return _required_string({"tag": _required_string(segment, "tag").strip()}, "tag")


def _required_string(record: dict[str, Any], key: str) -> str:
    value = record[key]
    if not isinstance(value, str) or not value:
        raise ValueError(f"{key!r} must be a string that is not empty")
    return value


@functools.lru_cache(maxsize=1 << 15)
def _field_values(morphology: Morphology, fields: tuple[str, ...]) -> dict[str, Any]:
    values = morphology._asdict() | {
        "features": parse_features(sorted_features(morphology.features))
    }
    return {name: values.get(name) for name in fields if name != TRANSLITERATED}


def _segment_records(token: Token, parts: Parts, fields: tuple[str, ...]) -> list[dict[str, Any]]:
    records = []
    start = token.start
    for part in parts:
        end = start + part.length
        text = token.text[start - token.start : end - token.start]
        records.append(
            {"text": text, "start": start, "end": end, "form": part.form, "tag": part.tag}
        )
        if fields:
            records[-1].update(_field_values(part.morphology or NO_MORPHOLOGY, fields))
        start = end
    return records


def _token_record(token: Token, fields: tuple[str, ...]) -> dict[str, Any]:
    segments = _segment_records(token, token.parts, fields)
    record = {
        "text": token.text,
        "start": token.start,
        "end": token.end,
        "confidence": None if token.confidence is None else round(token.confidence, 4),
        "segments": segments,
    }
    if VOWELLED in fields:
        for segment, piece in zip(segments, vowelled_pieces(token), strict=True):
            segment[VOWELLED] = piece
    if TRANSLITERATED in fields:
        record[TRANSLITERATED] = token.transliterated
    if token.ranked_parts:
        record["nbest"] = [
            {
                "probability": round(probability, 4),
                "segments": _segment_records(token, parts, fields),
            }
            for parts, probability in token.ranked_parts
        ]
    return record


def _add_entities(record: dict[str, Any], sentence: Sentence) -> None:
    """Add to a sentence's record the label of each segment, and the list of entities."""
    for token, labels in zip(record["tokens"], segment_labels(sentence), strict=True):
        for segment, label in zip(token["segments"], labels, strict=True):
            segment[ENTITY] = label
    record["entities"] = [
        {
            "text": entity.text,
            "form": entity.form,
            "type": entity.type,
            "start": entity.start,
            "end": entity.end,
            "confidence": None if entity.confidence is None else round(entity.confidence, 4),
        }
        for entity in sentence.entities
    ]


def to_line(record: object) -> str:
    """A record as one line of compact JSON."""
    line = _encode(record)
    for char, escape in _LINE_SEPARATORS.items():
        line = line.replace(char, escape)
    return line + "\n"


def _write(fields: tuple[str, ...], sentence: Sentence, universal: bool) -> str:
    tokens = [_token_record(token, fields) for token in sentence.tokens]
    sentence_keys = {"text": sentence.text, "start": sentence.start, "end": sentence.end}
    record = sentence_keys | {"tokens": tokens}
    if ENTITY in fields:
        _add_entities(record, sentence)
    return to_line(record)


def with_fields(fields: tuple[str, ...]) -> Writer:
    return Writer(
        functools.partial(_write, fields),
        shows_confidence=True,
        shows_nbest=True,
        shows_morphology=bool(set(fields) - {ENTITY}),
        holds=frozenset({CUTS, TAGS, SPELLING, *fields}),
    )


WRITER = with_fields(())
