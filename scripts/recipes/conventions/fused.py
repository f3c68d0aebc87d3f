"""Cutting the function words that a teacher who has learned from news leaves whole."""

from __future__ import annotations

import functools
import itertools
import re

from chartagger import Document, Sentence, Token
from chartagger.document import UNTAGGED
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.readings import readings
from chartagger.text.normalize import normalize
from chartagger.training.examples import UNANALYSED
from scripts.recipes.conventions.treebank import OPEN_CLASSES, Treebank
from scripts.recipes.relabelling import Word, of_pieces

# The dictionary lists these with their ي, as words of their own.
_HOSTS = {"ADP": "ل ب من عن مع عند", "SCONJ": "أن إن ان كأن", "CCONJ": "لكن لأن لان"}
_TAG_OF = {host: tag for tag, hosts in _HOSTS.items() for host in hosts.split()}
# Careless writers spell على, إلى and لدى in the same way.
_IF_CAREFUL = dict.fromkeys(("عل", "إل", "لد"), "ADP")
_WITH_ME = re.compile("([وف]?)(ب(?=أن))?(.+)ي")
_SURE = 0.85


def cut_fused(document: Document, treebank: Treebank, *, careful: bool) -> Document:
    """Cut off the pronoun of words such as لي and أني, and the question prefix of أليس.

    `careful` says that the text's writers tell ي from ى.
    """

    def cut(token: Token, following: Token | None) -> Word:
        word, tag = normalize(token.text), token.parts[-1].tag
        governs = following is not None and following.text.startswith("ال")
        tags = _TAG_OF | _IF_CAREFUL if careful and not governs else _TAG_OF
        match = _WITH_ME.fullmatch(word)
        if match and match[3] in tags and tag not in (*OPEN_CLASSES, "PRON"):
            tagged = zip(match.groups(), ("CCONJ", "ADP", tags[match[3]]), strict=True)
            return of_pieces(*(pair for pair in tagged if pair[0]), ("ي", "PRON"))
        may_ask = word.startswith("أ") and not treebank.is_common(word) and word == token.text
        if may_ask and token.parts[0].length > 1 and (asked := _as_question(word)):
            return asked if tag == UNANALYSED or asked[1][1].tag == UNTAGGED else unchanged(token)
        return unchanged(token)

    def unchanged(token: Token) -> Word:
        return token.text, token.parts

    return Document.from_sentences(
        Sentence.from_parts(itertools.starmap(cut, itertools.zip_longest(tokens, tokens[1:])))
        for tokens in (sentence.tokens for sentence in document.sentences)
    )


@functools.cache
def _as_question(word: str) -> Word | None:
    """Cut off the question prefix أ if the dictionary is sure of it, or else return None.

    A function word after the prefix is left untagged.
    """
    ranked = readings(word, shipped_dictionary())
    asking = [(parts, probability) for parts, probability in ranked if parts[0].form == "أ"]
    if sum(probability for _, probability in asking) < _SURE or len(asking[0][0]) < 2:
        return None
    prefix, host, *rest = asking[0][0]
    is_open = host.tag in OPEN_CLASSES and not (host.morphology and host.morphology.lemma == "ليس")
    parts = prefix, host if is_open else host._replace(tag=UNTAGGED), *rest
    return word, tuple(part._replace(morphology=None) for part in parts)
