"""The one spelling of a search term, however its word was typed."""

from __future__ import annotations

import functools
import re
import unicodedata

from chartagger.splits.roles import ARTICLE
from chartagger.text.normalize import is_plain, normalize

_NUMBER_MARKS = str.maketrans("٫٬،٪", ".,,%")
_IN_THOUSANDS = re.compile(r"[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_LATIN_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")
# Writers confuse ه with ة, and ى with ي, at the end of a word. The commoner stands for both.
_LAST_LETTERS = {"ه": "ة", "ى": "ي"}
_BEFORE_A_BREAK = re.compile("[هى](?![ء-ي])")
# With fewer letters after it, ال is likelier a part of the name.
_SHORTEST_AFTER_ARTICLE = 3


def normal_term(text: str) -> str:
    """The text without diacritics, white space, case or accents, and with European digits."""
    normal = normalize(text)
    if is_plain(normal):
        return normal
    normal = normal.translate(_NUMBER_MARKS).replace("’", "'").casefold()
    if _IN_THOUSANDS.fullmatch(normal):
        return normal.replace(",", "")
    unaccented = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", normal))
    return unicodedata.normalize("NFC", unaccented)


@functools.lru_cache(1 << 15)
def listed_term(text: str) -> str:
    """The term for a lemma or a root from the dictionary.

    Its last letter is trusted and kept, so على and علي stay apart.
    """
    term = normal_term(text).replace("أ", "ا").replace("إ", "ا").replace("آ", "ا")
    # A hashtag or a mention is its own lemma, as it was typed.
    return term if term.isalpha() else _with_usual_endings(term)


def typed_term(text: str) -> str:
    """The term for letters as a writer typed them.

    Their last letter is not trusted, so مدرسه and مدرسة give the same term.
    """
    return _with_usual_endings(listed_term(text))


def guessed_term(text: str) -> str:
    """The term for a word that the dictionary lacks.

    The article is taken off here, since the guessed lemma of a name keeps it.
    """
    normal = normal_term(text)
    has_article = normal.startswith(ARTICLE) and len(normal[2:]) >= _SHORTEST_AFTER_ARTICLE
    return typed_term(normal[2:] if has_article else normal)


def stem_term(stem: str, lemma: str) -> str:
    """The term for a stem as a writer typed it.

    If the dictionary's `lemma` ends in ه or ى, that is kept, so وجه does not become وجة.
    """
    term, last = typed_term(stem).replace("ؤ", "ئ"), lemma[-1:]
    return term[:-1] + last if last in _LAST_LETTERS and term[-1:] == _LAST_LETTERS[last] else term


def _with_usual_endings(term: str) -> str:
    return _BEFORE_A_BREAK.sub(lambda letter: _LAST_LETTERS[letter[0]], term)
