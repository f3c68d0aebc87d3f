"""What each condition of a `find` query asks of a segment.

The tests are partial functions and not closures, since they are pickled for worker processes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Set
from functools import lru_cache, partial

from chartagger.document import NO_MORPHOLOGY, Part, parse_features
from chartagger.morphology.dictionary import LONGEST_WORD, Dictionary
from chartagger.search.folding import guessed_term, normal_term, typed_term
from chartagger.search.syntax import has_wildcard
from chartagger.search.terms import lemma_term
from chartagger.text.normalize import DIACRITIC, is_plain

SegmentTest = Callable[[Part], bool]
TextTest = Callable[[str], bool]

_HAMZAS = str.maketrans("أإآؤئا", "ء" * 6, ".-_ـ")
_LETTER_WITH_MARKS = re.compile("([^\u064b-\u0652\u0670])([\u064b-\u0652\u0670]*)")


def segment_test(name: str, value: str, dictionary: Callable[[], Dictionary]) -> SegmentTest:
    """The test for `name=value`. The name may be any but `word`, which is about a whole token."""
    if name in ("lemma", "headword"):
        letters = normal_term(value)
        is_listed = is_plain(letters) and _is_listed_lemma(letters, dictionary())
        test = partial(_has_lemma, letters if is_listed else None, spelling_test(value))
        return partial(_has_headword, value, test) if DIACRITIC.search(value) else test
    if name == "root":
        return partial(_has_root, _wildcard_test(value, _root_letters))
    if name == "form":
        return partial(_has_form, spelling_test(value))
    if name == "gloss":
        return partial(_has_gloss, _wildcard_test(value, str.casefold))
    if name == "pattern":
        return partial(_has_pattern, value)
    if name == "tag":
        return partial(_has_tag, value.casefold())
    return partial(_has_feature, name, value.casefold())


def bare_word_test(word: str, terms: Set[str]) -> SegmentTest:
    """The test for a word that was typed without a name. `terms` are the word's query terms."""
    return partial(_has_term, guessed_term(word), terms)


def spelling_test(value: str) -> TextTest:
    """A test of spelling that ignores diacritics, case and the letters that writers confuse."""
    return _wildcard_test(value, typed_term)


def _wildcard_test(value: str, fold: Callable[[str], str]) -> TextTest:
    expression = re.escape(fold(value))
    if has_wildcard(value):
        # Which letter ends a word is not known beside a wildcard, so either of a pair will do.
        expression = re.sub("[ةه]", "[ةه]", expression)
        expression = re.sub(r"(\\\*)+", ".*", expression).replace(r"\?", ".")
    return partial(_fits, re.compile(expression), fold)


def _fits(expression: re.Pattern[str], fold: Callable[[str], str], text: str) -> bool:
    return bool(expression.fullmatch(fold(text)))


@lru_cache(1 << 13)
def _root_letters(root: str) -> str:
    """A root in one spelling, as sources differ in its hamza and in marks between its letters."""
    return normal_term(root.replace(" ", "").translate(_HAMZAS).replace("ى", "ي"))


def _is_listed_lemma(letters: str, dictionary: Dictionary) -> bool:
    stems = dictionary.look_up([letters]).stem.tolist() if len(letters) <= LONGEST_WORD else ()
    return any(dictionary.lexeme_of(stem).lemma == letters for stem in set(stems))


def _has_lemma(exact: str | None, loose: TextTest, part: Part) -> bool:
    """Whether the segment has the lemma that was typed.

    `exact` is that lemma if the dictionary has it. It must then match as typed, so that علي does
    not find على.
    """
    morphology = part.morphology or NO_MORPHOLOGY
    if exact and morphology.lemma and not morphology.guessed:
        return morphology.lemma == exact
    return loose(morphology.lemma or part.form)


def _has_headword(value: str, has_lemma: SegmentTest, part: Part) -> bool:
    headword = (part.morphology or NO_MORPHOLOGY).headword
    return has_lemma(part) and _has_marks(value, headword or "")


def _has_pattern(value: str, part: Part) -> bool:
    pattern = (part.morphology or NO_MORPHOLOGY).pattern or ""
    return normal_term(pattern) == normal_term(value) and _has_marks(value, pattern)


def _has_marks(typed: str, vowelled: str) -> bool:
    """Whether no typed vowel goes against another. Dictionaries leave different ones out."""
    pairs = zip(*map(_LETTER_WITH_MARKS.findall, (typed, vowelled)), strict=False)
    for (_, asked), (_, given) in pairs:
        if "\u0651" in asked and "\u0651" not in given:
            return False
        vowels = [marks.replace("\u0651", "").replace("\u0670", "") for marks in (asked, given)]
        if all(vowels) and vowels[0] != vowels[1]:
            return False
    return True


def _has_root(test: TextTest, part: Part) -> bool:
    return bool((root := (part.morphology or NO_MORPHOLOGY).root) and test(root))


def _has_form(test: TextTest, part: Part) -> bool:
    return test(part.form)


def _has_gloss(test: TextTest, part: Part) -> bool:
    return any(map(test, re.findall(r"[^\W_]+", (part.morphology or NO_MORPHOLOGY).gloss or "")))


def _has_tag(tag: str, part: Part) -> bool:
    return part.tag.casefold() == tag


def _has_feature(name: str, value: str, part: Part) -> bool:
    features = parse_features((part.morphology or NO_MORPHOLOGY).features)
    return value in features.get(name, "").casefold().split(",")


def _has_term(as_typed: str, terms: Set[str], part: Part) -> bool:
    """Whether the segment's term is among `terms`. Without a lemma, the typed form matches too."""
    term = lemma_term(part)
    return term in terms or (term == as_typed and not (part.morphology or NO_MORPHOLOGY).lemma)
