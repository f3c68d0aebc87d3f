"""Reading CoNLL-U, with clitics in multi-word tokens or as tokens with `SpaceAfter=No`."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chartagger.document import UNTAGGED, EntitySpan, Part, Parts, Sentence, Token
from chartagger.errors import RowError
from chartagger.formats import conllu_cells, conllu_writer
from chartagger.formats.base import Source
from chartagger.formats.entity_labels import OUTSIDE, bad_label, is_label, spans_from_labels
from chartagger.formats.fields import joined_vowelled
from chartagger.progress import notify
from chartagger.text.cutting import place_forms

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)

_ROW_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
_FIRST_ROW = re.compile(r"[0-9]+(-[0-9]+)?(\t[^\t]*){9}")
TEXT_COMMENT = re.compile(r"#\s*text\s*=\s?(.*)")
# The comments that our writer makes by itself, so that nothing is lost by not reading them.
_REWRITTEN_COMMENT = re.compile(
    rf"#\s*(text\s*=.*|sent_id\s*=\s*[0-9]+\s*)|{conllu_cells.XPOS_TAGS_COMMENT}"
)
_SENTENCES_TO_LOOK_FOR_ENTITIES = 200
_UNREAD_ENTITIES = "values of NER that are not labels"

WRITER = conllu_writer.WRITER
with_fields = conllu_writer.with_fields


@dataclass
class TokenRows:
    """A surface token's row and the rows of its words. An uncut token's one row is both."""

    surface: list[str]
    words: list[list[str]]


@dataclass
class SentenceRows:
    """A sentence as the file has it, with all ten columns. `line` is its first line's number."""

    line: int
    comments: list[str]
    tokens: list[TokenRows]
    # All the rows in the file's order, including the empty nodes that `tokens` leaves out.
    rows: list[list[str]]
    # Whether a malformed row was left out, so that the word numbers and the tree no longer hold.
    damaged: bool

    @property
    def words(self) -> list[list[str]]:
        return [word for token in self.tokens for word in token.words]


def recognises(lines: Sequence[str]) -> bool:
    rows = [line for line in lines if line.strip() and not line.startswith("#")]
    commented = any(line.startswith(("# sent_id", "# text =", "# newdoc")) for line in lines)
    return commented or any(_FIRST_ROW.fullmatch(row) for row in rows[:3])


def read_rows(source: Source) -> Iterator[SentenceRows]:
    for paragraph in source.paragraphs():
        comments = [line for _, line in paragraph if line.startswith("#")]
        skipped_before = len(source.skipped)
        row_lines = [(number, line) for number, line in paragraph if not line.startswith("#")]
        tokens, rows = _group_rows(source, row_lines)
        if tokens:
            yield SentenceRows(
                paragraph[0][0], comments, tokens, rows, len(source.skipped) > skipped_before
            )
        elif comments:
            source.unread.add("comments outside sentences")


def _group_rows(
    source: Source, rows: list[tuple[int, str]]
) -> tuple[list[TokenRows], list[list[str]]]:
    """Check a sentence's numbered lines, and return its tokens and the cells of all its rows."""
    tokens: list[TokenRows] = []
    every_row = []
    last_word = 0
    range_line = range_end = 0
    for number, line in rows:
        cells = line.rstrip().split("\t")
        every_row.append(cells)
        row_id = _ROW_ID.fullmatch(cells[ID].strip())
        if len(cells) != 10:
            source.reject(number, f"expected 10 tab-separated columns, got {len(cells)}")
        elif not row_id:
            source.reject(number, f"expected a word number or a range, got {cells[ID][:20]!r}")
        elif not all(cells[column].strip() for column in (FORM, UPOS, XPOS)):
            source.reject(number, "the form or a tag is empty; write _ for no value")
        elif row_id[2] == "-":
            if range_end > last_word:
                source.reject(range_line, "the words of this multi-word token are missing")
            range_line, range_end = number, int(row_id[3])
            if range_end <= int(row_id[1]):
                source.reject(number, f"the range {cells[ID]} must end after it starts")
            tokens.append(TokenRows(cells, []))
        elif row_id[2] is None:
            if int(row_id[1]) != last_word + 1 and not (source.skip_bad and source.skipped):
                source.reject(number, f"expected word {last_word + 1}, got {row_id[1]}")
            last_word = int(row_id[1])
            if tokens and last_word <= range_end:
                tokens[-1].words.append(cells)
            else:
                tokens.append(TokenRows(cells, [cells]))
    if range_end > last_word:
        source.reject(range_line, "the words of this multi-word token are missing")
    return [token for token in tokens if token.words], every_row


