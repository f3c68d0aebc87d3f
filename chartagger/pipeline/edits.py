"""What a user has changed in one token of the model's output."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from chartagger.annotators.constraints import one_part
from chartagger.document import NO_MORPHOLOGY, Morphology, Part, Token
from chartagger.errors import RowError, unknown_name
from chartagger.formats.base import shown
from chartagger.formats.conllu_cells import to_cell
from chartagger.formats.edited import EditedToken
from chartagger.formats.fields import sorted_features
from chartagger.parts import spans_of
from chartagger.text.cutting import normal_lengths
from chartagger.text.headwords import lemma_of
from chartagger.text.normalize import normalize
from chartagger.text.tokens import find_tokens

# These may rightly be empty. A lemma or headword never is, so an empty one was just not given.
_OPTIONAL_FIELDS = ("root", "pattern", "gloss", "features")
_FEATURE = re.compile(r"[^=]+=[^=]+")


class SegmentEdit(NamedTuple):
    # With the cuts, form and tag that the user meant, and the morphology that the file gives.
    part: Part
    # The model's segment that has the same letters, if any.
    original: Part | None
    # The fields of morphology that the user changed. An empty value is one that was taken away.
    fields: dict[str, str]

    @property
    def is_changed(self) -> bool:
        return bool(self.fields) or self.original is None or self.original[:3] != self.part[:3]


def filled_fields(pairs: Iterable[tuple[EditedToken, Token]]) -> set[str]:
    """The fields in which an empty cell means "none", because the file mostly has them."""
    balance = dict.fromkeys(_OPTIONAL_FIELDS, 0)
    for row, token in pairs:
        for given, part in zip(row.parts, token.parts, strict=False):
            for name in balance:
                if _cell(part, name):
                    balance[name] += 1 if _cell(given, name) else -1
    return {name for name, lead in balance.items() if lead > 0}


def segment_edits(row: EditedToken, token: Token, filled: Collection[str]) -> list[SegmentEdit]:
    """Compare each segment of a row with `token`, which is the model's analysis.

    `filled` is the result of `filled_fields` for the whole file.
    """
    parts, by_span = row.parts, dict(zip(spans_of(token.parts), token.parts, strict=True))
    if not row.has_forms:
        uncut = token.parts if len(token.parts) == 1 else one_part(row.text, "")
        parts = (parts[0]._replace(form=uncut[0].form),)
    if [to_cell(part.form) for part in parts] == [to_cell(part.form) for part in token.parts]:
        # CoNLL-U records the forms alone, and its reader may place a cut otherwise.
        pairs = zip(parts, token.parts, strict=True)
        parts = tuple(Part(old.length, old.form, new.tag, new.morphology) for new, old in pairs)
    edits = []
    for part, (start, end) in zip(parts, spans_of(parts), strict=True):
        original = by_span.get((start, end))
        letters = normalize(row.text[start:end])
        if not original and letters and any(part.form == old.form for old in token.parts):
            # The row's text was changed and its form forgotten.
            part = part._replace(form=letters)
        has_same_tag = original is not None and original.tag == part.tag
        # A new row is usually a copy of an old one, whose cells say nothing of the new segment.
        originals = [original] if original else token.parts
        edits.append(
            SegmentEdit(
                part, original, _changed_fields(part, originals, filled if has_same_tag else ())
            )
        )
    return edits


def check_edits(name: str, row: EditedToken, edits: list[SegmentEdit], tags: Sequence[str]) -> None:
    """Raise if an edited row is invalid. `name` is the file's, and `tags` are the model's."""
    parts = tuple(edit.part for edit in edits)
    if len(find_tokens(row.text)) != 1 or len(row.text.split()) != 1:
        raise RowError(name, row.lines[0], f"{shown(row.text)} is not one token of a text")
    for line, edit, size in zip(row.lines, edits, normal_lengths(row.text, parts), strict=True):
        if edit.part.tag not in tags:
            raise RowError(name, line, str(unknown_name("tag", edit.part.tag, tags)))
        if len(parts) > 1 and not size:
            raise RowError(name, line, f"this segment of {shown(row.text)} has no letters")
        for feature in filter(None, edit.fields.get("features", "").split("|")):
            if not _FEATURE.fullmatch(feature):
                cause = f"expected a feature such as Number=Sing, got {shown(feature)}"
                raise RowError(name, line, cause)


def _cell(part: Part, name: str) -> str:
    """A field of the part's morphology, spelled so that it is the same from any file format."""
    morphology: Morphology = part.morphology or NO_MORPHOLOGY
    value = getattr(morphology, name)
    return to_cell(sorted_features(value) if name == "features" else value) if value else ""


def _changed_fields(
    part: Part, originals: Sequence[Part], filled: Collection[str]
) -> dict[str, str]:
    """The fields in which the part differs from all of the model's `originals`."""
    morphology, fields = part.morphology or NO_MORPHOLOGY, {}
    for name in ("lemma", "headword", *_OPTIONAL_FIELDS):
        value = _cell(part, name)
        before = [
            _cell(original, name) or _cell(original, "lemma") * (name == "headword")
            for original in originals
        ]
        if value not in before and (value or name in filled):
            fields[name] = getattr(morphology, name) or ""
    if morphology.headword and morphology.lemma == lemma_of(morphology.headword):
        fields.pop("lemma", None)  # a file without that column takes it from the headword
    if (lemma := fields.get("lemma")) and lemma_of(lemma) != lemma:
        fields = {"headword": lemma, **fields, "lemma": lemma_of(lemma)}
    if headword := fields.get("headword"):
        fields.setdefault("lemma", lemma_of(headword))
    return fields
