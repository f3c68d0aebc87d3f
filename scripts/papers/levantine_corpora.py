"""Our corpora in the shape of Monirabbassi's: the Penn treebank's segments, tags and one spelling.

The article, the noun's ending and the verb's affixes stay on their stem, and other clitics are
segments. No Levantine corpus of ours marks tense or number, so a gold tag stands for a set of
Penn tags, and any of them is right.
"""

from __future__ import annotations

import csv
import functools
import itertools
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import chartagger
from chartagger import Document, Sentence, Token
from chartagger.document import Part, Parts
from chartagger.text.cutting import place_forms
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import fold, normalize
from chartagger.training.examples import UNANALYSED
from scripts import corpora


class Tagged(NamedTuple):
    text: str
    tag: str


Corpus = list[list[Tagged]]

# A segment with this tag is context, and is neither learned from nor scored.
NO_TAG = ""

_NOUNS, _VERBS, _PRONOUNS = "NN NNS", "VBD VBP VBN", "PRP PRP$"
UD_TAGS = {
    "NOUN": _NOUNS,
    "PROPN": "NNP",
    "ADJ": "JJ",
    "NUM": "CD",
    "VERB": _VERBS,
    "ADP": "IN",
    "AUX": f"{_VERBS} RP",
    "PRON": f"{_PRONOUNS} DT WP",
    "DET": "DT WP",
    "ADV": "RB WRB",
    "CCONJ": "CC",
    "SCONJ": "SUB",
    "PART": "RP",
    "INTJ": "UH",
    "PUNCT": "PUNC",
    "SYM": "PUNC",
    "X": "NOFUNC",
}
_QCRI_TAGS = {
    "NOUN": f"{_NOUNS} NNP",
    "ADJ": "JJ",
    "NUM": "CD",
    "V": _VERBS,
    "PREP": "IN",
    "CONJ": "CC",
    "PRON": f"{_PRONOUNS} DT",
    "ADV": "RB",
    "PART": "RP SUB WP WRB",
    "PUNC": "PUNC",
    **dict.fromkeys(("FUT_PART", "PROG_PART", "NEG_PART"), "RP"),
}
_SHAMI_TAGS = {
    **dict.fromkeys(("NOUN", "NOUN_QUANT"), _NOUNS),
    **dict.fromkeys(("ADJ", "ADJ_COMP", "ADJ_NUM"), "JJ"),
    **dict.fromkeys(("ADV_INTERROG", "ADV_REL"), "WRB"),
    **dict.fromkeys(("PRON_REL", "PRON_INTERROG", "PRON_EXCLAM"), "WP"),
    **dict.fromkeys(("INTERJ", "VERB_NOM"), "UH"),
    **dict.fromkeys(("CONJ", "PART_CONNECT"), "CC"),
    **dict.fromkeys(("PART", "PART_EMPHATIC", "PART_FOCUS", "PART_FUT", "PART_INTERROG"), "RP"),
    **dict.fromkeys(("PART_NEG", "PART_PROG", "PART_RESTRICT", "PART_VOC"), "RP"),
    "NOUN_PROP": "NNP",
    "NOUN_NUM": "CD",
    "VERB": _VERBS,
    "VERB_PSEUDO": f"{_VERBS} SUB",
    "PRON": _PRONOUNS,
    "PRON_DEM": "DT",
    "ADV": "RB",
    "PREP": "IN",
    "CONJ_SUB": "SUB",
    "PUNC": "PUNC",
}
# Transcribed speech has none of these.
_NOT_SPEECH = {"EMOT", "HASH", "MENTION", "URL", "FOREIGN"}
# QCRI calls these endings pronouns. It does the same with ي, و and نا, which may be objects too.
_SUBJECT_ENDINGS = {"ت", "تي", "تو", "توا", "وا", "ون", "ين", "يت"}

# PADT's closed classes are cut otherwise than the Penn treebank's. The spellings are folded.
_COORDINATORS = {"و", "ف", "او", "ام", "ثم", "بل", "لكن"}
_QUESTION_ADVERBS = {"كيف", "اين", "متي", "لماذا", "كم"}
_RELATIVES = ("ال", "ما", "من")
_SOUND_ENDINGS = ("ات", "ون", "ين", "ان")


