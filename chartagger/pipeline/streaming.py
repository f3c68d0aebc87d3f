"""From blocks of a file's text to blocks of output, in a form that workers can be sent."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from chartagger import formats
from chartagger.document import Sentence
from chartagger.entities import span_over
from chartagger.errors import RowError
from chartagger.files import FilePath, display_name
from chartagger.formats import segmented
from chartagger.formats.base import Piece, Writer
from chartagger.formats.escaping import escape_cell
from chartagger.pipeline.runner import Pipeline
from chartagger.splits import ENDING_TAG, split_parts
from chartagger.tables import ReadOptions, kind_of
from chartagger.text.blocks import Block, line_spans, split_blocks
from chartagger.text.buckwalter import sentence_to_buckwalter, to_arabic
from chartagger.text.colours import ESCAPE, Codes, keep_codes_whole, without_codes
from chartagger.text.decoding import read_text

_EXPLANATION = Writer(lambda sentence, universal: "", header="form\ttag\trule\n")
# Only these formats keep a terminal's colour codes, so that their offsets index the input.
_FORMATS_WITH_OFFSETS = ("jsonl", "tsv")
_LINES_IN_A_BLOCK = 200


@dataclass(frozen=True)
class BlockTagger:
    """Tags a block of text, and writes it in the output format."""

    pipeline: Pipeline
    format: str
    lines: bool = False
    # The input is in the `segmented` format, and its cuts are kept.
    segmented: bool = False
    buckwalter_in: bool = False
    buckwalter_out: bool = False
    # Write the rule behind each tag, in place of `format`.
    explain: bool = False
    # The further columns or keys of `format`.
    fields: tuple[str, ...] = ()
    # The kind of the input files, or None to tell it from the ending of each file's name.
    kind: str | None = None
    # The split to show, in place of the model's own segments.
    view: str | None = None

    def blocks(self, path: FilePath, encoding: str | None) -> Iterator[Block]:
        read_options = ReadOptions(kind=self.kind, encoding=encoding)
        if kind_of(path, read_options) == "text":
            return self.split(read_text(path, encoding), display_name(path))
        from chartagger.tables.texts import read_texts  # plain text starts sooner without it

        return self.split_paragraphs(read_texts(path, read_options), display_name(path))

    def split_paragraphs(self, paragraphs: Iterable[str], name: str) -> Iterator[Block]:
        """A document is tagged as its paragraphs with a blank line after each, or one a line."""
        if not self.lines and not self.segmented:
            return self.split((text + "\n\n" for text in paragraphs), name)
        lines = (" ".join(text.splitlines()) + "\n" for text in paragraphs)
        # Lines are passed on as they come, and a block of one line is slow to tag.
        return self.split(iter(lambda: "".join(islice(lines, _LINES_IN_A_BLOCK)), ""), name)

    def split(self, chunks: Iterable[str], name: str) -> Iterator[Block]:
        line = 1
        for block in keep_codes_whole(split_blocks(chunks, lines=self.lines or self.segmented)):
            # Checked here, where the file and line are known.
            for start, end in line_spans(block.text) if self.segmented else ():
                try:
                    segmented.parse_line(without_codes(block.text[start:end]))
                except ValueError as error:
                    raise RowError(name, line, str(error)) from None
                line += not block.unfinished
            yield block

    @property
    def writer(self) -> Writer:
        return _EXPLANATION if self.explain else formats.writer(self.format, self.fields)

    def fingerprint(self) -> bytes:
        """Bytes that are equal for two taggers with the same model and settings."""
        header, arrays = self.pipeline.bundle.store()
        settings = [value for name, value in vars(self).items() if name != "pipeline"]
        settings += self.pipeline.hashtags, self.pipeline.scheme
        text = repr((header, settings, self.pipeline.search, self.pipeline.lexicon))
        text += repr((self.pipeline.additions, self.pipeline.names, self.pipeline.corrections))
        return text.encode() + b"".join(array.tobytes() for array in arrays.values())

    def __call__(self, block: Block) -> Piece:
        sentences = self._viewed(self._tag(block))
        piece = self.piece(self._with_codes(sentences, block.text, block.start))
        if block.unfinished and self.writer.one_line and (self.lines or self.segmented):
            words = piece.sentences.pop()[:-1]
            piece.sentences.append(words and words + " ")
        return piece

    def tag_texts(self, texts: Sequence[str]) -> list[list[Sentence]]:
        """The sentences of each of a table's cells, with offsets into the cell."""
        shown = [(self.shown(text), 0) for text in texts]
        tagged = zip(self.pipeline.tag_texts(shown, split=not self.lines), texts, strict=True)
        return [self._with_codes(self._viewed(sentences), text, 0) for sentences, text in tagged]

    def spelled(self, sentences: list[Sentence]) -> list[Sentence]:
        """The sentences in Buckwalter's transliteration, if the output is to be in it."""
        return list(map(sentence_to_buckwalter, sentences)) if self.buckwalter_out else sentences

    def piece(self, sentences: list[Sentence]) -> Piece:
        if self.explain:
            return Piece(list(map(self._explained, sentences)), set())
        added = [ENDING_TAG] * (self.view == "farasa")
        universal = formats.is_universal([*self.pipeline.bundle.model.tags, *added])
        return self.writer.piece(self.spelled(sentences), universal=universal)

    def _viewed(self, sentences: list[Sentence]) -> list[Sentence]:
        """Cut the tokens again, in place, as the split that `view` names."""
        if self.view is not None:
            for sentence in sentences:
                entities = sentence.entities if sentence.entity_spans else []
                for token in sentence.tokens:
                    token.parts = split_parts(token.text, token.parts, self.view)
                    token.ranked_parts = ()
                if entities:
                    sentence.entity_spans = [span_over(name, sentence.tokens) for name in entities]
        return sentences

    def shown(self, text: str) -> str:
        """The text that is tagged: in Arabic letters, and without colour codes."""
        text = without_codes(text)
        return to_arabic(text) if self.buckwalter_in else text

    def _with_codes(self, sentences: list[Sentence], text: str, start: int) -> list[Sentence]:
        """Put back the colour codes of `text`, which starts at the offset `start`."""
        # Segmented input is spelled anew, so its offsets are not the file's in any case.
        if ESCAPE not in text or self.format not in _FORMATS_WITH_OFFSETS or self.segmented:
            return sentences
        codes = Codes(text, start, to_arabic(text) if self.buckwalter_in else text)
        return list(map(codes.put_back, sentences))

    def _explained(self, sentence: Sentence) -> str:
        rules = self.pipeline.explain(sentence, given_cuts=self.segmented)
        rows = (
            (segment.form, segment.tag, rule or "none")
            for segment, rule in zip(sentence.segments, rules, strict=True)
        )
        return "".join("\t".join(map(escape_cell, row)) + "\n" for row in rows) + "\n"

    def _tag(self, block: Block) -> list[Sentence]:
        text = self.shown(block.text)
        if not self.lines and not self.segmented:
            return self.pipeline.tag_texts([(text, block.start)], split=True)[0]
        lines = [(text[start:end], block.start + start) for start, end in line_spans(text)]
        if self.segmented:
            sentences = [
                Sentence.from_parts(segmented.parse_line(line), offset) for line, offset in lines
            ]
            self.pipeline.tag(sentences, given_cuts=True)
            return sentences
        tagged = zip(self.pipeline.tag_texts(lines, split=False), lines, strict=True)
        return [parsed[0] if parsed else Sentence("", start, []) for parsed, (_, start) in tagged]