def read(source: Source) -> Iterator[Sentence]:
    """Read the sentences, with their entities if the file marks any.

    Some files give `NER` only inside entities. In such a file, a sentence without `NER` is taken to
    have no entities, rather than unknown ones.
    """
    sentences = _sentences(source)
    head = list(itertools.islice(sentences, _SENTENCES_TO_LOOK_FOR_ENTITIES))
    has_entities = any(sentence.entity_spans is not None for sentence in head)
    for sentence in itertools.chain(head, sentences):
        has_entities = has_entities or sentence.entity_spans is not None
        if has_entities and sentence.entity_spans is None:
            sentence.entity_spans = ()
        yield sentence


def _sentences(source: Source) -> Iterator[Sentence]:
    for rows in read_rows(source):
        # MISC is free text, so another use of the name must not make the corpus unreadable.
        if _UNREAD_ENTITIES not in source.unread and (problem := _bad_entity_label(rows)):
            notify(
                f"{RowError(source.name, *problem)}; the entities of such sentences are left out"
            )
            source.unread.add(_UNREAD_ENTITIES)
        source.unread.update(unread(rows, source))
        yield to_sentence(rows, source)


def unread(rows: SentenceRows, source: Source) -> Iterator[str]:
    """Name what these rows hold that is lost when they become a `Sentence`."""
    for comment in rows.comments:
        if not _REWRITTEN_COMMENT.fullmatch(comment):
            yield "sent_id" if comment.lstrip("# ").startswith("sent_id") else "comments"
    if any("." in row[ID] for row in rows.rows):
        yield "empty nodes"
    words, read_tags = rows.words, tags(rows, source)
    for name, column in (("UPOS", UPOS), ("XPOS", XPOS)):
        if name == "UPOS" and conllu_cells.XPOS_TAGS_COMMENT in rows.comments:
            continue
        if any(
            word[column].strip() not in (UNTAGGED, tag)
            for word, tag in zip(words, read_tags, strict=True)
        ):
            yield name
    if any(word[HEAD:MISC] != ["_"] * 3 for word in words):
        yield "the tree"
    for misc in {row[MISC] for row in rows.rows if len(row) > MISC}:
        if not conllu_cells.READ_ATTRIBUTES.issuperset(conllu_cells.attributes(misc)):
            yield "other attributes in MISC"


def tags(rows: SentenceRows, source: Source) -> list[str]:
    """The tag of each word, from the column that the user or the sentence's comment names.

    If neither names one, the tag is UPOS, or XPOS where UPOS is empty.
    """
    column = source.tags or ("xpos" if conllu_cells.XPOS_TAGS_COMMENT in rows.comments else None)
    return [
        word[XPOS if column == "xpos" or (not column and word[UPOS] == UNTAGGED) else UPOS].strip()
        for word in rows.words
    ]


def _parts(text: str, words: list[list[str]], tags: Iterator[str]) -> Parts:
    """The parts of one token. It takes one tag from `tags` for each of the token's words."""
    forms = tuple(word[FORM] for word in words)
    parts = place_forms(text, forms, tuple(itertools.islice(tags, len(words))))
    morphologies = [
        conllu_cells.read_morphology(word[FORM], word[LEMMA], word[FEATS], word[MISC])
        for word in words
    ]
    if not any(morphologies):
        return parts
    return tuple(
        Part(*part[:3], morphology) for part, morphology in zip(parts, morphologies, strict=True)
    )


