"""Copying CoNLL-U to CoNLL-U row by row, which keeps what a `Document` cannot, such as trees."""

from __future__ import annotations

import re
from collections.abc import Callable

from chartagger.formats import conllu
from chartagger.formats import conllu_cells as cells
from chartagger.formats.base import Source
from chartagger.formats.conllu import DEPREL, FORM, HEAD, ID, LEMMA, MISC, UPOS, XPOS, SentenceRows

_SENT_ID = re.compile(r"^#\s*sent_id\s*=[ \t]*(\S+)", re.MULTILINE)
_NEW_SECTIONS = re.compile(r"(?:#\s*(?:global\.|newdoc|newpar).*\n)*")


def to_text(sentence: SentenceRows, source: Source) -> str:
    """A sentence's rows as text, with a `# text` comment added if it has none."""
    comments = list(sentence.comments)
    if not any(map(conllu.TEXT_COMMENT.match, comments)):
        comments.append("# text = " + conllu.to_sentence(sentence, source).text)
    return "".join(f"{line}\n" for line in [*comments, *map("\t".join, sentence.rows), ""])


def respell(sentence: SentenceRows, spell: Callable[[str], str]) -> None:
    """Transliterate the text, the forms, the lemmas, the roots and the vowels."""
    for index, comment in enumerate(sentence.comments):
        if match := conllu.TEXT_COMMENT.match(comment):
            sentence.comments[index] = comment[: match.start(1)] + spell(match[1])
    for row in sentence.rows:
        attributes = cells.attributes(row[MISC])
        changed = {}
        if root := cells.read_root(attributes.get("Root", ""), row[FORM] + row[LEMMA]):
            changed["Root"] = cells.to_attribute("Root", spell(root))
        if "Spelling" in attributes:
            changed["Spelling"] = cells.spelling_attribute(spell(attributes["Spelling"]))
        if "Vowelled" in attributes:
            changed["Vowelled"] = cells.vowelled_attribute(spell(attributes["Vowelled"]))
        row[MISC] = "|".join(
            changed.get(attribute.partition("=")[0], attribute)
            for attribute in row[MISC].split("|")
        )
        row[FORM] = spell(row[FORM])
        row[LEMMA] = row[LEMMA] if row[LEMMA] == cells.EMPTY else spell(row[LEMMA])


def retag(sentence: SentenceRows, tags: list[str], source: Source, *, universal: bool) -> None:
    """Write a tag for each word, in UPOS if `universal` and otherwise in XPOS.

    The other column is kept. If the tags go in XPOS while UPOS is filled, a comment says to read
    XPOS.
    """
    column = UPOS if universal else XPOS
    for word, old, new in zip(sentence.words, conllu.tags(sentence, source), tags, strict=True):
        if word[column] not in (cells.EMPTY, old, new):
            source.unread.add(f"the old {'UPOS' if universal else 'XPOS'}")
        word[column] = new
    sentence.comments = [
        comment for comment in sentence.comments if comment != cells.XPOS_TAGS_COMMENT
    ]
    if not universal and any(word[UPOS] != cells.EMPTY for word in sentence.words):
        sentence.comments.append(cells.XPOS_TAGS_COMMENT)


def with_flat_tree(sentence: str) -> str:
    """Give a sentence that has no tree a flat one, with the first word as head of all others."""
    rows = [line.split("\t") for line in sentence.split("\n")]
    words = [row for row in rows if row[ID].strip().isdecimal()]
    if all(word[HEAD] == cells.EMPTY for word in words):
        for word in words:
            word[HEAD], word[DEPREL] = ("0", "root") if word is words[0] else ("1", "dep")
    return "\n".join(map("\t".join, rows))


class SentenceIds:
    """Gives a new ID to each sentence that has none, or that repeats an earlier sentence's."""

    def __init__(self) -> None:
        self._used: set[str] = set()
        self.repeated = 0

    def numbered(self, number: int, sentence: str) -> str:
        match = _SENT_ID.search(sentence)
        sent_id = match[1] if match else str(number)
        self.repeated += bool(match) and sent_id in self._used
        while sent_id in self._used:
            sent_id += f"-{number}"
        self._used.add(sent_id)
        if match:
            return sentence[: match.start(1)] + sent_id + sentence[match.end(1) :]
        opening = _NEW_SECTIONS.match(sentence)
        position = opening.end() if opening else 0
        return f"{sentence[:position]}# sent_id = {sent_id}\n{sentence[position:]}"
