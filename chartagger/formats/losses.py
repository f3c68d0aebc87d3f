"""Finding what a corpus holds that a format cannot, so that `convert` can report the loss."""

from __future__ import annotations

import functools

from chartagger.document import UNTAGGED, Parts, Sentence
from chartagger.formats.base import CUTS, ENTITY, SPELLING, TAGS, Writer
from chartagger.formats.fields import FIELDS, TRANSLITERATED, VOWELLED
from chartagger.text.cutting import join_forms
from chartagger.text.headwords import lemma_of


def lost(sentence: Sentence, writer: Writer) -> set[str]:
    """The names of what this sentence would lose if `writer` wrote it."""
    names = {ENTITY} if sentence.entity_spans and not writer.shows_entities else set()
    for token in sentence.tokens:
        names |= _lost_from_token(token.text, token.parts, writer.holds)
        if token.confidence is not None and not writer.shows_confidence:
            names.add("confidence")
        if token.ranked_parts and not writer.shows_nbest:
            names.add("nbest")
        if token.vowelled is not None and VOWELLED not in writer.holds:
            names.add(VOWELLED)
        if token.transliterated is not None and TRANSLITERATED not in writer.holds:
            names.add(TRANSLITERATED)
    return names


@functools.lru_cache(maxsize=1 << 15)
def _lost_from_token(text: str, parts: Parts, holds: frozenset[str]) -> frozenset[str]:
    names = {CUTS} if parts[1:] else set()
    tags = [part.tag for part in parts]
    if set(tags) != {UNTAGGED}:
        names.add(TAGS)
    forms = [part.form for part in parts]
    if SPELLING not in holds and join_forms(forms, tags if TAGS in holds else ()) != text:
        names.add(SPELLING)
    for morphology in filter(None, (part.morphology for part in parts)):
        filled_fields = {name for name in FIELDS if getattr(morphology, name)}
        # A lemma or a headword is not lost if the format holds the other, which gives it back.
        if morphology.headword == morphology.lemma and "lemma" in holds:
            filled_fields.discard("headword")
        if (
            morphology.headword
            and "headword" in holds
            and lemma_of(morphology.headword) == morphology.lemma
        ):
            filled_fields.discard("lemma")
        names |= filled_fields
    return frozenset(names - holds)
