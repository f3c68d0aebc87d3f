"""What a model is shown of tokens that are not words, and the tags that they get by rule.

A token's shape is its sort, as `text/tokens.py` names it: "number", "url", "emoji" and so on.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from chartagger.document import Parts, Token
from chartagger.labels import Reading
from chartagger.text.characters import TATWEEL
from chartagger.text.cutting import normal_lengths
from chartagger.text.normalize import is_plain, normalize
from chartagger.text.tokens import shape_of

# Longer words are tagged by rule, so that no input can make a model slow.
MAX_WORD_LETTERS = 256

# A shape that was too rare in training gets the first of its usual tags that the scheme has.
_FOREIGN = ("X", "FOREIGN", "FW")
_OTHER = (*_FOREIGN, "N", "NOUN", "NN")
_PUNCTUATION = ("PUNCT", "PUNC", "PU", *_FOREIGN)
_USUAL_TAGS: dict[str, tuple[str, ...]] = {
    "latin": ("FOREIGN", "FW", "PROPN", "PN", "NNP", *_OTHER),
    "other_script": _OTHER,
    "number": ("NUM", "CD", "NOUN_NUM", *_FOREIGN),
    "punctuation": _PUNCTUATION,
    "mark": _PUNCTUATION,
    "symbol": ("SYM", *_PUNCTUATION),
    "emoji": ("EMOT", "SYM", *_PUNCTUATION),
    "url": ("URL", "SYM", *_FOREIGN),
    "email": ("URL", "SYM", *_FOREIGN),
    "mention": ("MENTION", "PROPN", "PN", "NNP", *_OTHER),
    "hashtag": ("HASH", *_FOREIGN),
    "overlong": _OTHER,
}
# If the scheme has none of those, the token gets UD's tag, and the model is not shown it.
_BORROWED_TAGS = {
    "number": "NUM",
    "hashtag": "X",
    **dict.fromkeys(("punctuation", "mark"), "PUNCT"),
    **dict.fromkeys(("symbol", "emoji", "url", "email"), "SYM"),
}
# The model is shown the same string for every token of these shapes.
_STAND_INS = {"url": "://", "email": "://", "mention": "@_", "hashtag": "#_", "emoji": "☺"}
_PLAIN_MARKS = str.maketrans("“”„‘’–—…٪٫٬؍", '"""\'\'--.%.,/')
_ALWAYS_WORDS = ("arabic", "mixed")
_ENOUGH_TOKENS = 10
# A script that makes up this much of a corpus is native: its tokens are treated as words.
_NATIVE_SHARE = 0.2


class View(NamedTuple):
    """How a token reaches the model."""

    word: str  # empty if the model is not shown it
    tag: str | None = None  # the tag, if a rule gives it
    whole: bool = False  # whether the token must stay uncut

    def reading_of(self, text: str, parts: Parts) -> Reading:
        """A known analysis of the token, over the word that the model is shown."""
        if self.whole or len(parts) == 1:
            return ((len(self.word), parts[-1].tag),)
        lengths = zip(normal_lengths(text, parts), parts, strict=True)
        return tuple((length, part.tag) for length, part in lengths if length)


@dataclass(frozen=True)
class ShapeRules:
    # The tag that the rule gives to each shape.
    tags: dict[str, str]
    # Scripts besides Arabic whose words the model cuts and tags.
    native: Sequence[str]
    # Marks, numbers and stand-ins that training had often enough for the model to judge.
    familiar: frozenset[str]
    # The shapes whose tag is not in the model's tag set.
    borrowed: frozenset[str] = frozenset()

    @classmethod
    def learn(cls, tokens: Iterable[Token], tags: Sequence[str]) -> ShapeRules:
        by_shape: defaultdict[str, Counter[str]] = defaultdict(Counter)
        shown: Counter[str] = Counter()
        for (text, tag), count in Counter(
            (token.text, token.parts[-1].tag) for token in tokens
        ).items():
            shape = shape_of(text)
            # Each distinct token counts once, since the rule is for unseen tokens.
            by_shape[shape][tag] += 1
            if shape not in (*_ALWAYS_WORDS, "latin", "other_script"):
                shown[_stand_in(text, shape)] += count
        overall = sum(by_shape.values(), Counter())
        commonest = max(tags, key=lambda tag: overall[tag])
        tag_of_shape = {}
        for name, usual in _USUAL_TAGS.items():
            tag_counts = Counter({tag: by_shape[name][tag] for tag in tags})
            if tag_counts.total() >= _ENOUGH_TOKENS:
                tag_of_shape[name] = tag_counts.most_common(1)[0][0]
            else:
                tag_of_shape[name] = next(
                    (tag for tag in usual if tag in tags), _BORROWED_TAGS.get(name, commonest)
                )
        enough = _NATIVE_SHARE * overall.total()
        native = [shape for shape in ("latin", "other_script") if by_shape[shape].total() > enough]
        familiar = frozenset(word for word, count in shown.items() if count > 2)
        return cls(tag_of_shape, native, familiar).beside(tags)

    def beside(self, tags: Sequence[str]) -> ShapeRules:
        """The rules for a model with these tags."""
        borrowed = frozenset(shape for shape in _USUAL_TAGS if self.tags[shape] not in tags)
        if any(self.tags[shape] != _BORROWED_TAGS.get(shape) for shape in borrowed):
            raise ValueError("a rule gives a tag that the model does not have")
        return replace(self, borrowed=borrowed)

    @property
    def borrowed_tags(self) -> list[str]:
        return sorted({self.tags[shape] for shape in self.borrowed})

    def view(self, text: str) -> View:
        if len(text) <= MAX_WORD_LETTERS and is_plain(text):
            return View(text)
        shape = shape_of(text)
        is_word = shape in _ALWAYS_WORDS or shape in self.native
        word = normalize(text) if is_word else _stand_in(text, shape)
        if not word:
            return View("", self.tags["mark"], whole=True)
        if len(word) > MAX_WORD_LETTERS:
            return View("", self.tags["overlong" if is_word else shape], whole=True)
        if is_word:
            return View(word)
        if shape in self.borrowed:
            return View("", self.tags[shape], whole=True)
        if text == "0":
            # Corpora tag the Arabic-Indic zero as a full stop, which it looks like. Both zeros
            # normalise to "0", so the Western one is shown as another digit.
            return View("1", self.tags["number"], whole=True)
        if shape in _STAND_INS:
            # A model that never saw such a token is not shown it, so the neighbouring words are
            # read as if it were not there.
            return View(word if word in self.familiar else "", self.tags[shape], whole=True)
        return View(word, None if word in self.familiar else self.tags[shape], whole=True)


def _stand_in(text: str, shape: str) -> str:
    if shape in _STAND_INS:
        return _STAND_INS[shape]
    if shape == "mark":
        return "-" if not text.strip(TATWEEL) else ""
    word = normalize(text).translate(_PLAIN_MARKS)
    return word[:1] if shape == "punctuation" else word
