"""The ways in which one text reaches users, and how far each changes a tagger's analysis."""

from __future__ import annotations

import random
import re
import unicodedata
from collections.abc import Callable

from chartagger import Document, Sentence, Tagger
from chartagger.text.normalize import normalize

Respell = Callable[[str, random.Random], str]

_LETTER = "[\u0621-\u063a\u0641-\u064a]"
_PRESENTED = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFE80, 0xFEFD)}


def _after_letters(marks: str, share: float, follower: str = "") -> Respell:
    def respell(text: str, rng: random.Random) -> str:
        return re.sub(
            _LETTER + follower,
            lambda match: match[0] + rng.choice(marks) * (rng.random() < share),
            text,
        )

    return respell


def _stretch(text: str, rng: random.Random) -> str:
    long_vowel = f"(?<={_LETTER})(?<![اوي])[اوي](?![اوي])"
    return re.sub(long_vowel, lambda match: match[0] * rng.choice([1, 1, 3, 6]), text)


VARIANTS: dict[str, Respell] = {
    "a random diacritic on every letter": _after_letters("َُِّْ", 1),
    "a random diacritic on one letter in five": _after_letters("ًَُِّْ", 0.2),
    "presentation forms": lambda text, _: re.sub(
        "ل[اأإآ]|.", lambda match: _PRESENTED.get(match[0], match[0]), text
    ),
    "NFD": lambda text, _: unicodedata.normalize("NFD", text),
    "wasla and dagger alef": lambda text, _: re.sub(r"\bال", "ٱل", text).replace("هذ", "هٰذ"),
    "pause marks": lambda text, rng: re.sub(" ", lambda _: rng.choice([" ", " ", " ۚ ", "ۖ "]), text),
    "Persian letters": lambda text, _: text.translate(str.maketrans("كيى", "کیی")),
    "Arabic-Indic digits": lambda text, _: text.translate(
        str.maketrans("0123456789", "٠١٢٣٤۵۶۷۸۹")
    ),
    "tatweel": _after_letters("ـ", 0.3, f"(?={_LETTER})"),
    "invisible characters": _after_letters("\u200b\u200e\u200f\ufeff\u00ad", 0.2),
    "no-break spaces": lambda text, _: text.replace(" ", "\u00a0"),
    "stretched letters": _stretch,
    "attached punctuation": lambda text, _: re.sub(r" ([،؛:؟!.»)])(?!\.| ?\d)", r"\1", text),
}


def agreement(tagger: Tagger, corpus: Document, respell: Respell) -> float:
    """The percentage of words and numbers whose tags are those that the plain text gets."""
    rng = random.Random(0)
    plain = [sentence.text for sentence in corpus.sentences]

    def tags(texts: list[str]) -> list[list[str]]:
        tokens = (
            token for document in tagger.pipe(texts, one_sentence=True) for token in document.tokens
        )
        return [
            [part.tag for part in token.parts]
            for token in tokens
            if normalize(token.text)[:1].isalnum()
        ]

    pairs = list(zip(tags(plain), tags([respell(text, rng) for text in plain]), strict=True))
    return 100 * sum(one == other for one, other in pairs) / len(pairs)


def careless(corpus: Document) -> Document:
    """Every أ, إ and آ as ا, every ة as ه, and every final ي as ى."""

    def respell(word: str) -> str:
        return re.sub("ي$", "ى", word.translate(str.maketrans("أإآة", "اااه")))

    return Document.from_sentences(
        Sentence.from_parts((respell(token.text), token.parts) for token in sentence.tokens)
        for sentence in corpus.sentences
    )
