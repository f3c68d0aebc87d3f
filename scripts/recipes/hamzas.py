"""Restoring the hamzas that a writer left out, from how Wikipedia spells each word."""

from __future__ import annotations

import re
from collections import Counter

from chartagger.text.decoding import read_lines
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize
from scripts import corpora


def with_spellings(table: FormTable) -> FormTable:
    """Add Wikipedia's usual spelling of each word that may be written without its hamza.

    PADT's forms have their hamza even where the text has none.
    """
    counts = Counter(word for line in read_lines(corpora.wikipedia()[0]) for word in line.split())
    spellings: dict[str, str] = {}
    for word, count in counts.most_common():
        bare = re.sub("^الل", "ال", word) if word.startswith("الل") else re.sub("[أإآ]", "ا", word)
        if count > max(2, counts[bare]) and word.isalpha() and normalize(word) == word:
            spellings.setdefault(bare, word)
    return FormTable(spellings | table.forms)
