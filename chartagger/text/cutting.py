"""Cutting a token where its forms lie, and spelling a token from its forms.

A corpus gives the forms مدرسة and هم for the token مدرستهم, but does not say where the cut is.
`cut` finds it by edit distance, and `join_forms` goes the other way.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Sequence

from chartagger.document import UNTAGGED, Part, Parts
from chartagger.text.distance import prefix_distances
from chartagger.text.normalize import (
    normalize,
    normalize_with_origins,
    to_normal_lengths,
    to_written_lengths,
)

_ALIKE = str.maketrans("أإآؤئءةى", "ااااااتي")
# The exact search takes cubic time. Past this many steps, each piece is simply as long as its form.
_MAX_SEARCH_STEPS = 200_000

PRONOUN_SUFFIXES = frozenset(
    ["ه", "ها", "هم", "هما", "هن", "ك", "كم", "كما", "كن", "ي", "ني", "نا"]
)
_VERB_TAG = re.compile("V(?!OC$|N$)|AUX|[IPC]V|verb")
# Without tags, a verb is recognised by its spelling. This matches كتبوا and شاء, but not مستوا or
# بناء.
_LIKE_A_VERB = re.compile("(?!م.ت?وا$).{2,}وا|.اء")
# In a verbal noun such as التزام the ال is no article, since the root begins with ل. No such root
# goes on with ت, ر, ل or ن, so few words with an article look the same.
_NOT_AN_ARTICLE = re.compile("الت(?!جار|مام|فاح|واب)[^ترلنيا]ا[^يىة](?:ات)?ه?")
_BEFORE_PRONOUN = {"على": "علي", "إلى": "إلي", "الى": "الي", "لدى": "لدي"}
# These share their last letter with a pronoun that begins with it: من and نا make منا.
_MERGING = frozenset(["من", "عن", "في", *_BEFORE_PRONOUN.values()])
# In these pairs the first word loses its ن: من and ما make مما.
_ASSIMILATED = frozenset(
    [*itertools.product(("من", "عن"), ("ما", "من")), ("أن", "لا"), ("إن", "لا")]
)


def cut(word: str, forms: Sequence[str]) -> list[int]:
    """Lengths of the pieces of `word` with the least summed edit distance to the forms.

    A piece is empty only when the word has fewer characters than there are forms.
    """
    word = word.translate(_ALIKE)
    forms = [form.translate(_ALIKE) for form in forms]
    if "".join(forms) == word and all(forms):
        return [len(form) for form in forms]
    shortest = int(len(word) >= len(forms))
    if len(word) ** 2 * sum(len(form) + 1 for form in forms) > _MAX_SEARCH_STEPS:
        return _cut_by_length(len(word), forms, shortest)
    # For each place where the forms so far may end, the least cost and the lengths that give it.
    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}
    for form in forms:
        extended: dict[int, tuple[int, list[int]]] = {}
        for start, (cost, lengths) in best.items():
            distances = prefix_distances(word[start:], form)
            for length in range(shortest, len(distances)):
                total, end = cost + distances[length], start + length
                if end not in extended or total < extended[end][0]:
                    extended[end] = (total, [*lengths, length])
        best = extended
    return best[len(word)][1]


def _cut_by_length(remaining: int, forms: Sequence[str], shortest: int) -> list[int]:
    lengths = []
    for index, form in enumerate(forms[:-1]):
        spare = remaining - shortest * (len(forms) - index - 1)
        lengths.append(min(max(len(form), shortest), spare))
        remaining -= lengths[-1]
    return [*lengths, remaining]


@functools.lru_cache(maxsize=1 << 15)
def place_forms(text: str, forms: tuple[str, ...], tags: tuple[str, ...]) -> Parts:
    """The parts of a token as written, from the forms and tags that a corpus gives for it."""
    if len(forms) == 1:
        lengths = [len(text)]
    elif "".join(forms) == text:
        lengths = [len(form) for form in forms]
    else:
        word, origins = normalize_with_origins(text)
        normal_lengths = cut(word, [normalize(form) for form in forms])
        lengths = to_written_lengths(normal_lengths, origins, len(text))
    return tuple(map(Part, lengths, forms, tags))


def normal_lengths(text: str, parts: Parts) -> list[int]:
    """The length of each part in the token's normal spelling; 0 for one without letters."""
    word, origins = normalize_with_origins(text)
    lengths = to_normal_lengths([part.length for part in parts], origins)
    if all(part.length for part in parts) and len(set(origins)) == len(origins):
        return lengths
    # A cut may lie inside a ligature, where only the forms can place it.
    return cut(word, [normalize(part.form) for part in parts])


def join_forms(forms: Sequence[str], tags: Sequence[str] = ()) -> str:
    """Spell a token from its forms, for the formats that record nothing else."""
    spelled = list(forms)
    for index, (before, form) in enumerate(itertools.pairwise(forms)):
        if before == "ل" and _has_article(forms, tags, index + 1):
            # The article loses its alef, and its lam too where three would meet.
            spelled[index + 1] = form[2:] if "".join(forms[index + 1 :])[2:3] == "ل" else form[1:]
        elif (before, form) in _ASSIMILATED:
            spelled[index] = before[:-1]
        elif form in PRONOUN_SUFFIXES:
            verb = _is_verb(forms, tags, index) or form == "ني"
            spelled[index] = _before_pronoun(spelled[index], form, verb=verb)
        elif before.endswith("ة") and form.isalpha():
            spelled[index] = spelled[index][:-1] + "ت"
    return "".join(spelled)


def _is_verb(forms: Sequence[str], tags: Sequence[str], index: int) -> bool:
    if tags and tags[index] != UNTAGGED:
        return bool(_VERB_TAG.match(tags[index]))
    return bool(_LIKE_A_VERB.fullmatch(forms[index]))


def _has_article(forms: Sequence[str], tags: Sequence[str], index: int) -> bool:
    if not forms[index].startswith("ال"):
        return False
    # Neither a verb nor a word with a pronoun takes the article.
    pronouns = PRONOUN_SUFFIXES.intersection(forms[index + 1 :])
    # Where the article is cut off as such, a last ه is more likely a careless ة.
    has_pronoun = bool(pronouns - {"ه", "ي"} if forms[index] == "ال" else pronouns)
    is_verb = bool(tags and _VERB_TAG.match(tags[index]))
    return not (has_pronoun or is_verb or _NOT_AN_ARTICLE.fullmatch("".join(forms[index:])))


def _before_pronoun(form: str, pronoun: str, *, verb: bool) -> str:
    form = _BEFORE_PRONOUN.get(form, form)
    if form in _MERGING and form[-1] == pronoun[0]:
        return form[:-1]
    if form == "وا" or (verb and len(form) > 3 and form.endswith("وا")):
        return form[:-1]
    # A noun's hamza sits by its case, which forms do not record. The genitive is the commonest.
    if form.endswith("اء") and (pronoun == "ي" or not verb):
        return form[:-1] + "ئ"
    return form[:-1] + {"ة": "ت", "ى": "ا"}.get(form[-1:], form[-1:])
