"""The public corpora in the folder that CHARTAGGER_DATA names, and their splits."""

from __future__ import annotations

import csv
import dataclasses
import functools
import hashlib
import itertools
import os
import re
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import chartagger
from chartagger import Document, Sentence, Token
from chartagger.document import Part, Parts
from chartagger.formats import conllu, qcri
from chartagger.formats.base import Source, TagColumn
from chartagger.text.cutting import cut
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import normalize, normalize_with_origins, to_written_lengths
from chartagger.text.token_alignment import line_up, match_key

DIALECTS = {"egy": "Egyptian", "lev": "Levantine", "glf": "Gulf", "mgr": "Maghrebi"}
SPELLINGS = ("simple-clean", "simple", "uthmani")
_QURAN = "quran/quranic-corpus-morphology-0.4.txt"
_BASMALA_WORDS = 4
# These labels count as standard Arabic. The last three mark the Najdi, Yemeni and Iraqi
# translations, which are mostly standard.
_STANDARD_LABELS = ("msa", "arb", "ars", "acq", "acm")
NAME_BRACKETS = re.compile(r"\[[A-Z]{3} |\]")
# With the verses numbered from 1, every tenth is test, and those halfway between are dev.
_QURAN_SPLITS: dict[str, Callable[[int], bool]] = {
    "train": lambda number: number % 5 != 0,
    "dev": lambda number: number % 10 == 5,
    "test": lambda number: number % 10 == 0,
    # The shipped model never learns from this quarter of dev. It learns from train and the rest.
    "held-out": lambda number: number % 40 == 5,
    "learned": lambda number: number % 10 != 0 and number % 40 != 5,
}
_PUD_SPLITS: dict[str, Container[int]] = {
    "all": range(10),
    "test": (0, 2, 4, 6, 8),
    "dev": (1, 5),
    "train": (3, 7, 9),
    "rest": (0, 2, 3, 4, 6, 7, 8, 9),
}

T = TypeVar("T")

_opened: set[str] = set()


def path(name: str) -> Path:
    if "CHARTAGGER_DATA" not in os.environ:
        sys.exit("set CHARTAGGER_DATA to the folder of corpora: see docs/results.md")
    _opened.add(name)
    return Path(os.environ["CHARTAGGER_DATA"]) / name


def sources() -> dict[str, str]:
    """Map each corpus file that this process has asked for to the start of its SHA-256."""
    files = (name for name in sorted(_opened) if path(name).is_file())
    return {name: hashlib.sha256(path(name).read_bytes()).hexdigest()[:16] for name in files}


def source(name: str, *, skip_bad: bool = False) -> Source:
    return Source(name, enumerate(read_lines(path(name)), 1), skip_bad=skip_bad)


def join(documents: Iterable[Document]) -> Document:
    return Document.from_sentences(
        sentence for document in documents for sentence in document.sentences
    )


def ngrams(words: Sequence[str], size: int) -> Iterator[tuple[str, ...]]:
    """Yield each run of `size` neighbouring words. Recipes find held-out text by such runs."""
    return zip(*(words[first:] for first in range(size)), strict=False)


def wikipedia() -> list[Path]:
    """Return the paths of the Arabic Wikipedia's text and of the Egyptian one's."""
    return [path("wikipedia/ar.txt.xz"), path("wikipedia/arz.txt.xz")]


def zaebuc() -> list[list[dict[str, str]]]:
    """Return the rows of each sentence of ZAEBUC's essays, which must never be trained on.

    A row has a `word`, its `gold_lex` and its `gold_pos`.
    """
    sentences: list[list[dict[str, str]]] = []
    rows = csv.DictReader(read_lines(path("zaebuc/dev.csv")))
    for _, essay in itertools.groupby(rows, lambda row: row["sentence_index"]):
        sentences.append([])
        for row in essay:
            sentences[-1].append(row)
            sentences += [[]] * (row["word"] in (".", "؟", "!"))
    return list(filter(None, sentences))


