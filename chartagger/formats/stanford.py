"""The Stanford tagger's three output formats: slashTags, tsv and xml. A clitic is a token."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from chartagger.document import Part, Sentence
from chartagger.formats import xml_tags
from chartagger.formats.base import Source, shown

_TAGS = (
    "(?:DT)?(?:NNP?S?|JJR?)|VB[DPNG]?|VN|IN|CC|CD|DT|PRP\\$?|RP|W?RB|WP|UH|PUNC|NOUN_QUANT|ADJ_NUM"
)
_TAGGED = re.compile(f"\\S+[/_#\t](?:{_TAGS})(?!\\S)")
# The separator is / for the Arabic model, and can be set to _ or #.
_WORD = re.compile(r"(.+)/([^/]+)|(.+?)[_#]([A-Z][A-Z_$]*)")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")"}


def recognises(lines: Sequence[str]) -> bool:
    if any(line.strip() == "<pos>" or "<word wid=" in line for line in lines[:5]):
        return True
    # Inline text with Penn tags has + between its segments, and escapes.
    text = "\n".join(lines)
    plain = not re.search(r"[A-Z$]\+|\\", text)
    return plain and 4 * len(_TAGGED.findall(text)) > 3 * (len(text.split()) - text.count("\t"))


def read(source: Source) -> Iterator[Sentence]:
    if xml_tags.is_xml(source):
        return _read_xml(source)
    return _read_columns(source) if "\t" in source.peek().strip() else _read_lines(source)


def _sentence(words: Iterable[tuple[str, str]]) -> Sentence:
    plain = ((_BRACKETS.get(word, word), tag) for word, tag in words)
    return Sentence.from_parts((word, (Part(len(word), word, tag),)) for word, tag in plain)


def _read_lines(source: Source) -> Iterator[Sentence]:
    for number, line in source.lines:
        words = []
        for tagged_word in line.split():
            if match := _WORD.fullmatch(tagged_word):
                words.append((match[1] or match[3], match[2] or match[4]))
            else:
                source.reject(number, f"expected word/TAG, got {shown(tagged_word)}")
        yield _sentence(words)


def _read_columns(source: Source) -> Iterator[Sentence]:
    for paragraph in source.paragraphs():
        words = []
        for number, line in paragraph:
            cells = [cell.strip() for cell in line.strip().split("\t")]
            if len(cells) in (2, 3):  # a lemma may stand between the two
                words.append((cells[0], cells[-1]))
            else:
                source.reject(number, f"expected a word, a tab and a tag, got {shown(line)}")
        yield _sentence(words)


def _read_xml(source: Source) -> Iterator[Sentence]:
    words: list[tuple[str, str]] = []
    tag = ""
    for number, name, attributes, text in xml_tags.events(source):
        if name == "word":
            tag = attributes.get("pos", "")
        elif name == "/word" and tag and text.strip():
            words.append((text.strip(), tag))
        elif name == "/word":
            source.reject(number, "a word has no text or no pos attribute")
        elif name == "/sentence":
            yield _sentence(words)
            words = []
