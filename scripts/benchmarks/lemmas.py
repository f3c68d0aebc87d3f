"""Score lemmas, roots and features, and rewrite their tables in docs/morphology.md."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import chartagger
from chartagger import Document, Segment, Tagger, Token
from chartagger.evaluation.scores import percent
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.letters import ARABIC_WORD
from chartagger.morphology.spelling import from_written, lookup_key
from chartagger.text.normalize import normalize
from scripts import corpora
from scripts.docs import headline
from scripts.docs.headline import UD_MODELS
from scripts.docs.tables import publish

FEATURES = ("Aspect", "Case", "Definite", "Gender", "Mood", "Number", "Person", "Voice")
CONTENT_CLASSES = {"noun": "NOUN", "verb": "VERB", "adj": "ADJ"}
DIALECT_CORPORA = {"gumar": "Gulf novels (Gumar)", "curras": "Palestinian text (Curras)"}


class EssayWord(NamedTuple):
    """A word of ZAEBUC, and the token that a tagger made of it."""

    lemma: str
    word_class: str
    token: Token


class Lemmatised(NamedTuple):
    """A word of ZAEBUC, with its gold headword and the one that a system found."""

    text: str
    word_class: str
    gold: str
    found: str


def bare(lemma: str) -> str:
    """Without diacritics, and without the hamza of an alef."""
    return re.sub("[أإآ]", "ا", normalize(lemma))


def vowelled(headword: str) -> str:
    """Without sukun, a fatha before alef, the vowel of a joining alef, or a final vowel."""
    plain = from_written(headword).replace("o", "").replace("{", "A")
    return re.sub("a(?=[AY`])|(?<=^A)[iu]|[aiu]$", "", plain)


def essays(tagger: Tagger) -> list[EssayWord]:
    return [
        EssayWord(row["gold_lex"], row["gold_pos"], token)
        for rows in corpora.zaebuc()
        for row, token in zip(
            rows, tagger.tag_tokens([row["word"] for row in rows]).tokens, strict=True
        )
    ]


def lemma_scores(pairs: list[tuple[str, str]]) -> tuple[float | None, float | None]:
    """Bare and vowelled, for each (gold headword, headword found)."""
    return (
        percent(bare(gold) == bare(found) for gold, found in pairs),
        percent(vowelled(gold) == vowelled(found) for gold, found in pairs),
    )


def beside_gold(gold: Document, tagger: Tagger) -> Iterator[tuple[Segment, Segment | None]]:
    """Each gold segment that has a lemma, and the tagger's segment in the same place, if any."""
    for sentence in gold.sentences:
        found = tagger.tag(sentence.text, one_sentence=True).segments
        by_place = {
            (segment.start + sentence.start, segment.end + sentence.start): segment
            for segment in found
        }
        yield from (
            (segment, by_place.get((segment.start, segment.end)))
            for segment in sentence.segments
            if segment.lemma
        )


def same_root(gold: Segment, found: Segment | None) -> bool:
    """و and ي are alike, as are the seats of the hamza."""

    def spelling(segment: Segment | None) -> str:
        return ((segment and segment.root) or "").replace("أ", "ء").replace("ي", "و")

    return spelling(found) == spelling(gold)


def _scored_features(segment: Segment) -> set[tuple[str, str]]:
    return {(name, value) for name, value in segment.features.items() if name in FEATURES}


def has_gold_features(gold: Segment, found: Segment | None) -> bool:
    """Whether every gold feature was found. A feature that gold lacks is not held against it."""
    return found is not None and _scored_features(gold) <= _scored_features(found)


def has_same_features(gold: Segment, found: Segment | None) -> bool:
    return found is not None and _scored_features(gold) == _scored_features(found)


def has_same_features_but_for_noun_gender(gold: Segment, found: Segment | None) -> bool:
    """The treebank never marks a noun's gender, so there is nothing to compare that with."""
    if found is None or gold.tag != "NOUN":
        return has_same_features(gold, found)
    return _scored_features(gold) == {
        (name, value) for name, value in _scored_features(found) if name != "Gender"
    }


def _farahidi() -> list[Lemmatised]:
    from farahidi import Disambiguator

    choose = Disambiguator().disambiguate
    return [
        Lemmatised(row["word"], row["gold_pos"], row["gold_lex"], found.lemma)
        for rows in corpora.zaebuc()
        for row, found in zip(rows, choose([row["word"] for row in rows]), strict=True)
    ]


def _lemmatised(tagger: Tagger) -> list[Lemmatised]:
    return [
        Lemmatised(word.token.text, word.word_class, word.lemma, word.token.host.headword or "")
        for word in essays(tagger)
    ]