def tatoeba() -> list[str]:
    """Everyday sentences, unlabelled."""
    return [line.split("\t")[0] for line in read_lines(path("tatoeba/ara.tsv"))]


def dialect_lemmas(name: str) -> list[list[tuple[str, str]]]:
    """Return each sentence's words and lemmas in `gumar` or `curras`. Never train on them."""
    file = {"gumar": "gumar/dev.tsv.xz", "curras": "curras/dev.tsv"}[name]
    _, *rows = (line.split("\t") for line in read_lines(path(f"dialects/{file}")))
    sentences = itertools.groupby(rows, lambda row: row[0])
    return [[(word, lemma) for _, word, lemma in sentence] for _, sentence in sentences]


def unlabelled_dialects() -> list[str]:
    """Unlabelled lines in the dialects: posts, tweets and translations, all freely licensed."""
    names = ["shami/all.tsv.xz", "arsarcasm/train.tsv.xz", "flores/train.tsv.xz"]
    names += ["oldi-seed/all.tsv.xz", "tatoeba/all.tsv"]
    return [line for name in names for line in of_variety(name)]


def of_variety(name: str, *, standard: bool = False) -> list[str]:
    """Return the dialect lines of a file in `dialect-id/`, or with `standard` the others."""
    rows = (line.rpartition("\t") for line in read_lines(path(f"dialect-id/{name}")))
    return [text for text, _, label in rows if (label in _STANDARD_LABELS) == standard]


def maknuune_examples() -> list[str]:
    """Palestinian sentences."""
    _, *rows = (line.split("\t") for line in read_lines(path("dialects/maknuune/examples.tsv.xz")))
    return [text for _, _, text in rows]


def tashkeela(split: str) -> list[str]:
    """Fully vowelled classical prose. A tenth is `dev`, another `test`, and the rest `train`."""
    lines = enumerate(read_lines(path("vowelled/tashkeela-dev.txt")))
    return [
        line for number, line in lines if {0: "test", 5: "dev"}.get(number % 10, "train") == split
    ]


def hadith() -> list[str]:
    """Al-Darimi's collection, fully vowelled."""
    return list(read_lines(path("vowelled/darimi.txt")))


@functools.cache
def padt(split: str) -> Document:
    return chartagger.read(path(f"padt/{split}.conllu"))


def everyday() -> Document:
    """The project's own model-labelled sentences, for training only."""
    return chartagger.read(Path(__file__).with_name("everyday") / "train.txt")


def everyday_vowelled(split: str) -> list[str]:
    """The project's model-written sentences, `train` or `dev`, without their names' brackets."""
    return [NAME_BRACKETS.sub("", line) for line in everyday_with_names(split)]


def everyday_with_names(split: str) -> list[str]:
    """The project's vowelled sentences, with each name in brackets, as in `[LOC حلب]`."""
    folder = Path(__file__).with_name("everyday")
    files = [folder / "vowelled-dev.txt"] if split == "dev" else sorted(folder.glob("vowelled/*"))
    return [line for file in files for line in read_lines(file) if line.strip()]


def madar() -> Document:
    return chartagger.read(path("madar/test.conllu"))


def pud(split: str, tags: TagColumn = "upos") -> Document:
    """Return a split of UD Arabic-PUD, which is divided by source article.

    Of every ten articles, five are for test, two for dev and three for training. `open` learns from
    the split `rest`, which is all but dev, and so has no test score here.
    """
    shares = _PUD_SPLITS[split]
    rows = dataclasses.replace(source("pud/dev.conllu"), tags=tags)

    def article(sentence: conllu.SentenceRows) -> str:
        return next(line for line in sentence.comments if "sent_id" in line)[:-3]

    articles = (list(group) for _, group in itertools.groupby(conllu.read_rows(rows), article))
    chosen = (
        sentence
        for number, group in enumerate(articles)
        if number % 10 in shares
        for sentence in group
    )
    return Document.from_sentences(conllu.to_sentence(sentence, rows) for sentence in chosen)


