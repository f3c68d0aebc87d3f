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
from scripts.recipes.relabelling import map_tokens, of_pieces, without_analysis

_ONE_WORD_NAME = re.compile(r"([\u0621-\u0652]*)\[(?:PER|LOC) ([\u0621-\u0652]+)\]")
_CLITIC_TAGS = dict.fromkeys("وف", "CCONJ") | dict.fromkeys("بلك", "ADP")
# A word is a homograph if its second vowelling has this many tokens, and this share of them.
_LEAST_TOKENS, _LEAST_SHARE = 3, 0.03


def with_morphology_of(relabelled: Document, source: Document) -> Document:
    """Copy each token's vowels and its host's morphology from `source` to a retagged version."""
    sentences = []
    for sentence, original in zip(relabelled.sentences, source.sentences, strict=True):
        copy = Sentence.from_parts((token.text, token.parts) for token in sentence.tokens)
        if [token.text for token in copy.tokens] == [token.text for token in original.tokens]:
            for token, annotated in zip(copy.tokens, original.tokens, strict=True):
                token.parts = _on_host(
                    token.parts, annotated.parts[host_index(annotated.parts)].morphology
                )
                token.vowelled = annotated.vowelled
        sentences.append(copy)
    return Document.from_sentences(sentences)


def _on_host(parts: Parts, morphology: Morphology | None) -> Parts:
    host = host_index(parts)
    return tuple(
        part._replace(morphology=morphology if place == host else None)
        for place, part in enumerate(parts)
    )


def _without_tags(
    document: Document, morphology_of: Callable[[Part], Morphology | None]
) -> Document:
    """Keep only the morphology of each token's host, for a corpus that is in another scheme."""

    def word(token: Token) -> tuple[str, Parts]:
        # These corpora write the article after ل in full.
        text = token.text
        if len(token.parts) > 1:
            text = re.sub("^([وف]?ل)ال(?=..)", r"\1ل", text)
        host = token.parts[host_index(token.parts)]
        return text, (Part(len(text), text, UNANALYSED, morphology_of(host)),)

    return Document.from_sentences(
        Sentence.from_parts(map(word, sentence.tokens)) for sentence in document.sentences
    )


def iahlt() -> Document:
    """Return the IAHLT treebank with its lemmas alone. Its licence is non-commercial."""
    document = chartagger.read(corpora.path("iahlt/train.conllu.xz"))
    return _without_tags(document, lambda part: part.morphology if part.tag != "PRON" else None)


def pud(split: str) -> Document:
    """Return PUD with its lemmas, and the features for which it follows PADT's conventions."""

    def morphology_of(part: Part) -> Morphology | None:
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
                name: value
                for name, value in features.items()
                if name in ("Case", "Definite", "Number")
            }
        # Its names are mostly unvowelled, and spelled without their hamzas.
        headword = None if part.tag == NAME else part.morphology.headword
        return Morphology(headword=headword, features="|".join(map("=".join, features.items())))

    return _without_tags(corpora.pud(split), morphology_of)


def everyday(split: str, *, with_names: bool = True) -> Document:
    """Return the project's vowelled sentences, by default with a tag on each name of one word.

    Where the same word is not a name it gets the dictionary's class. Otherwise its only tag would
    be PROPN, and a model would learn that it is always a name.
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
    """Tag a word with its likeliest class other than a name's, if that reading has no clitics."""
    ranked = (parts for parts, _ in readings(vowelled, shipped_dictionary()))
    parts = next((parts for parts in ranked if all(part.tag != NAME for part in parts)), ())
    is_open = len(parts) == 1 and parts[0].tag in OPEN_TAGS
    return of_pieces((without_marks(vowelled), parts[0].tag if is_open else UNANALYSED))


def _word(vowelled: str, clitics: str | None) -> tuple[str, Parts]:
    """Tag a name and its `clitics`. Any other word has None for them, and is left unanalysed."""
    word = without_marks(vowelled)
    if clitics is None or not set(clitics) <= _CLITIC_TAGS.keys():
        return of_pieces((word, UNANALYSED))
    return of_pieces(
        *((clitic, _CLITIC_TAGS[clitic]) for clitic in clitics), (word[len(clitics) :], NAME)
    )


def without_homographs(labelled: Document, vowelled: Document) -> Document:
    """Remove the labels of the words that `vowelled` reads in several ways, such as من and علي.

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
        labelled, lambda token: without_analysis(token) if token.text in words else token.parts
    )
