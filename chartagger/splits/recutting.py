"""Cutting a function word where `function_words` says, whichever way the model has cut it."""

from __future__ import annotations

import functools
from collections import defaultdict
from itertools import accumulate, pairwise

from chartagger.parts import Morphology, Part, Parts, host_index
from chartagger.splits.function_words import FUNCTION_TAGS, SHADDA, Cut, Piece, cuts
from chartagger.splits.roles import Word, known_lemma, length, letters, offset_after

_WITHOUT_HAMZA = str.maketrans("أإ", "اا")
_PREPOSITIONS = frozenset("بلك")
_PROCLITICS = frozenset("أوف") | _PREPOSITIONS


def with_function_word_recut(word: Word) -> Word:
    parts = (*word.proclitics, *word.article, word.host, *word.endings, *word.enclitics)
    # The function word is what follows some of the proclitics, and the longest one wins.
    for first, part in enumerate(parts):
        before, given = parts[:first], parts[first:]
        text = word.text[length(before) :]
        if (cut := _find_cut(text, given)) and not _doubles_preposition(before, cut):
            pieces, place = _as_parts(text, cut, given), len(cut.proclitics)
            return Word(
                word.text, before + pieces[:place], (), pieces[place], (), pieces[place + 1 :]
            )
        if part.form not in _PROCLITICS:
            break
    return word


def _doubles_preposition(before: Parts, cut: Cut) -> bool:
    """Whether the cut puts two prepositions in a row, as ل+لي would for the dialects' للي."""
    first = (*cut.proclitics, cut.host)[0]
    return bool(before) and {before[-1].form, first.form} <= _PREPOSITIONS


@functools.cache
def _cuts_without_hamza() -> dict[str, list[Cut]]:
    """The cuts of the words that have a hamza, by their spelling without it.

    That spelling has more homographs, such as the pronoun اني, so each cut needs a tag.
    """
    by_bare_spelling = defaultdict(list)
    for spelling, cut in cuts().items():
        if (bare := _bare(spelling)) != spelling:
            tags = FUNCTION_TAGS if cut.tags is None else cut.tags
            by_bare_spelling[bare].append(cut._replace(tags=tags - {"PRON"}))
    return dict(by_bare_spelling)


def _bare(form: str) -> str:
    return form.translate(_WITHOUT_HAMZA)


def _find_cut(text: str, given: Parts) -> Cut | None:
    written = letters(text)
    last_letter = text[offset_after(text, len(written) - 1) :]
    for spelling in (written + SHADDA, written) if SHADDA in last_letter else (written,):
        if (cut := cuts().get(spelling)) and _applies(cut, given):
            return cut
        fitting = [cut for cut in _cuts_without_hamza().get(spelling, ()) if _applies(cut, given)]
        if fitting:
            # Only the analysis can tell أن from إن.
            named = [cut for cut in fitting if _is_named(cut.host.form, given)]
            unnamed_host = fitting[0].host._replace(form=_bare(fitting[0].host.form))
            return named[0] if named else fitting[0]._replace(host=unnamed_host)
    return None


def _is_named(form: str, given: Parts) -> bool:
    """Whether the given analysis has this form or lemma."""
    return any(form in part.form or form == known_lemma(part) for part in given)


def _applies(cut: Cut, given: Parts) -> bool:
    host = given[host_index(given)]
    forms = [_bare(piece.form) for piece in (*cut.proclitics, cut.host, *cut.enclitics)]
    if host.tag not in FUNCTION_TAGS:
        # The dictionary files عندما under the noun عند.
        lemma = known_lemma(host)
        has_host_lemma = lemma == cut.host.form and host.tag not in ("VERB", "V") and len(forms) > 1
        is_no_other_word = lemma is None or _bare(lemma) == "".join(forms)
        return has_host_lemma or (cut.tags is None and is_no_other_word)
    if cut.tags is None:
        return True
    if len(given) == 1:
        return host.tag in cut.tags
    # The question particle of أ+لا and أ+نا makes another word, and no cut of this one.
    return given[0].form != "أ" and (len(forms) > 1 or host.tag in cut.tags)


def _as_parts(text: str, cut: Cut, given: Parts) -> Parts:
    pieces = (*cut.proclitics, cut.host, *cut.enclitics)
    counts = accumulate(_letter_counts(_bare(letters(text)), cut)[:-1])
    offsets = [0, *(offset_after(text, count) for count in counts), len(text)]
    return tuple(
        _as_part(piece, given)._replace(length=end - start)
        for piece, (start, end) in zip(pieces, pairwise(offsets), strict=True)
    )


def _letter_counts(written: str, cut: Cut) -> list[int]:
    """How many of the written letters each piece has. A merged letter counts for the host."""
    counts = [len(piece.form) for piece in cut.proclitics]
    rest, host = written[sum(counts) :], _bare(cut.host.form)
    if not cut.enclitics:
        return [*counts, len(rest)]
    if rest.startswith(host) and rest != host:
        enclitic = len(rest) - len(host)
    else:
        enclitic = len(cut.enclitics[0].form) if rest.endswith(cut.enclitics[0].form) else 1
    return [*counts, len(rest) - enclitic, enclitic]


def _as_part(piece: Piece, given: Parts) -> Part:
    """A piece keeps the tag and the morphology of the part that stood for it, if one did."""
    for part in reversed(given):
        is_same_pronoun = piece.tag == part.tag == "PRON" and len(given) > 1
        if _bare(part.form) == _bare(piece.form) or is_same_pronoun:
            return part._replace(form=piece.form)
    host = given[host_index(given)]
    morphology = host.morphology
    if morphology and morphology.lemma != piece.form:
        morphology = Morphology(lemma=piece.form)
    return Part(0, piece.form, piece.tag or host.tag, morphology)
