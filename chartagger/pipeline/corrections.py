"""From a file of edited output to corrections, by comparing it with what the model gives."""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from chartagger.annotators.constraints import one_part
from chartagger.annotators.corrections.correction import CorrectedSegment, Correction, labels_of
from chartagger.annotators.corrections.matching import Corrections, Row, context_of, word_key
from chartagger.annotators.corrections.preferring import is_headword
from chartagger.annotators.corrections.proclitics import core_of, without_proclitics
from chartagger.annotators.disambiguation.disambiguator import has_chooser
from chartagger.document import NO_MORPHOLOGY, Morphology, Part, Sentence, Token, parse_features
from chartagger.errors import RowError
from chartagger.files import FilePath
from chartagger.formats.edited import EditedToken, read_edited
from chartagger.models.base import Search
from chartagger.morphology.isolated_hosts import Isolated, look_up_isolated
from chartagger.morphology.segments import lexeme_morphology
from chartagger.pipeline.edits import SegmentEdit, check_edits, filled_fields, segment_edits
from chartagger.pipeline.runner import Pipeline
from chartagger.progress import notify
from chartagger.tagsets import to_universal
from chartagger.text.cutting import normal_lengths
from chartagger.text.decoding import file_or_lines
from chartagger.text.diacritics import SHADDA
from chartagger.text.normalize import normalize

# A word keeps its lemma if its tag is corrected from one of these to another.
_NOMINAL_TAGS = frozenset({"NOUN", "PROPN", "ADJ", "ADV", "NUM", "X"})
_LEXEME_FIELDS = ("lemma", "headword", "root", "pattern", "gloss")
# Settling one feature can make another candidate win, whose other features then need settling.
_ROUNDS = 3
# If more than this share of a file's tokens differ, it is probably another model's output. A short
# file is not judged so.
_WARNING_SHARE, _FEWEST_TOKENS_TO_WARN = 0.3, 100


@dataclass
class _EditedWord:
    """A token that differs from the model's."""

    original: Token
    segments: list[SegmentEdit]
    correction: Correction


def read_corrections(source: FilePath | Iterable[str], pipeline: Pipeline) -> Corrections:
    """Read a file, or its lines. `pipeline` has all the user's settings but the corrections."""
    name, lines = file_or_lines(source, "corrections")
    rows = read_edited(name, lines)
    vowelled = next((row for sentence in rows for row in sentence if row.vowelled), None)
    if vowelled and not pipeline.bundle.uses_dictionary:
        raise RowError(name, vowelled.lines[0], "this model is not for Arabic, and gives no vowels")
    pipeline, sentences = _tag_again(rows, pipeline, has_vowels=vowelled is not None)
    filled = filled_fields(_pairs(rows, sentences))
    run_together = pipeline.retokenizer.run_together(
        {row.text for tokens in rows for row in tokens}
    )
    edited: list[dict[int, _EditedWord]] = [{} for _ in rows]
    for by_place, sentence_rows, sentence in zip(edited, rows, sentences, strict=True):
        for place, (row, token) in enumerate(zip(sentence_rows, sentence.tokens, strict=True)):
            edits = segment_edits(row, token, filled)
            vowels = labels_of(row.vowelled) if _has_other_vowels(row, token) else b""
            if vowels or row.text in run_together or any(edit.is_changed for edit in edits):
                check_edits(name, row, edits, pipeline.bundle.tags)
                by_place[place] = _EditedWord(token, edits, _from_edits(row.text, edits, vowels))
    count, total = sum(map(len, edited)), sum(map(len, rows))
    if total >= _FEWEST_TOKENS_TO_WARN and count > _WARNING_SHARE * total:
        notify(
            f"{name}: {count:,} of its {total:,} tokens differ from the model's, and all count as "
            "corrections; was it made with another --model, or with --split?"
        )
    _complete_corrections(
        [pair for pair in zip(sentences, edited, strict=True) if pair[1]], pipeline
    )
    return _indexed(sentences, edited)


def _pairs(
    rows: list[list[EditedToken]], sentences: list[Sentence]
) -> Iterator[tuple[EditedToken, Token]]:
    tokens = (token for sentence in sentences for token in sentence.tokens)
    return zip(itertools.chain.from_iterable(rows), tokens, strict=True)


def _has_other_vowels(row: EditedToken, token: Token) -> bool:
    if not row.vowelled or row.vowelled == token.vowelled:
        return False
    labels = labels_of(row.vowelled)
    return len(labels) == len(normalize(row.text)) and labels != labels_of(token.vowelled or "")