def to_sentence(rows: SentenceRows, source: Source) -> Sentence:
    """Build a sentence. Tokens that spell one word with no space between them become one token."""
    remaining_tags = iter(tags(rows, source))
    forms: list[str] = []
    texts: list[str] = []
    analyses: list[Parts] = []
    gaps: list[str] = []
    may_join_next = False
    for token in rows.tokens:
        form = token.surface[FORM]
        text = conllu_cells.as_written(form, token.surface[MISC])
        parts = _parts(text, token.words, remaining_tags)
        if may_join_next and conllu_cells.is_one_word(texts[-1], text):
            form, text, parts = forms.pop() + form, texts.pop() + text, analyses.pop() + parts
            gaps.pop()
        forms.append(form)
        texts.append(text)
        analyses.append(parts)
        misc = token.surface[MISC].split("|")
        gaps.append("" if "SpaceAfter=No" in misc else " ")
        may_join_next = not gaps[-1] and conllu_cells.MISSING_SPACE not in misc
    gaps = _gaps_in_comment(rows.comments, forms) or gaps
    gaps[-1] = ""
    tokens = []
    position = 0
    for text, parts, gap in zip(texts, analyses, gaps, strict=True):
        tokens.append(Token(text, position, parts))
        position += len(text) + len(gap)
    for placed_token, vowelled in zip(tokens, vowelled_tokens(rows, tokens), strict=False):
        placed_token.vowelled = joined_vowelled([vowelled], placed_token.text)
    spans = _entity_spans(rows, tokens)
    return Sentence("".join(map(str.__add__, texts, gaps)), 0, tokens, entity_spans=spans)


def vowelled_tokens(rows: SentenceRows, tokens: Sequence[Token]) -> list[str]:
    """The `Vowelled` attribute of each of `tokens`, which `to_sentence` made from the rows.

    The list is empty if no row has the attribute.
    """
    by_surface_token = [conllu_cells.read_vowelled(token.surface[MISC]) for token in rows.tokens]
    if not any(by_surface_token):
        return []
    by_word = itertools.chain.from_iterable(
        [vowelled, *[""] * (len(token.words) - 1)]
        for vowelled, token in zip(by_surface_token, rows.tokens, strict=True)
    )
    return ["".join(itertools.islice(by_word, len(token.parts))) for token in tokens]


def _entity_label(row: list[str]) -> str | None:
    return conllu_cells.entity_label(row[MISC]) if len(row) > MISC else None


def _bad_entity_label(rows: SentenceRows) -> tuple[int, str] | None:
    """The line number and the error message for the first value of `NER` that is not a label."""
    labels = enumerate(map(_entity_label, rows.rows), rows.line + len(rows.comments))
    problems = ((line, bad_label(label)) for line, label in labels if label and not is_label(label))
    return next(problems, None)


def _entity_spans(rows: SentenceRows, tokens: list[Token]) -> Sequence[EntitySpan] | None:
    """The entities that `NER` marks, or None if it is missing or malformed.

    A label on a multi-word token applies to those of its words that have no label.
    """
    if not any(map(_entity_label, rows.rows)) or _bad_entity_label(rows):
        return None
    labels = []
    for token in rows.tokens:
        token_label = _entity_label(token.surface) or OUTSIDE
        opening = "B" if token_label[0] in "BSU" else "I"
        for index, word in enumerate(token.words):
            inherited = (
                token_label
                if token_label == OUTSIDE
                else ("I" if index else opening) + token_label[1:]
            )
            labels.append(_entity_label(word) or inherited)
    return spans_from_labels(tokens, labels)


def _gaps_in_comment(comments: list[str], texts: list[str]) -> list[str] | None:
    """The white space after each token in `# text`, or None if that has other tokens."""
    comment = next(filter(None, map(TEXT_COMMENT.match, comments)), None)
    if not comment:
        return None
    line, position, gaps = comment[1], 0, []
    for text in texts:
        start = line.find(text, position)
        if start < 0 or line[position:start].strip():
            return None
        gaps.append(line[position:start])
        position = start + len(text)
    return [*gaps[1:], ""]
