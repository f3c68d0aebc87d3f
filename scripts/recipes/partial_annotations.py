"""Documents whose tokens say what is known of their lemmas, features and vowels."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable

import chartagger
from chartagger import Document, Sentence, Token
from chartagger.document import Morphology, Part, Parts, host_index, parse_features
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.fit import OPEN_TAGS
from chartagger.morphology.readings import readings
from chartagger.text.diacritics import without_marks
from chartagger.text.normalize import normalize
from chartagger.text.tokens import find_tokens
from chartagger.training.examples import UNANALYSED
from scripts import corpora
from scripts.recipes.conventions.treebank import NAME
from scripts.recipes.relabelling import left_open, map_tokens, of_pieces

_ONE_WORD_NAME = re.compile(r"([\u0621-\u0652]*)\[(?:PER|LOC) ([\u0621-\u0652]+)\]")
_CLITIC_TAGS = dict.fromkeys("وف", "CCONJ") | dict.fromkeys("بلك", "ADP")
# A word is a homograph if its second vowelling has this many tokens, and this share of them.
_LEAST_TOKENS, _LEAST_SHARE = 3, 0.03


def with_morphology_of(relabelled: Document, source: Document) -> Document:
    """A corpus that was given other tags, with what its `source` knows of each token's host."""
    sentences = []
    for sentence, original in zip(relabelled.sentences, source.sentences, strict=True):
        copy = Sentence.from_parts((token.text, token.parts) for token in sentence.tokens)
        if [token.text for token in copy.tokens] == [token.text for token in original.tokens]:
            for token, known in zip(copy.tokens, original.tokens, strict=True):
                token.parts = _on_host(token.parts, known.parts[host_index(known.parts)].morphology)
                token.vowelled = known.vowelled
        sentences.append(copy)
    return Document.from_sentences(sentences)


def _on_host(parts: Parts, morphology: Morphology | None) -> Parts:
    host = host_index(parts)
    return tuple(
        p._replace(morphology=morphology if n == host else None) for n, p in enumerate(parts)
    )


def _without_tags(document: Document, known: Callable[[Part], Morphology | None]) -> Document:
    """For a corpus in another scheme, of which only the hosts' morphology is of use."""

    def word(token: Token) -> tuple[str, Parts]:
        # These corpora write the article after ل in full.
        text = (
            re.sub("^([وف]?ل)ال(?=..)", r"\1ل", token.text) if len(token.parts) > 1 else token.text
        )
        return text, (
            Part(len(text), text, UNANALYSED, known(token.parts[host_index(token.parts)])),
        )

    return Document.from_sentences(
        Sentence.from_parts(map(word, s.tokens)) for s in document.sentences
    )


def iahlt() -> Document:
    """Lemmas alone. Non-commercial."""
    document = chartagger.read(corpora.path("iahlt/train.conllu.xz"))
    return _without_tags(document, lambda part: part.morphology if part.tag != "PRON" else None)


def pud(split: str) -> Document:
    """Lemmas, and the features for which PUD follows PADT's conventions."""

    def known(part: Part) -> Morphology | None:
        if not part.morphology or part.tag == "PRON":
            return None
        features = dict(parse_features(part.morphology.features))
        # It calls a construct definite, and gives a participle the features of a verb.
        if features.get("Definite") == "Def" and not part.form.startswith(("ال", "ل")):
            features["Definite"] = "Cons"
        if part.tag == NAME:
            features.pop("Definite", None)
        if part.tag not in ("VERB", "AUX"):
            features = {
                n: value for n, value in features.items() if n in ("Case", "Definite", "Number")
            }
        # Its names are mostly unvowelled, and spelled without their hamzas.
        headword = None if part.tag == NAME else part.morphology.headword
        return Morphology(headword=headword, features="|".join(map("=".join, features.items())))

    return _without_tags(corpora.pud(split), known)


def everyday(split: str, *, with_names: bool = True) -> Document:
    """The project's vowelled sentences, by default with a tag on each name of one word.

    Where such a word is no name it has the dictionary's class, or it would be learned as one.
    """
    lines, sentences = corpora.everyday_with_names(split), []
    all_names = {without_marks(name) for _, name in _ONE_WORD_NAME.findall("\n".join(lines))}
    for line in lines:
        marked = _ONE_WORD_NAME.findall(line) if with_names else []
        names = {before + name: normalize(before) for before, name in marked}
        text = corpora.NAME_BRACKETS.sub("", line)
        written = [text[start:end] for start, end in find_tokens(text)]
        plain = re.findall("[\u0621-\u0652]+", re.sub(r"\[.*?\]", " ", line)) if with_names else []
        namesakes = {word for word in plain if without_marks(word) in all_names} - names.keys()
        sentence = Sentence.from_parts(
            _as_listed(word) if word in namesakes else _word(word, names.get(word))
            for word in written
        )
        for token, word in zip(sentence.tokens, written, strict=True):
            token.vowelled = word
        sentences.append(sentence)
    return Document.from_sentences(sentences)


def _as_listed(vowelled: str) -> tuple[str, Parts]:
    """With the class of its likeliest reading that is no name, if that has no clitics."""
    found = (parts for parts, _ in readings(vowelled, shipped_dictionary()))
    parts = next((parts for parts in found if all(part.tag != NAME for part in parts)), ())
    is_open = len(parts) == 1 and parts[0].tag in OPEN_TAGS
    return of_pieces((without_marks(vowelled), parts[0].tag if is_open else UNANALYSED))


def _word(vowelled: str, clitics: str | None) -> tuple[str, Parts]:
    """`clitics` is None unless the word is a name."""
    word = without_marks(vowelled)
    if clitics is None or not set(clitics) <= _CLITIC_TAGS.keys():
        return of_pieces((word, UNANALYSED))
    return of_pieces(*((c, _CLITIC_TAGS[c]) for c in clitics), (word[len(clitics) :], NAME))


def without_homographs(labelled: Document, vowelled: Document) -> Document:
    """With no label on the words that `vowelled` reads in several ways, such as من and علي.

    A teacher that learned from newspapers gives them the reading that is usual there. The student
    learns them from vowelled text instead.
    """
    vowellings = defaultdict[str, Counter[str]](Counter)
    for token in vowelled.tokens:
        vowellings[token.text][re.sub("[\u064b-\u0652]+$", "", token.vowelled or "")] += 1

    def is_homograph(seen: Counter[str]) -> bool:
        second = sorted(seen.values())[-2] if len(seen) > 1 else 0
        return second >= max(_LEAST_TOKENS, _LEAST_SHARE * seen.total())

    words = {word for word, seen in vowellings.items() if is_homograph(seen)}
    words |= {conjunction + word for word in words for conjunction in "وف"}
    return map_tokens(
        labelled, lambda token: left_open(token) if token.text in words else token.parts
    )