def _tag_again(
    rows: list[list[EditedToken]], pipeline: Pipeline, *, has_vowels: bool
) -> tuple[Pipeline, list[Sentence]]:
    """The model's analysis of the file's sentences, with vowel endings if the file has them."""
    vowels = has_vowels or (pipeline.bundle.uses_dictionary and has_chooser(pipeline.bundle))
    search = Search(pipeline.search.beam, confidence=False, repeatable=True, vowels=vowels)
    attempts = []
    for endings in (True, False):
        tagger = pipeline.with_entities(False, replace(search, endings=endings))
        sentences = [Sentence.from_parts((row.text, ()) for row in tokens) for tokens in rows]
        tagger.tag(sentences)
        differing = sum(itertools.starmap(_has_other_vowels, _pairs(rows, sentences)))
        attempts.append((differing, tagger, sentences))
        if not differing:
            break
    return min(attempts, key=lambda attempt: attempt[0])[1:]


def _from_edits(text: str, edits: list[SegmentEdit], vowels: bytes) -> Correction:
    """A first correction: the cuts, forms, tags and vowels, and the host's lemma if known."""
    parts = tuple(edit.part for edit in edits)
    is_plain = len(parts) == 1 and parts[0].form == one_part(text, "")[0].form
    segments = tuple(
        CorrectedSegment(size, None if is_plain else part.form, part.tag)
        for size, part in zip(normal_lengths(text, parts), parts, strict=True)
    )
    correction = Correction(segments, vowels=vowels)
    host = edits[correction.host]
    if "lemma" in host.fields:
        return correction._replace(lemma=host.fields["lemma"], headword=host.fields.get("headword"))
    if not vowels and (kept := _kept_lexeme(host)):
        return correction._replace(lemma=kept.lemma, headword=kept.headword)
    return correction


def _kept_lexeme(edit: SegmentEdit) -> Morphology | None:
    """The model's lexeme, if the row shows it and the row's other edits leave it possible."""
    part, original = edit.part, edit.original
    if not original or original.form != part.form or not (part.morphology or NO_MORPHOLOGY).lemma:
        return None
    tags = {to_universal(original.tag), to_universal(part.tag)}
    return original.morphology if original.tag == part.tag or tags <= _NOMINAL_TAGS else None


def _complete_corrections(
    edited: list[tuple[Sentence, dict[int, _EditedWord]]], pipeline: Pipeline
) -> None:
    """Apply each correction to its sentence, and add whatever the result still gets wrong.

    The first round adds lexemes, and the later ones features and endings. A case or an ending that
    already follows from a corrected tag is never added, so it can vary from sentence to sentence.
    """
    for round_number in range(_ROUNDS):
        assigned = [
            (
                replace(sentence, tokens=[replace(token) for token in sentence.tokens]),
                {place: word.correction for place, word in by_place.items()},
            )
            for sentence, by_place in edited
        ]
        pipeline.corrector.apply(assigned)
        for (sentence, _), (_, by_place) in zip(assigned, edited, strict=True):
            for place, word in by_place.items():
                if round_number:
                    word.correction = _with_inflection(word, sentence.tokens[place])
                else:
                    word.correction = _with_lexemes(word, sentence.tokens[place], pipeline)


def _with_lexemes(word: _EditedWord, corrected: Token, pipeline: Pipeline) -> Correction:
    """The word's correction with its lexemes. `corrected` is what the correction gives so far."""
    correction, segments = word.correction, []
    rows = zip(correction.segments, word.segments, corrected.parts, strict=True)
    for place, (segment, edit, part) in enumerate(rows):
        is_host = place == correction.host
        if edit.fields or (is_host and (correction.lemma or correction.vowels)):
            kept = None if is_host and correction.vowels else _kept_lexeme(edit)
            lexeme = _lexeme(edit.fields, kept, part, pipeline)
            segment = segment._replace(lexeme=lexeme)
            if is_host:
                correction = correction._replace(lemma=lexeme.lemma, headword=lexeme.headword)
        segments.append(segment)
    return correction._replace(segments=tuple(segments))


