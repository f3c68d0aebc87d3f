"""Repeat Hadni and others (2013): rules, HMM and hybrid on the Quran, four tags and one a word."""

from __future__ import annotations

import random

import chartagger
from chartagger import Document, Sentence, Token
from chartagger.document import Part, Parts
from chartagger.formats.tag_map import TagMap
from chartagger.text.normalize import normalize
from scripts import corpora
from scripts.docs.tables import publish
from scripts.experiments import trained

_SHARES = (30, 70, 80, 90)


def _whole(token: Token) -> tuple[str, Parts]:
    """The paper's corpus gives a word one tag, its stem's. Clitics are all particles."""
    word = normalize(token.text)
    return word, (
        Part(len(word), word, next((part.tag for part in token.parts if part.tag != "P"), "P")),
    )


def main() -> None:
    mapped = map(TagMap("quran-four").sentence, corpora.verses())
    verses = [Sentence.from_parts(map(_whole, verse.tokens)) for verse in mapped]
    # Every share is tested on the project's test verses, which none of them trains on.
    test = Document.from_sentences(verses[9::10])
    pool = [verse for number, verse in enumerate(verses, 1) if number % 10]
    random.Random(0).shuffle(pool)
    rows = []
    for share in _SHARES:
        train = Document.from_sentences(pool[: len(verses) * share // 100])
        taggers = [chartagger.train(train, kind=kind) for kind in ("rules", "hmm", "hybrid")]
        taggers.append(chartagger.load(trained(f"quran-four-{share}", train, epochs=6)))
        tagged = (
            taggers[0].tag_tokens([token.text for token in verse.tokens])
            for verse in test.sentences
        )
        silent = sum(taggers[0].explain(sentence).count(None) for sentence in tagged)
        scores = [chartagger.evaluate(test, tagger).tokens_right for tagger in taggers]
        rows.append([f"{share}%", *scores, 100 * silent / len(test.tokens)])
    publish(
        "hybrid",
        ["training", "rules", "HMM", "hybrid", "network", "no rule fired"],
        rows,
        models=[],
    )


if __name__ == "__main__":
    main()
