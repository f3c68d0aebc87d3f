"""A random forest over the systems' aligned tags. scikit-learn grows it; NumPy alone uses it."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from chartagger.arrays import Arrays
from chartagger.document import Part, Parts
from chartagger.ensemble.alignment import by_overlap, by_tags
from chartagger.ensemble.correspondence import Correspondence
from chartagger.ensemble.needleman import Row
from chartagger.ensemble.proposals import form_of
from chartagger.errors import import_extra
from chartagger.models.base import Settings
from chartagger.parts import spans_of
from chartagger.text.tokens import Span

_TREES = 100
_GAP = ""  # as an input, a system has no segment here; as a class, gold has none

# "letters", "none" for the segments' natural order, or a table of tags.
Aligner = str | Correspondence


def _rows(proposals: Sequence[Parts], aligner: Aligner) -> list[Row]:
    if isinstance(aligner, Correspondence):
        return by_tags([tuple(part.tag for part in parts) for parts in proposals], aligner)
    if aligner == "none":
        return list(itertools.zip_longest(*(range(len(parts)) for parts in proposals)))
    return by_overlap([spans_of(parts) for parts in proposals])


def _tags(proposals: Sequence[Parts], row: Row) -> tuple[str, ...]:
    return tuple(
        _GAP if place is None else parts[place].tag
        for parts, place in zip(proposals, row, strict=True)
    )


def _narrowest(proposals: Sequence[Parts], row: Row) -> Span:
    """The span of the shortest segment in a row."""
    spans = (
        spans_of(parts)[place]
        for parts, place in zip(proposals, row, strict=True)
        if place is not None
    )
    return min(spans, key=lambda span: span[1] - span[0])


def _classes(
    proposals: Sequence[Parts], rows: list[Row], gold: Parts, aligner: Aligner
) -> list[str]:
    """The gold tag that the forest should give each row, or a gap."""
    if aligner == "none":
        return [*(part.tag for part in gold), *[_GAP] * len(rows)][: len(rows)]
    pairs = by_overlap([[_narrowest(proposals, row) for row in rows], spans_of(gold)])
    return [
        _GAP if gold_place is None else gold[gold_place].tag
        for row, gold_place in pairs
        if row is not None
    ]


class Forest:
    """Trees that predict a row's gold tag from the tags that the systems have in that row.

    An input is 1 if a certain system has a certain tag. The nodes of all the trees are numbered
    together, in these arrays:

        roots: [trees]: the first node of each.
        tested: [nodes]: the input that each node tests.
        children: [nodes, 2]: the next node if that input is 0, and if it is 1.
        shares: [nodes, classes]: the probability of each class at a leaf.
    """

    def __init__(self, settings: Settings, arrays: Arrays) -> None:
        self.settings, self.arrays = settings, arrays
        aligner = settings["aligner"]
        self._aligner = aligner if isinstance(aligner, str) else Correspondence.restore(aligner)
        self.classes = [str(tag) for tag in settings["classes"]]
        inputs = enumerate(settings["inputs"])
        self._inputs = {(system, tag): column for column, (system, tag) in inputs}
        self._probabilities = functools.lru_cache(1 << 16)(self._predict)
        nodes = np.arange(len(arrays["tested"]))
        children, tested = arrays["children"], arrays["tested"]
        # Children come after their parent, and a leaf is its own child, so every walk ends.
        ordered = (
            (children > nodes[:, None]).all(axis=1) | (children == nodes[:, None]).all(axis=1)
        ).all()
        inside = (
            children.max() < len(nodes) and tested.min() >= 0 and tested.max() < len(self._inputs)
        )
        shaped = len(arrays["roots"]) and arrays["shares"].shape == (len(nodes), len(self.classes))
        if not (ordered and inside and shaped):
            raise ValueError("the forest's nodes do not form trees")
        self._predict(())

    @classmethod
    def grow(cls, tokens: Iterable[tuple[Sequence[Parts], Parts]], aligner: Aligner) -> Forest:
        """Grow a forest from the systems' proposals and the gold analysis of each token."""
        ensemble = import_extra("sklearn.ensemble", extra="forest", purpose="growing a forest")
        examples, classes = [], []
        for proposals, gold in tokens:
            rows = _rows(proposals, aligner)
            examples += [_tags(proposals, row) for row in rows]
            classes += _classes(proposals, rows, gold, aligner)
        inputs = sorted({system_tag for tags in examples for system_tag in enumerate(tags)})
        column = {system_tag: index for index, system_tag in enumerate(inputs)}
        present = np.zeros((len(examples), len(inputs)), np.float32)
        for row_inputs, tags in zip(present, examples, strict=True):
            row_inputs[[column[system_tag] for system_tag in enumerate(tags)]] = 1
        forest = ensemble.RandomForestClassifier(_TREES, random_state=0).fit(present, classes)
        trees = [estimator.tree_ for estimator in forest.estimators_]
        roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
        children = []
        for tree, root in zip(trees, roots, strict=True):
            branches = np.stack([tree.children_left, tree.children_right], axis=1)
            children.append(
                root + np.where(branches < 0, np.arange(len(branches))[:, None], branches)
            )
        counts = np.vstack([tree.value[:, 0] * (tree.children_left < 0)[:, None] for tree in trees])
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9)
        tested = np.concatenate([np.maximum(tree.feature, 0) for tree in trees])
        arrays = {
            "roots": roots.astype(np.int32),
            "children": np.vstack(children).astype(np.int32),
            "tested": tested.astype(np.int32),
            "shares": shares.astype(np.float32),
        }
        stored = aligner if isinstance(aligner, str) else aligner.store()
        return cls(
            {"aligner": stored, "classes": forest.classes_.tolist(), "inputs": inputs}, arrays
        )

    def _predict(self, tags: tuple[str, ...]) -> list[float]:
        """The probability of each class, for a row with one tag for each system."""
        present = np.zeros(len(self._inputs), np.intp)
        known = (system_tag for system_tag in enumerate(tags) if system_tag in self._inputs)
        present[[self._inputs[system_tag] for system_tag in known]] = 1
        nodes, children, tested = (self.arrays[name] for name in ("roots", "children", "tested"))
        while not np.array_equal(nodes, deeper := children[nodes, present[tested[nodes]]]):
            nodes = deeper
        return list(self.arrays["shares"][nodes].mean(axis=0))

    def decide(self, text: str, proposals: Sequence[Parts]) -> Parts:
        """The combined analysis of a token. Each row that is not judged a gap starts a segment."""
        rows = _rows(proposals, self._aligner)
        probabilities = [
            dict(zip(self.classes, self._probabilities(_tags(proposals, row)), strict=True))
            for row in rows
        ]
        best = [max(by_class, key=by_class.__getitem__) for by_class in probabilities]
        if not any(best):
            likeliest = max(filter(None, self.classes), key=probabilities[0].__getitem__)
            return (Part(len(text), form_of(text), likeliest),)
        kept: list[tuple[int, str]] = []
        for row, tag in zip(rows, best, strict=True):
            start = _narrowest(proposals, row)[0] if kept else 0
            if tag and (not kept or kept[-1][0] < start < len(text)):
                kept.append((start, tag))
        forms = {
            span: part.form
            for parts in proposals[::-1]
            for span, part in zip(spans_of(parts), parts, strict=True)
        }
        return tuple(
            Part(end - start, forms.get((start, end)) or form_of(text[start:end]), tag)
            for (start, tag), (end, _) in itertools.pairwise([*kept, (len(text), _GAP)])
        )