def _lexeme(
    fields: Mapping[str, str], kept: Morphology | None, corrected: Part, pipeline: Pipeline
) -> Morphology:
    """The edited fields, and for the others those of the dictionary's entry for the lemma."""
    chosen = corrected.morphology or NO_MORPHOLOGY
    lexeme = kept or chosen
    if lemma := fields.get("lemma"):
        entries = [chosen] * (chosen.lemma == lemma) + _dictionary_entries(
            lemma, corrected.tag, pipeline
        )
        typed = fields.get("headword", lemma)
        alike = (listed for listed in entries if is_headword(typed, listed.headword or ""))
        # An entry of the same letters with other vowels shares at most its root.
        root = entries[0].root if entries else None
        lexeme = next(alike, Morphology(lemma, lemma, root))._replace(guessed=False)
        if lemma != corrected.form:
            lexeme = lexeme._replace(
                prefix_length=chosen.prefix_length, suffix_length=chosen.suffix_length
            )
    edited: dict[str, Any] = {
        name: fields[name] or None for name in _LEXEME_FIELDS if name in fields
    }
    return lexeme._replace(features="", **edited)


def _dictionary_entries(lemma: str, tag: str, pipeline: Pipeline) -> list[Morphology]:
    if not pipeline.bundle.uses_dictionary:
        return []
    dictionary = pipeline.dictionary()
    (cells,) = look_up_isolated(dictionary, [Isolated("", normalize(lemma), "", tag)])
    lexemes = (dictionary.lexeme_of(stem) for _, stem, _ in cells)
    return [lexeme_morphology(lexeme, "") for lexeme in lexemes if lexeme.lemma == lemma]


def _with_inflection(word: _EditedWord, corrected: Token) -> Correction:
    """The word's correction with the features and the ending that `corrected` still has wrong."""
    correction, segments = word.correction, []
    for segment, edit, part in zip(
        correction.segments, word.segments, corrected.parts, strict=True
    ):
        if "features" in edit.fields:
            wanted = parse_features(edit.fields["features"])
            current = parse_features((part.morphology or NO_MORPHOLOGY).features)
            wrong = sorted({name for name, _ in wanted.items() ^ current.items()})
            features = dict(segment.features) | {name: wanted.get(name, "") for name in wrong}
            segment = segment._replace(features=tuple(features.items()))
        segments.append(segment)
    labels, end = (
        labels_of(corrected.vowelled or ""),
        correction.ending_start(normalize(corrected.text)),
    )
    endings = ([label % SHADDA for label in side[end:]] for side in (labels, correction.vowels))
    has_ending = correction.has_ending or (
        bool(correction.vowels) and next(endings) != next(endings)
    )
    # Guessed vowels may be wrong, and would then stop the correction from matching the same name
    # where a text has it rightly vowelled.
    is_known = correction.vowels or not corrected.host.guessed
    marks = labels if labels and is_known else labels_of(corrected.text)
    return correction._replace(segments=tuple(segments), has_ending=has_ending, marks=marks)


def _indexed(sentences: list[Sentence], edited: list[dict[int, _EditedWord]]) -> Corrections:
    """Every occurrence of each corrected word, by its spelling with and without proclitics."""
    changes = [change for by_place in edited for change in by_place.values()]
    words = {word_key(change.original.text) for change in changes}
    core = functools.cache(core_of)
    cores = {
        core(change.original.text, change.original.parts).word
        for change in changes
        if _core_correction(change)
    }
    by_word, by_core = defaultdict(list), defaultdict(list)
    for sentence, by_place in zip(sentences, edited, strict=True):
        for place, token in enumerate(sentence.tokens):
            change = by_place.get(place)
            if (word := word_key(token.text)) in words:
                correction = change.correction if change else None
                by_word[word].append(Row(context_of(sentence.tokens, place), correction))
            if (word := core(token.text, token.parts).word) in cores:
                correction = _core_correction(change) if change else None
                by_core[word].append(Row(context_of(sentence.tokens, place), correction))
    return Corrections(dict(by_word), dict(by_core))


def _core_correction(word: _EditedWord) -> Correction | None:
    """What a correction says of the word without its proclitics, unless it is about those."""
    core = core_of(word.original.text, word.original.parts)
    count, parts = len(core.proclitics), tuple(edit.part for edit in word.segments)
    corrected = core_of(word.original.text, parts)
    if not core.word or (len(corrected.proclitics), corrected.lost) != (count, core.lost):
        return None
    end = word.correction.ending_start(normalize(word.original.text))
    inner_vowels = word.correction.vowels[count:end]
    if not any(edit.is_changed for edit in word.segments[count:]) and (
        not inner_vowels or inner_vowels == labels_of(word.original.vowelled or "")[count:end]
    ):
        return None
    return without_proclitics(word.correction, core)
