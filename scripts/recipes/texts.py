"""The unlabelled texts that teachers label, as untagged sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator

from chartagger import Sentence
from chartagger.pipeline.runner import untagged_sentences
from chartagger.text.diacritics import without_marks
from chartagger.text.normalize import is_plain, normalize
from scripts import corpora, named_entities, vowelled
from scripts.recipes.teachers.distillation import sample

# The Quran's test verses are used for scoring, so quotations from it are left out.
_QUOTED_VERSE = re.compile(r"\{.*?\}|﴿.*?﴾")
# A sentence that shares this many words in a row with a held-out article is left out.
_SHARED_WORDS = 6


def encyclopedia(tokens: int = 300_000) -> list[Sentence]:
    return sample(corpora.wikipedia()[0], tokens)


def egyptian(tokens: int = 40_000) -> list[Sentence]:
    return sample(corpora.wikipedia()[1], tokens)


def dialects() -> list[Sentence]:
    """Levantine posts, tweets, translations and everyday sentences, all freely licensed."""
    posts = corpora.of_variety("shami/all.tsv.xz")
    tweets = corpora.of_variety("arsarcasm/train.tsv.xz")
    translations = corpora.of_variety("flores/train.tsv.xz")
    shares = (posts, 120_000), (tweets, 70_000), (translations, 40_000)
    short = corpora.of_variety("tatoeba/all.tsv") + corpora.maknuune_examples()
    sampled = [sentence for lines, tokens in shares for sentence in sample(lines, tokens)]
    return sampled + sample(map(without_marks, short), 60_000)


def with_names(tokens: int = 900_000) -> list[Sentence]:
    """Sample text with many names: Wikipedia, and standard tweets, which are more like news."""
    tweets = corpora.of_variety("arsarcasm/train.tsv.xz", standard=True)
    # AQMAR's articles are from Wikipedia, and the student must not meet those that score it.
    runs = {run for sentence in named_entities.held_out_articles() for run in _runs(sentence)}
    kept = [sentence for sentence in encyclopedia(tokens) if runs.isdisjoint(_runs(sentence))]
    return kept + sample(tweets, tokens // 10)


def _runs(sentence: Sentence) -> Iterator[tuple[str, ...]]:
    words = [word for token in sentence.tokens if is_plain(word := normalize(token.text))]
    return corpora.ngrams(words, _SHARED_WORDS)


def everyday() -> list[Sentence]:
    lines = dict.fromkeys(corpora.tatoeba())
    return [sentence for line in lines for sentence in untagged_sentences(line, 0, split=False)]


def classical(tokens: int = 80_000) -> list[Sentence]:
    """Sample fully vowelled classical prose and hadith, in equal shares."""
    prose = (
        _QUOTED_VERSE.sub("", line) for line in vowelled.without_verses(corpora.tashkeela("train"))
    )
    return sample(prose, tokens // 2) + hadith(tokens // 2)


def hadith(tokens: int = 40_000) -> list[Sentence]:
    """Sample fully vowelled hadith."""
    return sample((_QUOTED_VERSE.sub("", line) for line in vowelled.hadith()), tokens)
