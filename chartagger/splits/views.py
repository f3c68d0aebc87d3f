"""Each split: which of a word's parts it joins, and which it cuts further."""

from __future__ import annotations

from itertools import pairwise, takewhile

from chartagger.parts import Part, Parts
from chartagger.splits.host_affixes import ENDING_TAG, endings, has_article
from chartagger.splits.recutting import with_function_word_recut
from chartagger.splits.restoring import with_host_restored, with_inner_object_cut
from chartagger.splits.roles import ARTICLE, Word, affix, host_text, length, letters, offset_after

# The conjunctions and the question particle.
_OUTERMOST = frozenset({"و", "ف", "أ"})
# Each of these is one word in UD's treebanks, but Farasa cuts off its preposition.
_FIXED_PHRASES = frozenset({"كذلك", "لذلك", "بذلك", "لأن"})


def word(whole: Word) -> Parts:
    """The whole token as one part."""
    return (_as_written(whole, 0),)


def ud(whole: Word) -> Parts:
    """The clitics apart, and the article and endings with the host, as in UD's treebanks."""
    base = _inflected(whole)
    if whole.article:
        base = base._replace(length=length(whole.article) + base.length, form=ARTICLE + base.form)
    return (*whole.proclitics, base, *whole.enclitics)


def d1(whole: Word) -> Parts:
    """Only the conjunctions and the question particle apart."""
    whole = with_function_word_recut(whole)
    return _cut_off(whole, tuple(takewhile(lambda part: part.form in _OUTERMOST, whole.proclitics)))


def d2(whole: Word) -> Parts:
    """All the proclitics apart, except for the article."""
    whole = with_function_word_recut(whole)
    return _cut_off(whole, whole.proclitics)


def atb(whole: Word) -> Parts:
    """All the clitics apart, except for the article, as in the Penn Arabic Treebank."""
    return ud(_in_treebank_spelling(whole))


def d3(whole: Word) -> Parts:
    """The pieces of `atb`, with the article apart too."""
    whole = _with_article_cut(_in_treebank_spelling(whole))
    return (*whole.proclitics, *whole.article, _inflected(whole), *whole.enclitics)


def stem(whole: Word) -> Parts:
    """The host of `d3` alone, as one part that covers the whole token."""
    host = _inflected(_with_article_cut(_in_treebank_spelling(whole)))
    return (host._replace(length=len(whole.text)),)


def farasa(whole: Word) -> Parts:
    """The clitics, the article and the endings apart, as Farasa cuts them."""
    whole = _with_article_cut(_with_phrase_cut(whole))
    base = (whole.host, *whole.endings) if whole.endings else _cut_at_endings(whole)
    return (*whole.proclitics, *whole.article, *base, *whole.enclitics)


def _as_written(whole: Word, start: int) -> Part:
    text = whole.text[start:]
    return whole.host._replace(length=len(text), form=letters(text) or whole.host.form)


def _cut_off(whole: Word, proclitics: Parts) -> Parts:
    """These proclitics, and then the rest of the word as one part."""
    parts = ud(whole)
    if len(parts) == len(proclitics) + 1:
        return parts
    rest = _as_written(whole, length(proclitics))
    if rest.form.startswith("ئ"):
        # Only the ل of لئلا puts its hamza on that seat.
        rest = rest._replace(form=whole.host.form[0] + rest.form[1:])
    return (*proclitics, rest)


def _inflected(whole: Word) -> Part:
    """The host with its endings, spelled as it is when no pronoun follows."""
    if not whole.endings:
        return whole.host
    parts = (whole.host, *whole.endings)
    form, last = "".join(part.form for part in parts), whole.endings[-1]
    if whole.enclitics and (last.form, last.tag) == ("ت", ENDING_TAG):
        form = form[:-1] + "ة"
    elif whole.enclitics and "".join(part.form for part in whole.endings) == "تمو":
        form = form[:-1]
    elif whole.enclitics and (last.form, last.tag) == ("و", "PRON"):
        form += "ا"
    return whole.host._replace(length=length(parts), form=form)


def _in_treebank_spelling(whole: Word) -> Word:
    """The word in the Penn Arabic Treebank's pieces, each spelled as it is alone."""
    return with_host_restored(with_inner_object_cut(with_function_word_recut(whole)))


def _with_phrase_cut(whole: Word) -> Word:
    host = whole.host
    if host.form not in _FIXED_PHRASES:
        return whole
    size = offset_after(host_text(whole), 1)
    return whole._replace(
        proclitics=(*whole.proclitics, affix(size, host.form[0], "ADP", host)),
        host=host._replace(length=host.length - size, form=host.form[1:]),
    )


def _with_article_cut(whole: Word) -> Word:
    host = whole.host
    if whole.article or not has_article(host, has_enclitic=bool(whole.enclitics)):
        return whole
    text, bare = host_text(whole), host.form.removeprefix(ARTICLE)
    # After ل the article loses its alef, and before another ل both of its letters.
    written = letters(text)
    count = 2 if not written.startswith("ل") else int(bare[0] != "ل" or written.startswith("لل"))
    size = offset_after(text, count)
    return whole._replace(
        article=(affix(size, ARTICLE, "DET", host),),
        host=host._replace(length=host.length - size, form=bare),
    )


def _cut_at_endings(whole: Word) -> Parts:
    host, text = whole.host, host_text(whole)
    host_endings, written = endings(host, host.form), letters(text)
    # Farasa keeps the writer's letters, wherever they stand one for one with the form's.
    keeps_letters = len(written) == len(host.form) or written + "ا" == host.form
    spelling = written if keeps_letters else host.form
    cuts = [len(host.form)]
    for form, _ in reversed(host_endings):
        cuts.insert(0, cuts[0] - len(form))
    if cuts[-2:-1] == [len(spelling)]:
        spelling = host.form  # the last ending is not written
    shift = len(written) - len(spelling)
    offsets = [*(offset_after(text, cut + shift) for cut in cuts[:-1]), len(text)]
    affixes = (
        affix(end - start, spelling[first:last], tag, host)
        for (_, tag), (first, last), (start, end) in zip(
            host_endings, pairwise(cuts), pairwise(offsets), strict=True
        )
    )
    return (host._replace(length=offsets[0], form=spelling[: cuts[0]]), *affixes)
