"""The labels of a tag set as numbers, and which of them are admissible where."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from chartagger.labels import Pattern, Scheme, label_set, may_follow, positions
from chartagger.models.maxent.feature_templates import SPACE_LABEL


class LabelSpace:
    """Numbers the labels, and gives the space between two words the last number, `space`.

    A space always has that label, so the label is context for other characters and never a choice.
    """

    def __init__(self, tags: list[str], scheme: Scheme) -> None:
        self.scheme = scheme
        self.labels = label_set(tags, scheme)
        self.names = [*self.labels, SPACE_LABEL]
        self.space = len(self.labels)
        self.index = {label: number for number, label in enumerate(self.names)}
        follows = np.array(
            [[may_follow(old, new, scheme) for new in self.labels] for old in [*self.labels, None]]
        )
        can_end = np.array([may_follow(label, None, scheme) for label in self.labels])
        # [2, labels + 1, labels]: indexed by whether the character ends its word, by the previous
        # label, and by the character's label.
        self.admissible: NDArray[np.bool_] = np.stack([follows, follows & can_end])
        self._places = np.array([label[0] for label in self.labels])
        self._tags = np.array([label[2:] for label in self.labels])

    def allowed(self, length: int, pattern: Pattern | None, added: int | None) -> NDArray[np.bool_]:
        """[characters, labels]: the labels that a pattern allows in a word of this length.

        `added` is the index of the alef that `restore_alef` put in, which never ends a segment.
        """
        allowed = np.ones((length, len(self.labels)), bool)
        places = (
            (place, tag) for size, tag in pattern or () for place in positions(size, self.scheme)
        )
        for row, (place, tag) in zip(allowed, places, strict=False):
            row &= (self._places == place) & (tag is None or self._tags == tag)
        if added is not None:
            allowed[added] &= np.isin(self._places, ["B", "I"])
            allowed[added + 1] &= np.isin(self._places, ["I", "E"])
        return allowed
