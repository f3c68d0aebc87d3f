"""Score doubt, pronunciation and speed, and rewrite their tables in the docs."""

from __future__ import annotations

import argparse
import functools
import re
import time
import zlib
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import chartagger
from chartagger.document import Token
from chartagger.evaluation.scores import percent
from chartagger.formats.fields import SCHEMES
from chartagger.morphology.additions import dictionary_with
from chartagger.speech.transliteration import forget_words
from chartagger.speech.unsure_vowels import doubts_ending, doubts_word
from chartagger.text.decoding import read_lines
from scripts import corpora, treebank_morphology
from scripts.benchmarks.vowels import WORD, bare, is_right, wild_rows
from scripts.docs.tables import publish

_SHARES = (100, 90, 80, 70, 50)
_THRESHOLDS = (0.5, 0.7, 0.8, 0.9, 0.95)
_TIMED_WORDS = 30_000


class Judged(NamedTuple):
    token: Token
    is_right: bool


def _judge_lines(tagger: chartagger.Tagger, gold: list[str]) -> list[Judged]:
    """Each word that has a mark in gold, restored from text without any."""
    judged = []
    for line, document in zip(gold, tagger.pipe(map(bare, gold)), strict=True):
        tokens = {token.start: token for token in document.tokens}
        words, places = WORD.findall(line), WORD.finditer(document.text)
        for word, place, following in zip(words, places, [*words[1:], ""], strict=True):
            token = tokens.get(place.start())
            if token and token.text == place[0] != word and token.vowel_confidence is not None:
                right = is_right(word, token.vowelled or "", token.text, following)
                judged.append(Judged(token, right))
    return judged


def _judge_wild_text(tagger: chartagger.Tagger) -> list[Judged]:
    rows, judged = wild_rows(), []
    contexts = [[" ".join(bare(cell).split()) for cell in (row[3], row[2], row[1])] for row in rows]
    documents = tagger.pipe(map(" ".join, contexts))
    for row, (before, word, after), document in zip(rows, contexts, documents, strict=True):
        for token in document.tokens:
            if token.start == len(before) + 1 and token.text == word and token.vowel_confidence:
                judged.append(Judged(token, is_right(row[4], token.vowelled or "", word, after)))
    return judged


def doubt() -> None:
    tagger = chartagger.load(vowels=True, entities=False)
    news = [
        " ".join(token.vowelled or token.text for token in sentence.tokens)
        for sentence in treebank_morphology.with_vowels("morph-dev").sentences
    ]
    texts = {
        "everyday": _judge_lines(tagger, corpora.everyday_vowelled("dev")),
        "six genres": _judge_wild_text(tagger),
        "news": _judge_lines(tagger, news),
    }
    for judged in texts.values():
        judged.sort(key=lambda word: -(word.token.vowel_confidence or 0))
    publish(
        "errors by share",
        ["text", "words", *(f"surest {share}%" for share in _SHARES)],
        [
            [
                name,
                len(judged),
                *(_wrong(judged[: len(judged) * share // 100]) for share in _SHARES),
            ]
            for name, judged in texts.items()
        ],
        models=["msa"],
    )
    rows = []
    for threshold in _THRESHOLDS:
        words = texts["everyday"]
        kept = [word for word in words if not doubts_ending(word.token, threshold)]
        left_bare = percent(doubts_word(word.token, threshold) for word in words)
        rows.append([str(threshold), 100 * len(kept) / len(words), _wrong(kept), left_bare])
    columns = ["`min_confidence`", "fully vowelled", "wrong among those", "left wholly bare"]
    publish("errors by threshold", columns, rows, models=["msa"])


def _wrong(judged: list[Judged]) -> float | None:
    return percent(not word.is_right for word in judged)


def pronunciations(half: str) -> dict[str, list[str]]:
    """The standard words of the dictionary that WikiPron has, in the `dev` or the `test` half."""
    listed = defaultdict(list)
    for line in read_lines(corpora.path("wikipron/ara.tsv.xz")):
        word, _, phones = line.partition("\t")
        if zlib.crc32(word.encode()) % 2 == (half == "test"):
            listed[word].append(phones)
    words = list(listed)
    found = dictionary_with([]).look_up(words, dialects=False)
    known = sorted(set(found.word[found.misspelling == 0].tolist()))
    return {words[number]: listed[words[number]] for number in known}


def _without_notation(phones: str) -> str:
    return re.sub("^ʔ|[aiu]$", "", re.sub("[ \u0361‿]", "", phones).replace("ɫ", "l"))


def _with_long_nisba(phones: str) -> str:
    return re.sub("ijj$", "iː", _without_notation(phones))


def pronounced(half: str) -> list[tuple[str, str, list[str], bool]]:
    """Each word, our pronunciation, the listed ones, and whether ours is among them."""
    listed = pronunciations(half)
    ours = chartagger.load().transliterate("\n\n".join(listed), "ipa").split("\n\n")
    return [
        (word, found, gold, _without_notation(found) in map(_without_notation, gold))
        for (word, gold), found in zip(listed.items(), ours, strict=True)
    ]


def pronunciation() -> None:
    rows = []
    for half in ("dev", "test"):
        results = pronounced(half)
        alike = percent(
            _with_long_nisba(found) in map(_with_long_nisba, gold) for _, found, gold, _ in results
        )
        rows.append([half, len(results), percent(right for *_, right in results), alike])
    publish(
        "wikipron",
        ["half", "words", "match a listed pronunciation, %", "with ijj as iː"],
        rows,
        models=["msa"],
    )


def _prose() -> list[str]:
    """A text to warm up on, and another to time."""
    texts, lines = [], read_lines(corpora.wikipedia()[0])
    for wanted in (_TIMED_WORDS // 10, _TIMED_WORDS):
        paragraphs, words = [], 0
        while words < wanted:
            paragraphs.append(next(lines))
            words += len(paragraphs[-1].split())
        texts.append("\n\n".join(paragraphs))
    return texts


def speed(runs: int) -> None:
    warm_up, text = _prose()

    def seconds(method: Callable[[chartagger.Tagger, str], str]) -> float:
        tagger = chartagger.load()
        forget_words()
        method(tagger, warm_up)
        start = time.process_time()
        method(tagger, text)
        return time.process_time() - start

    methods: dict[str, Callable[..., str]] = {"`diacritize`": chartagger.Tagger.diacritize}
    for scheme in SCHEMES:
        methods[f"`{scheme}`"] = functools.partial(chartagger.Tagger.transliterate, scheme=scheme)
    times = [[seconds(method) for method in methods.values()] for _ in range(runs)]
    best = [min(column) for column in zip(*times, strict=True)]
    rows = [[name, 100 * best[0] / seconds] for name, seconds in zip(methods, best, strict=True)]
    publish(
        "transliteration speed", ["", "speed, as % of `diacritize`'s"], rows[1:], models=["msa"]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("doubt", "ipa", "speed"), help="measure this alone")
    parser.add_argument("--runs", type=int, default=3, help="the speed is the best of so many")
    options = parser.parse_args()
    timed = functools.partial(speed, options.runs)
    parts: dict[str, Callable[[], None]] = {"doubt": doubt, "ipa": pronunciation, "speed": timed}
    for name, measure in parts.items():
        if options.only in (None, name):
            measure()


if __name__ == "__main__":
    main()
