"""What the `analysis` stage learns from a corpus that has lemmas or features."""

from __future__ import annotations

import difflib
import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

from chartagger.annotators.disambiguation.corpus_morphology import SegmentReader, without_morphology
from chartagger.arrays import Arrays, nest
from chartagger.document import Morphology, Sentence, parse_features
from chartagger.labels import pieces
from chartagger.models.bundle import StageData
from chartagger.models.feature_network import Inventory
from chartagger.morphology import corpus_lemmas
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.keyed_rows import pack_table
from chartagger.progress import notify

# A value is numbered in one byte.
_MOST_VALUES = 255

T = TypeVar("T")

_LEAST_WORDS = 2


def learn_analysis(
    sentences: Sequence[Sentence], *, arabic: bool, with_network: bool, seed: int
) -> StageData | None:
    """None if the corpus has nothing for the stage to learn. The network needs PyTorch."""
    if not (arrays := count_lemmas(sentences)):
        return None
    data = StageData({"dictionary": arabic}, arrays)
    if not with_network or not (inventory := inventory_of(sentences)):
        return data
    from chartagger.training.neural.torch_feature_network import FeatureExample, fit

    notify("learning the features")
    reader = SegmentReader(data, shipped_dictionary() if arabic else None)
    tokens = [
        without_morphology(t.text, t.parts) for sentence in sentences for t in sentence.tokens
    ]
    segments = iter(reader.read(tokens))
    examples = [
        FeatureExample(
            [s for _ in sentence.tokens for s in next(segments)], targets_of(sentence, inventory)
        )
        for sentence in sentences
    ]
    network = fit(examples, inventory, seed)
    return StageData(data.settings | {"features": inventory}, arrays | nest("network", network))


def inventory_of(sentences: Iterable[Sentence]) -> Inventory:
    values: defaultdict[str, set[str]] = defaultdict(set)
    for known in {it for sentence in sentences for it in _morphologies(sentence) if it}:
        for name, value in parse_features(known.features).items():
            values[name].add(value)
    # UD sorts features without regard to case.
    names = sorted(values, key=str.lower)
    return {name: ["", *sorted(values[name] - {""})[:_MOST_VALUES]] for name in names}


def targets_of(sentence: Sentence, inventory: Inventory) -> list[str]:
    """A segment with a lemma or any feature is taken to have all of its features listed."""
    return [
        "|".join(f"{name}={parse_features(it.features).get(name, '')}" for name in inventory)
        if it and (it.lemma or it.features)
        else ""
        for it in _morphologies(sentence)
    ]


def _morphologies(sentence: Sentence) -> list[Morphology | None]:
    return [part.morphology for token in sentence.tokens for part in token.parts]


def count_lemmas(sentences: Iterable[Sentence]) -> Arrays:
    """The arrays of `CorpusLemmas`, or none if the corpus has neither lemmas nor features."""
    words: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    features: defaultdict[str, Counter[str]] = defaultdict(Counter)
    distinct: dict[tuple[str, str, str, str], None] = {}
    for token in (token for sentence in sentences for token in sentence.tokens):
        texts = pieces(token.text, tuple((part.length, None) for part in token.parts))
        for text, part in zip(texts, token.parts, strict=True):
            if not (known := part.morphology) or not _is_storable(part.form + text, known):
                continue
            for key in {corpus_lemmas.word_key(it, part.tag) for it in (text, part.form)}:
                words[key][known.lemma or "", known.headword or "", known.root or ""] += 1
                features[key][known.features] += 1
            distinct[part.form, part.tag, known.lemma or part.form, known.features] = None
    if not words:
        return {}
    rows = {key: [(*_commonest(seen), _commonest(features[key]))] for key, seen in words.items()}
    return pack_table(corpus_lemmas.NAME, rows | _rules(distinct))


def _is_storable(text: str, known: Morphology) -> bool:
    cells = "".join(filter(None, (text, known.lemma, known.headword, known.root, known.features)))
    return bool(known.lemma or known.features) and "\t" not in cells and "\n" not in cells


def _commonest(seen: Counter[T]) -> T:
    return seen.most_common(1)[0][0]


def _rules(words: Iterable[tuple[str, str, str, str]]) -> dict[str, list[tuple[str, ...]]]:
    """Counted on distinct words, since an unknown word is like the rare ones."""
    edits: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    features: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for form, tag, lemma, own in words:
        for key in corpus_lemmas.ending_keys(form, tag):
            edits[key][_edit(form, lemma)] += 1
            features[key][own] += 1
    return {
        key: [(*_commonest(seen), _commonest(features[key]))]
        for key, seen in edits.items()
        if seen.total() >= _LEAST_WORDS
    }


@functools.lru_cache(maxsize=1)
def _edit(form: str, lemma: str) -> tuple[str, ...]:
    lower = lemma == lemma.lower() and lemma != lemma.upper()
    word = form.lower() if lower else form
    start, at, size = difflib.SequenceMatcher(None, word, lemma).find_longest_match()
    return f"{lower:d}", str(start), str(len(word) - start - size), lemma[:at], lemma[at + size :]
