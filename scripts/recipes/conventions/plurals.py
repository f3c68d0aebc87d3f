"""Plurals in يات that stand for things, which the treebank tags as adjectives."""

from __future__ import annotations

from chartagger import Document, Sentence, Token
from scripts.recipes.relabelling import Word

_WOMEN = ("ات", "نساء", "نسوة", "هن", "كن")
_WORDS_BEFORE = 3


def as_nouns(document: Document) -> Document:
    """Retag an adjective in يات, such as ضروريات, as a noun unless it describes women."""

    def word(tokens: list[Token], at: int) -> Word:
        token, before = tokens[at], tokens[max(0, at - _WORDS_BEFORE) : at]
        follows_women = any(earlier.text.endswith(_WOMEN) for earlier in before)
        # After a conjunction it may as well continue a list of nouns.
        may_agree = token.parts[0].tag == "ADJ" and follows_women
        return token.text, tuple(
            part._replace(tag="NOUN")
            if part.tag == "ADJ" and part.form.endswith("يات") and not may_agree
            else part
            for part in token.parts
        )

    return Document.from_sentences(
        Sentence.from_parts(word(sentence.tokens, at) for at in range(len(sentence.tokens)))
        for sentence in document.sentences
    )
