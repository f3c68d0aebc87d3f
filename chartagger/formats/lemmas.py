"""One sentence on each line, with one lemma for each token."""

from __future__ import annotations

import functools

from chartagger.document import NO_MORPHOLOGY, Parts, Sentence, host_index
from chartagger.formats.base import Writer
from chartagger.formats.escaping import escape_spaces


@functools.lru_cache(maxsize=1 << 15)
def _lemma(parts: Parts) -> str:
    host = parts[host_index(parts)]
    return escape_spaces((host.morphology or NO_MORPHOLOGY).lemma or host.form)


def _write(sentence: Sentence, universal: bool) -> str:
    return " ".join([_lemma(token.parts) for token in sentence.tokens]) + "\n"


WRITER = Writer(_write, one_line=True, shows_morphology=True, holds=frozenset({"lemma"}))
