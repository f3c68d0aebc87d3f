"""MADAMIRA's `.mada` and XML output. It tags whole words, so the cuts come from its features."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from chartagger.document import Parts, Sentence
from chartagger.formats import markup
from chartagger.formats.base import Source
from chartagger.text.buckwalter import to_arabic
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.cutting import place_forms

_PRONOUNS = {
    "1s": "y",
    "1p": "nA",
    "2ms": "k",
    "2fs": "k",
    "2d": "kmA",
    "2mp": "km",
    "2fp": "kn",
    "3ms": "h",
    "3fs": "hA",
    "3d": "hmA",
    "3mp": "hm",
    "3fp": "hn",
}
_CLITICS = ("prc3", "prc2", "prc1", "prc0", "enc0")
_VOWELS = re.compile("[aiuo~]")


def recognises(lines: Sequence[str]) -> bool:
    return any(line.startswith(";;WORD ") or "<madamira_output" in line for line in lines)


def read(source: Source) -> Iterator[Sentence]:
    tokens: list[tuple[str, Parts]] = []
    for number, word, features in (
        _xml_words(source) if markup.is_xml(source) else _mada_words(source)
    ):
        if word is None:
            yield Sentence.from_parts(tokens)
            tokens = []
        elif word and features.get("pos"):
            tokens.append(_token(word, features))
        else:
            source.reject(number, "the word is empty, or has no analysis with a pos feature")
    if tokens:
        yield Sentence.from_parts(tokens)


# The line, the word (None at a sentence's end) and the features of its best analysis.
Words = Iterator[tuple[int, str | None, Mapping[str, str]]]


def _mada_words(source: Source) -> Words:
    held: tuple[int, str, dict[str, str]] | None = None
    analysed = False
    for number, line in source.lines:
        line = line.strip()
        is_break = line == "SENTENCE BREAK"
        if held and (is_break or line.startswith(";;WORD")):
            yield held
            held = None
        if is_break:
            yield number, None, {}
        elif line.startswith(";;WORD"):
            held, analysed = (
                (number, line[len(";;WORD") :].strip().removeprefix("@@LAT@@"), {}),
                False,
            )
        elif held and not analysed and line.startswith(("*", ";;SVM_PREDICTIONS", ";;PASS")):
            # The classifiers' guess stands only until a starred analysis follows.
            analysed = line.startswith("*")
            held[2].update(item.partition(":")[::2] for item in line.split()[1:] if ":" in item)
            if line.startswith(";;PASS"):
                held[2]["pos"] = "latin"
    if held:
        yield held


def _xml_words(source: Source) -> Words:
    held: tuple[int, str, dict[str, str]] = (0, "", {})
    analyses = 0
    for number, name, attributes, _ in markup.events(source):
        if name == "word":
            held, analyses = (number, attributes.get("word", "").strip(), {}), 0
            if attributes.get("type") == "LATIN":
                held[2]["pos"] = "latin"
        elif name == "analysis":
            analyses += 1
        elif name == "morph_feature_set" and analyses <= 1:
            held[2].update(attributes)
        elif name == "/word":
            yield held
        elif name == "/out_seg":
            yield number, None, {}


def _token(word: str, features: Mapping[str, str]) -> tuple[str, Parts]:
    """Values such as `wa_conj` and `3ms_poss` give a clitic's form and its tag."""
    spell = to_arabic if ARABIC_LETTER.search(word) else str
    before: list[tuple[str, str]] = []
    after: list[tuple[str, str]] = []
    stem = word
    for name in _CLITICS:
        clitic, _, tag = features.get(name, "").partition("_")
        form = spell(_PRONOUNS.get(clitic) or _VOWELS.sub("", clitic))
        if not tag or not form:
            continue
        if name == "enc0":
            form = spell("ny") if clitic == "1s" and tag == "dobj" else form
            after.append((form, tag))
            stem = stem.removesuffix(form) or stem
        else:
            before.append((form, tag))
            # After ل the article has lost its alef.
            written = form if stem.startswith(form) or clitic != "Al" else form[1:]
            stem = stem.removeprefix(written) or stem
    forms, tags = zip(*before, (stem, features["pos"]), *after, strict=True)
    return word, place_forms(word, forms, tags)
