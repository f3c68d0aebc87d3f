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
# A rule for an ending is kept if this many distinct words have that ending.
_LEAST_WORDS = 2

T = TypeVar("T")


def learn_analysis(
    sentences: Sequence[Sentence], *, arabic: bool, with_network: bool, seed: int
) -> StageData | None:
    """The stage's tables and network, or None if the corpus has neither lemmas nor features.

    Only the network needs PyTorch.
    """
    if not (arrays := count_lemmas(sentences)):
        return None
    data = StageData({"dictionary": arabic}, arrays)
    if not with_network or not (inventory := inventory_of(sentences)):
        return data
    from chartagger.training.neural.torch_feature_network import FeatureExample, fit

    notify("learning the features")
    reader = SegmentReader(data, shipped_dictionary() if arabic else None)
    tokens = [
        without_morphology(token.text, token.parts)
        for sentence in sentences
        for token in sentence.tokens
    ]
    segments = iter(reader.read(tokens))
    examples = [
        FeatureExample(
            [segment for _ in sentence.tokens for segment in next(segments)],
            targets_of(sentence, inventory),
        )
        for sentence in sentences
    ]
    network = fit(examples, inventory, seed)
    return StageData(data.settings | {"features": inventory}, arrays | nest("network", network))


def inventory_of(sentences: Iterable[Sentence]) -> Inventory:
    """The values that each feature has in a corpus. The first, "", is for its absence."""
    values: defaultdict[str, set[str]] = defaultdict(set)
    distinct = {morphology for sentence in sentences for morphology in _morphologies(sentence)}
    for morphology in filter(None, distinct):
        for name, value in parse_features(morphology.features).items():
            values[name].add(value)
    # UD sorts features without regard to case.
    names = sorted(values, key=str.lower)
    return {name: ["", *sorted(values[name] - {""})[:_MOST_VALUES]] for name in names}


def targets_of(sentence: Sentence, inventory: Inventory) -> list[str]:
    """Each segment's gold features, such as `Case=Nom|Mood=`, or "" if they are unknown.

    A segment with a lemma or any feature is taken to have all of its features listed.
    """
    return [
        "|".join(
            f"{name}={parse_features(morphology.features).get(name, '')}" for name in inventory
        )
        if morphology and (morphology.lemma or morphology.features)
        else ""
        for morphology in _morphologies(sentence)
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
            morphology = part.morphology
            if not morphology or not _is_storable(part.form + text, morphology):
                continue
            keys = {corpus_lemmas.word_key(spelling, part.tag) for spelling in (text, part.form)}
            lexeme = morphology.lemma or "", morphology.headword or "", morphology.root or ""
            for key in keys:
                words[key][lexeme] += 1
                features[key][morphology.features] += 1
            distinct[part.form, part.tag, morphology.lemma or part.form, morphology.features] = None
    if not words:
        return {}
    rows = {
        key: [(*_commonest(counts), _commonest(features[key]))] for key, counts in words.items()
    }
    return pack_table(corpus_lemmas.NAME, rows | _rules(distinct))


def _is_storable(text: str, morphology: Morphology) -> bool:
    fields = morphology.lemma, morphology.headword, morphology.root, morphology.features
    cells = text + "".join(filter(None, fields))
    return bool(morphology.lemma or morphology.features) and "\t" not in cells and "\n" not in cells


def _commonest(counts: Counter[T]) -> T:
    return counts.most_common(1)[0][0]


def _rules(words: Iterable[tuple[str, str, str, str]]) -> dict[str, list[tuple[str, ...]]]:
    """For each ending, the commonest edit from form to lemma, and the commonest features.

    `words` are distinct (form, tag, lemma, features), since an unknown word is like the rare ones.
    """
    edits: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    features: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for form, tag, lemma, word_features in words:
        for key in corpus_lemmas.ending_keys(form, tag):
            edits[key][_edit(form, lemma)] += 1
            features[key][word_features] += 1
    return {
        key: [(*_commonest(counts), _commonest(features[key]))]
        for key, counts in edits.items()
        if counts.total() >= _LEAST_WORDS
    }


@functools.lru_cache(maxsize=1)
def _edit(form: str, lemma: str) -> tuple[str, ...]:
    """How to turn a form into its lemma, as five cells of a table.

    They are whether to lower its case, how many letters to drop from its start and from its end,
    and what to add there. From "Tried" to "try" they are "1", "0", "3", "" and "y".
    """
    lower = lemma == lemma.lower() and lemma != lemma.upper()
    word = form.lower() if lower else form
    start, lemma_start, size = difflib.SequenceMatcher(None, word, lemma).find_longest_match()
    return (
        f"{lower:d}",
        str(start),
        str(len(word) - start - size),
        lemma[:lemma_start],
        lemma[lemma_start + size :],
    )