def _plain(text: str) -> str:
    word = normalize(text)
    # A run of marks is one mark, or else it would be an unknown word that is easy to guess.
    return word if any(map(str.isalnum, word)) else word[:1]


def folded(corpus: Corpus) -> Corpus:
    """Without the hamza, ة and ى, which the posts seldom write as the treebank does."""
    return [[Tagged(fold(text), tag) for text, tag in sentence] for sentence in corpus]


def _tokens(sentence: Sentence) -> Iterator[list[Tagged]]:
    for token in sentence.tokens:
        yield [Tagged(segment.text, segment.tag) for segment in token.segments]


def join_affixes(token: Iterable[Tagged]) -> list[Tagged]:
    """A token of QCRI or Shami, with only the cuts that the Penn treebank makes."""
    joined: list[Tagged] = []
    for text, tag in token:
        last = joined[-1] if joined else Tagged("", NO_TAG)
        is_subject = last.tag == "V" and tag == "PRON" and text in _SUBJECT_ENDINGS
        is_present = tag in ("V", "VERB") and "PART" in last.tag and last.text in ("ب", "بي", "م")
        if joined and (tag in ("NSUFF", "CASE") or is_subject):
            joined[-1] = Tagged(last.text + text, last.tag)
        elif is_present or last.tag in ("DET", "PART_DET"):
            joined[-1] = Tagged(last.text + text, tag)
        else:
            joined.append(Tagged(text, tag))
    return joined


def _gold(sentences: Iterable[Iterable[list[Tagged]]], penn_tags: Mapping[str, str]) -> Corpus:
    distinct = dict.fromkeys(
        tuple(
            Tagged(word, penn_tags.get(tag, NO_TAG))
            for token in tokens
            for text, tag in token
            if tag not in _NOT_SPEECH and (word := _plain(text))
        )
        for tokens in sentences
    )
    return [list(sentence) for sentence in distinct if sentence]


def tweets() -> Corpus:
    """QCRI's Levantine tweets, but for the test fold."""
    document = corpora.join(corpora.tweets(split, ["lev"]) for split in ("train", "dev"))
    gold = _gold((map(join_affixes, _tokens(tweet)) for tweet in document.sentences), _QCRI_TAGS)
    # The file has 0 for every full stop.
    stop = {Tagged("0", "PUNC"): Tagged(".", "PUNC")}
    return [[stop.get(segment, segment) for segment in tweet] for tweet in gold]


def shami() -> Corpus:
    """The annotated Lebanese sentences of Shami, each once."""

    def token(row: dict[str, str]) -> list[Tagged]:
        return join_affixes(map(Tagged, row["segments"].split("+"), row["tags"].split("+")))

    lines = read_lines(corpora.path("dialects/shami/all.tsv.xz"))
    rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    sentences = itertools.groupby(rows, lambda row: row["sentence"])
    return _gold((map(token, rows) for _, rows in sentences), _SHAMI_TAGS)


def madar() -> Corpus:
    return _gold(map(_tokens, corpora.madar().sentences), UD_TAGS | {"X": NO_TAG})


def padt_in_ud_tags() -> Corpus:
    """The training split."""
    return [
        [
            Tagged(word, segment.tag)
            for segment in sentence.segments
            if (word := _plain(segment.text))
        ]
        for sentence in corpora.padt("train").sentences
    ]


@functools.cache
def _padt_features() -> dict[tuple[str, str], str]:
    """The features of all the readings of each folded form and tag, run together."""
    features: defaultdict[tuple[str, str], str] = defaultdict(str)
    for line in read_lines(corpora.path("padt/train-readings.tsv.xz")):
        form, tag, _, reading = line.split("\t")
        features[fold(normalize(form)), tag] += reading
    return dict(features)


def penn_tag(form: str, tag: str, features: str, tag_before: str) -> str:
    """For a folded form of PADT. `tag_before` is that of the segment before it in its token."""
    if tag == "NOUN":
        is_plural = "Number=Plur" in features or "Number=Dual" in features
        return "NNS" if is_plural and form.endswith(_SOUND_ENDINGS) else "NN"
    if tag == "VERB" or (tag == "AUX" and "Aspect" in features):
        if "Voice=Pass" in features and "Voice=Act" not in features:
            return "VBN"
        return "VBD" if "Aspect=Perf" in features else "VBP"
    if tag == "X":
        return "NNP" if "Foreign=Yes" in features else "NOFUNC"
    if tag == "PRON":
        return "PRP$" if tag_before in ("NOUN", "ADJ") else "PRP"
    if tag == "DET":
        return "WRB" if form in _QUESTION_ADVERBS else "WP" if form.startswith(_RELATIVES) else "DT"
    if tag == "CCONJ":
        return "CC" if form in _COORDINATORS else "SUB"
    return {"AUX": "RP", "ADV": "RB"}.get(tag) or UD_TAGS[tag]