def _content_scores(words: list[Lemmatised]) -> tuple[float | None, float | None]:
    return lemma_scores(
        [(word.gold, word.found) for word in words if word.word_class in CONTENT_CLASSES]
    )


def _all_word_scores(words: list[Lemmatised]) -> tuple[float | None, float | None]:
    return lemma_scores([(word.gold, word.found) for word in words if _is_word(word.text)])


def _is_word(text: str) -> bool:
    """Punctuation and digits are their own lemmas, and would flatter every system."""
    return bool(ARABIC_WORD.fullmatch(normalize(text)))


def on_essays(tagger: Tagger) -> tuple[float | None, float | None]:
    """The bare and the vowelled lemmas that are right, of nouns, verbs and adjectives."""
    return _content_scores(_lemmatised(tagger))


def on_news(tagger: Tagger, split: str) -> dict[str, float | None]:
    pairs = list(beside_gold(corpora.padt(split), tagger))
    content = [(gold, found) for gold, found in pairs if gold.tag in CONTENT_CLASSES.values()]
    words = [(gold, found) for gold, found in pairs if _is_word(gold.text)]
    inflected = [(gold, found) for gold, found in pairs if _scored_features(gold)]
    bare_content, vowelled_content = _headword_scores(content)
    bare_all, vowelled_all = _headword_scores(words)
    return {
        "bare lemmas": bare_content,
        "vowelled lemmas": vowelled_content,
        "roots": percent(same_root(gold, found) for gold, found in content if gold.root),
        "bare lemmas, all words": bare_all,
        "vowelled lemmas, all words": vowelled_all,
        "features, exact match": percent(has_same_features(*pair) for pair in pairs),
        "features, exact match but for the gender of nouns": percent(
            has_same_features_but_for_noun_gender(*pair) for pair in pairs
        ),
        "features, none missing": percent(has_gold_features(*pair) for pair in pairs),
        "features, none missing, of words that have any": percent(
            has_gold_features(*pair) for pair in inflected
        ),
    }


def _headword_scores(
    pairs: list[tuple[Segment, Segment | None]],
) -> tuple[float | None, float | None]:
    return lemma_scores(
        [(gold.headword or "", (found and found.headword) or "") for gold, found in pairs]
    )


def folded(lemma: str) -> str:
    """Without diacritics, and with the spellings of hamza, ى and ة made alike."""
    return lookup_key(re.sub("[\u0640\u064b-\u0652\u0670]", "", lemma).replace("ٱ", "ا"))


def on_dialect(tagger: Tagger, name: str) -> tuple[float | None, float | None]:
    """How often an Arabic word's gold lemma is chosen, and how often it is a candidate's."""
    dictionary, pairs = shipped_dictionary(), []
    for sentence in corpora.dialect_lemmas(name):
        tokens = tagger.tag_tokens([word for word, _ in sentence]).tokens
        pairs += [
            (token, folded(lemma))
            for token, (word, lemma) in zip(tokens, sentence, strict=True)
            # The sources garble the lemmas of numbers and foreign words.
            if _is_word(word) and not re.search("[A-Za-z]", lemma)
        ]
    found = dictionary.look_up([normalize(token.text) for token, _ in pairs])
    lemmas = (folded(dictionary.lexeme_of(stem).lemma) for stem in found.stem.tolist())
    offered = set(zip(found.word.tolist(), lemmas, strict=True))
    return (
        percent(folded(token.lemma or "") == gold for token, gold in pairs),
        percent((number, gold) in offered for number, (_, gold) in enumerate(pairs)),
    )


def publish_dialects() -> None:
    tagger = chartagger.load()
    rows = [[label, *on_dialect(tagger, name)] for name, label in DIALECT_CORPORA.items()]
    publish(
        "dialect-lemmas", ["text", "lemmas right", "among the candidates"], rows, models=["msa"]
    )


def main() -> None:
    """With the argument `dialects`, only that table."""
    publish_dialects()
    if sys.argv[1:] == ["dialects"]:
        return
    taggers = {f"`{name}`": chartagger.load(name) for name in UD_MODELS}
    systems = {name: _lemmatised(tagger) for name, tagger in taggers.items()}
    systems["farahidi 0.4"] = _farahidi()
    rows: list[list[Any]] = [
        [name, *_content_scores(words), *_all_word_scores(words)] for name, words in systems.items()
    ]
    columns = ["bare lemmas", "vowelled lemmas"]
    columns += [f"{column}, all words" for column in columns]
    publish("essays", ["system", *columns], rows, models=UD_MODELS)
    news = [on_news(tagger, "morph-test") for tagger in taggers.values()]
    rows = [[measure, *(scores[measure] for scores in news)] for measure in news[0]]
    publish("news", ["measure", *taggers], rows, models=UD_MODELS)
    headline.main()


if __name__ == "__main__":
    main()