def tweets(split: str, dialects: Iterable[str] = DIALECTS) -> Document:
    """QCRI's split 1: fold 1 is test, sub-fold 2B is dev, and the rest is for training."""

    def split_of(fold: str) -> str:
        return "test" if fold[0] == "1" else "dev" if fold == "2B" else "train"

    files = (source(f"qcri/seg_plus_pos_{dialect}.txt", skip_bad=True) for dialect in dialects)
    rows = (row for file in files for row in qcri.read_with_folds(file))
    return Document.from_sentences(tweet for fold, tweet in rows if split_of(fold) == split)


@functools.cache
def verses(spelling: str | None = None) -> list[Sentence]:
    """The Quranic Arabic Corpus, as it is or with its analyses carried over to a Tanzil text."""
    if spelling is None:
        return chartagger.read(path(_QURAN)).sentences
    respelled = []
    for verse, (chapter, number, text) in zip(verses(), tanzil(spelling), strict=True):
        words = [word for word in text.split() if normalize(word).isalpha()]
        # Tanzil sets the basmala before each chapter's first verse; the corpus does not.
        if number == "1" and chapter not in ("1", "9"):
            words = words[_BASMALA_WORDS:]
        respelled.append(Sentence.from_parts(_carry_over(verse.tokens, words)))
    return respelled


def quran(split: str, spelling: str | None = None) -> Document:
    return Document.from_sentences(verses_of(split, verses(spelling)))


def quran_chapters(split: str) -> list[int]:
    """The chapter of each verse of a split."""
    return verses_of(split, [int(chapter) for chapter, _, _ in tanzil("simple")])


def quran_rows() -> Iterator[str]:
    yield from read_lines(path(_QURAN))


def verses_of(split: str, by_verse: list[T]) -> list[T]:
    """Select a split's share of a list that has one element for each verse of the Quran."""
    return [verse for number, verse in enumerate(by_verse, 1) if _QURAN_SPLITS[split](number)]


def tanzil(spelling: str) -> list[list[str]]:
    """Each verse's chapter, number and text."""
    rows = (line.split("|") for line in read_lines(path(f"quran/tanzil-{spelling}.txt")))
    return [row for row in rows if row[2:]]


def _carry_over(tokens: list[Token], words: list[str]) -> Iterator[tuple[str, Parts]]:
    """Give the analyses of `tokens` to the same words in another spelling, cut by edit distance.

    The two spellings may put their spaces in different places.
    """
    if len(tokens) == len(words):
        groups = [(range(index, index + 1), range(index, index + 1)) for index in range(len(words))]
    else:
        groups = list(
            line_up([match_key(token.text) for token in tokens], list(map(match_key, words)))
        )
    for left, right in groups:
        parts = [part for index in left for part in tokens[index].parts if normalize(part.form)]
        letters = "".join(normalize(words[index]) for index in right)
        # A dagger alef is a full one in the simple spellings, and in the Uthmani one is no letter.
        spelled = [normalize(part.form) for part in parts]
        if "".join(spelled) != letters:
            spelled = [normalize(re.sub("(?<!ى)\u0670", "ا", part.form)) for part in parts]
        lengths = cut(letters, spelled)
        owners = iter([number for number, length in enumerate(lengths) for _ in range(length)])
        for index in right:
            yield words[index], _parts_of(words[index], owners, parts)


def _parts_of(word: str, owners: Iterator[int], parts: list[Part]) -> Parts:
    """Cut a word into parts. `owners` yields the index in `parts` of each of its letters."""
    normal, origins = normalize_with_origins(word)
    letter_owners = itertools.islice(owners, len(normal))
    runs = [(owner, len(list(run))) for owner, run in itertools.groupby(letter_owners)]
    lengths = to_written_lengths([length for _, length in runs], origins, len(word))
    ends = itertools.accumulate(lengths)
    return tuple(
        parts[owner]._replace(length=length, form=word[end - length : end])
        for (owner, _), length, end in zip(runs, lengths, ends, strict=True)
    )