def padt_in_penn_tags() -> Corpus:
    """The training split. The words that the treebank left unanalysed are `NOFUNC`."""
    features = _padt_features()

    def retagged(sentence: Sentence) -> Iterator[Tagged]:
        for token in sentence.tokens:
            tag_before = NO_TAG
            for segment in token.segments:
                form, tag = fold(normalize(segment.form)), segment.tag
                if word := _plain(segment.text):
                    found = features.get((form, tag), "")
                    yield Tagged(word, penn_tag(form, tag, found, tag_before))
                tag_before = tag

    return [list(retagged(sentence)) for sentence in corpora.padt("train").sentences]


def without(corpus: Corpus, dropped: str, *, but_one_in: int = 0) -> Corpus:
    """The same text with one tag's segments unlabelled, or with few of them labelled."""
    numbers = itertools.count(1)

    def relabelled(segment: Tagged) -> Tagged:
        is_kept = segment.tag != dropped or (but_one_in and next(numbers) % but_one_in == 0)
        return segment if is_kept else Tagged(segment.text, NO_TAG)

    return [list(map(relabelled, sentence)) for sentence in corpus]


def padt_without_x() -> Document:
    """The training split for `chartagger.train`, with each token that has an `X` unlabelled."""

    def parts(token: Token) -> Parts:
        has_x = any(part.tag == "X" for part in token.parts)
        return (Part(len(token.text), token.text, UNANALYSED),) if has_x else token.parts

    return Document.from_sentences(
        Sentence.from_parts((token.text, parts(token)) for token in sentence.tokens)
        for sentence in corpora.padt("train").sentences
    )


def leave_out(lines: Iterable[str], gold: Corpus, shared_letters: int = 20) -> list[str]:
    """The lines that are no gold sentence, and share no long run of letters with one.

    Spaces and marks are ignored, since the annotators mended them.
    """

    def runs(text: str) -> set[str]:
        letters = "".join(filter(str.isalpha, fold(text)))
        starts = range(max(len(letters) - shared_letters, 0) + 1)
        return {letters[start : start + shared_letters] for start in starts}

    taken = set().union(*(runs("".join(text for text, _ in sentence)) for sentence in gold))
    return [line for line in lines if taken.isdisjoint(runs(line))]


def raw_posts(gold: Corpus) -> list[str]:
    """Shami's distinct unlabelled posts that are not in `gold`, shuffled."""
    rows = read_lines(corpora.path("dialect-id/shami/all.tsv.xz"))
    posts = leave_out(dict.fromkeys(row.split("\t")[0] for row in rows), gold)
    random.Random(1).shuffle(posts)
    return posts


def segmented(posts: Sequence[str]) -> list[list[str]]:
    """The folded segments of each post.

    The paper's unlabelled text came with its segments. Ours is cut, a word at a time, by an HMM
    that is trained on QCRI's tweets. That HMM's tags are dropped.
    """

    def respelled(tweet: Sentence) -> Sentence:
        tokens = (zip(*join_affixes(token), strict=True) for token in _tokens(tweet))
        return Sentence.from_parts(
            (word := fold("".join(texts)), place_forms(word, tuple(map(fold, texts)), tags))
            for texts, tags in tokens
        )

    training = Document.from_sentences(map(respelled, corpora.tweets("train").sentences))
    segmenter = chartagger.train(training, kind="hmm")
    words = sorted({word for post in posts for word in post.split()})
    documents = segmenter.pipe(fold(_plain(word)) for word in words)
    cuts = {
        word: [segment.text for segment in document.segments]
        for word, document in zip(words, documents, strict=True)
    }
    cut_posts = ([text for word in post.split() for text in cuts[word]] for post in posts)
    return list(filter(None, cut_posts))
