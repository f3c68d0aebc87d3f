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


def add_entities(record: dict[str, Any], sentence: Sentence) -> None:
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


def read_spans(record: dict[str, Any], sentence: Sentence) -> Sequence[EntitySpan] | None:
    """The labels decide. Where the list agrees with them, it adds the form and the confidence."""
    segments = [segment for token in record["tokens"] for segment in token["segments"]]
    if not any(ENTITY in segment for segment in segments):
        return None
    labels = [segment.get(ENTITY) or OUTSIDE for segment in segments]
    for label in labels:
        if not isinstance(label, str) or not is_label(label):
            raise ValueError(bad_label(str(label)))
    listed = [
        span_over(entity, sentence.tokens)
        for entity in map(_entity, record.get("entities") or ())
        if sentence.tokens[0].start <= entity.start < entity.end <= sentence.tokens[-1].end
    ]
    by_place = {span[:5]: span for span in listed}
    spans = spans_from_labels(sentence.tokens, labels)
    return tuple(by_place.get(span[:5], span) for span in spans)


def _entity(item: dict[str, Any]) -> Entity:
    confidence = None if item.get("confidence") is None else float(item["confidence"])
    form, start, end = str(item.get("form") or ""), int(item["start"]), int(item["end"])
    return Entity("", form, str(item["type"]), start, end, confidence)


def recognises(lines: Sequence[str]) -> bool:
    return any(line.lstrip().startswith("{") and '"tokens"' in line for line in lines[:3])


def read(source: Source) -> Iterator[Sentence]:
    for number, line in source.lines:
        if not line.strip():
            continue
        try:
            yield _sentence(json.loads(line))
        except json.JSONDecodeError as error:
            source.reject(number, f"not valid JSON: {error.msg} at column {error.colno}")
        except KeyError as error:
            source.reject(number, f"the key {error} is missing")
        except (TypeError, ValueError, AttributeError, RecursionError, OverflowError) as error:
            source.reject(number, f"not a sentence of tokens and segments: {error}")


def _sentence(record: dict[str, Any]) -> Sentence:
    sentence = Sentence(_text(record, "text") if record["tokens"] else "", int(record["start"]), [])
    position = 0
    for item in record["tokens"]:
        text, start = _text(item, "text"), int(item["start"]) - sentence.start
        if start < position or not sentence.text.startswith(text, start):
            raise ValueError(f"the token {text[:40]!r} is not at its offset in the text")
        position = start + len(text)
        confidence = None if item.get("confidence") is None else float(item["confidence"])
        ranked = tuple((_parts(it, text), float(it["probability"])) for it in item.get("nbest", ()))
        token = Token(text, start + sentence.start, _parts(item, text), confidence, ranked)
        token.vowelled = joined_vowelled((it.get(VOWELLED) for it in item["segments"]), text)
        if not isinstance(latin := item.get(TRANSLITERATED), str | None):
            raise ValueError(f"{TRANSLITERATED!r} must be a string")
        token.transliterated = latin
        sentence.tokens.append(token)
    sentence.entity_spans = read_spans(record, sentence)
    return sentence


def _parts(record: dict[str, Any], text: str) -> Parts:
    segments = record["segments"]
    if "".join(segment["text"] for segment in segments) != text:
        raise ValueError(f"the segments of {text[:40]!r} do not spell it")
    return tuple(
        Part(len(it["text"]), _text(it, "form"), _tag(it), _morphology(it)) for it in segments
    )


def _morphology(segment: dict[str, Any]) -> Morphology | None:
    values = {name: segment[name] for name in FIELDS if segment.get(name) is not None}
    if isinstance(features := values.get("features"), dict):
        if not all(isinstance(it, str) for it in features.values()):
            raise ValueError("the value of each feature must be a string")
        values["features"] = "|".join(map("=".join, features.items()))
    for name, value in values.items():
        if not isinstance(value, bool if name == "guessed" else str):
            expected = {"guessed": "true or false", "features": "an object"}.get(name, "a string")
            raise ValueError(f"{name!r} must be {expected}")
    return to_morphology(values) if values else None


def _tag(segment: dict[str, Any]) -> str:
    return _text({"tag": _text(segment, "tag").strip()}, "tag")


def _text(record: dict[str, Any], key: str) -> str:
    value = record[key]
    if not isinstance(value, str) or not value:
        raise ValueError(f"{key!r} must be a string that is not empty")
    return value


@functools.lru_cache(maxsize=1 << 15)
def _values(known: Morphology, fields: tuple[str, ...]) -> dict[str, Any]:
    values = known._asdict() | {"features": parse_features(sorted_features(known.features))}
    return {name: values.get(name) for name in fields if name != TRANSLITERATED}


def _segments(token: Token, parts: Parts, fields: tuple[str, ...]) -> list[dict[str, Any]]:
    records = []
    start = token.start
    for part in parts:
        end = start + part.length
        text = token.text[start - token.start : end - token.start]
        records.append(
            {"text": text, "start": start, "end": end, "form": part.form, "tag": part.tag}
        )
        if fields:
            records[-1].update(_values(part.morphology or NO_MORPHOLOGY, fields))
        start = end
    return records


def _token(token: Token, fields: tuple[str, ...]) -> dict[str, Any]:
    segments = _segments(token, token.parts, fields)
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
            {"probability": round(probability, 4), "segments": _segments(token, parts, fields)}
            for parts, probability in token.ranked_parts
        ]
    return record


def to_line(record: object) -> str:
    line = _encode(record)
    for char, escape in _LINE_SEPARATORS.items():
        line = line.replace(char, escape)
    return line + "\n"


def _write(fields: tuple[str, ...], sentence: Sentence, universal: bool) -> str:
    tokens = [_token(token, fields) for token in sentence.tokens]
    place = {"text": sentence.text, "start": sentence.start, "end": sentence.end}
    record = place | {"tokens": tokens}
    if ENTITY in fields:
        add_entities(record, sentence)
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
