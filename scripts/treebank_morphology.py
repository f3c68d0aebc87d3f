"""The lemmas, features and vowels of PADT's words, gathered from several of its releases."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from chartagger import Document, Sentence, Token
from chartagger.document import Morphology, Part, host_index
from chartagger.formats import conllu
from chartagger.morphology.features import any_of, certain, merged
from chartagger.morphology.spelling import lookup_key
from chartagger.text.decoding import read_lines
from chartagger.text.diacritics import (
    BARE,
    UNKNOWN,
    in_convention,
    label_of,
    with_marks,
    without_marks,
)
from chartagger.text.normalize import is_plain, normalize
from scripts import corpora

_MARKED_LETTER = re.compile("([ء-ي])([\u064b-\u0652\u0670]*)")
# A segment's last letter may be spelled otherwise inside a word, so these letters are folded.
_ALIKE = str.maketrans("تىيئؤء", "هااااا")
_FROM_UNIMORPH = dict(
    pair.split(":")
    for pair in [
        *("NOM:Case=Nom", "ACC:Case=Acc", "GEN:Case=Gen", "MASC:Gender=Masc", "FEM:Gender=Fem"),
        *("DEF:Definite=Def", "INDF:Definite=Ind", "PSSD:Definite=Cons", "ACT:Voice=Act"),
        *("SG:Number=Sing", "DU:Number=Dual", "PL:Number=Plur", "PASS:Voice=Pass"),
        *("1:Person=1", "2:Person=2", "3:Person=3", "PFV:Aspect=Perf", "IPFV:Aspect=Imp"),
        *("IND:Mood=Ind", "SBJV:Mood=Sub", "JUS:Mood=Jus", "IMP:Mood=Imp"),
    ]
)
# `train-readings.tsv.xz` has the tags of an older release.
_OLDER_TAGS = {"SCONJ": "CCONJ", "AUX": "PART"}
_FORM, _LEMMA, _TAG, _FEATURES, _MISC = 1, 2, 3, 5, 9

Cells = list[str]


def _sentences(name: str) -> Iterator[tuple[str, Sentence, list[Cells]]]:
    """Yield each sentence's identifier, the sentence, and the CoNLL-U cells of its words."""
    source = corpora.source(f"padt/{name}")
    for rows in conllu.read_rows(source):
        identifier = next(line for line in rows.comments if "sent_id" in line)
        yield identifier, conllu.to_sentence(rows, source), rows.words


def with_vowels(split: str) -> Document:
    """Read a `morph-*` file, and set `vowelled` on each token that the treebank vowels."""
    return Document.from_sentences(_vowelled(*row[1:]) for row in _sentences(f"{split}.conllu"))


def training_split() -> Document:
    """Read `train.conllu`, with each sentence's morphology from the best source that has it.

    The best is `morph-train.conllu`, which also has vowels. Next comes the UniMorph version, and
    last the table of each form's readings.
    """
    full = {
        name: _vowelled(sentence, words)
        for name, sentence, words in _sentences("morph-train.conllu")
    }
    unimorph = {name: words for name, _, words in _sentences("morph-train-unimorph.conllu.xz")}
    readings, sentences = _readings(), []
    for name, sentence, words in _sentences("train.conllu"):
        morphologies = [
            readings.get((cells[_FORM], cells[_TAG]))
            or readings.get((cells[_FORM], _OLDER_TAGS.get(cells[_TAG], "")))
            for cells in words
        ]
        if len(unimorph.get(name, ())) == len(words):
            morphologies = [_from_unimorph(cells) for cells in unimorph[name]]
        if name in full and len(full[name].tokens) == len(sentence.tokens):
            sentence = full[name]
        elif len(sentence.segments) == len(words):
            remaining = iter(morphologies)
            for token in sentence.tokens:
                token.parts = tuple(
                    part._replace(morphology=next(remaining)) for part in token.parts
                )
                _vowel_name(token)
        sentences.append(sentence)
    return Document.from_sentences(sentences)


def _readings() -> dict[tuple[str, str], Morphology]:
    """Map a form and a tag to the lemma, if there is only one, and the features that never vary."""
    rows = defaultdict(list)
    for line in read_lines(corpora.path("padt/train-readings.tsv.xz")):
        form, tag, lemma, features = line.split("\t")
        # An X whose lemma is its bare form was left unanalysed.
        if tag != "X" or lemma != form:
            rows[form, tag].append((lemma, features.strip("_")))
    return {
        key: Morphology(
            headword=analyses[0][0] if len({lemma for lemma, _ in analyses}) == 1 else None,
            features=certain(any_of([features for _, features in analyses])),
        )
        for key, analyses in rows.items()
    }


def _from_unimorph(cells: Cells) -> Morphology | None:
    if cells[_LEMMA] == without_marks(cells[_LEMMA]):
        return None
    features = (_FROM_UNIMORPH.get(name, "") for name in cells[_FEATURES].split(";"))
    return Morphology(headword=cells[_LEMMA], features=merged(*features))


def _vowel_name(token: Token) -> None:
    """Vowel a foreign name from its lemma, which has all its vowels since it takes no ending."""
    part: Part = token.parts[host_index(token.parts)]
    if part.tag == "X" and len(token.parts) == 1 and part.morphology and part.morphology.headword:
        token.vowelled = _on_letters(token.text, part.morphology.headword, is_foreign=True)


def _vowelled(sentence: Sentence, words: list[Cells]) -> Sentence:
    if len(sentence.segments) != len(words):
        return sentence
    remaining = iter(words)
    for token in sentence.tokens:
        forms = [re.search("Vform=([^|]+)", next(remaining)[_MISC]) for _ in token.parts]
        if all(forms):
            joined = "".join(form[1] for form in forms if form)
            token.vowelled = _on_letters(token.text, joined, is_foreign=token.parts[-1].tag == "X")
    return sentence


def _on_letters(printed: str, joined: str, *, is_foreign: bool) -> str | None:
    """Put the marks of a word's `joined` segments on its printed letters.

    Return None if the letters differ, or if the segments have no marks.
    """
    if not is_plain(text := normalize(printed)):
        return None
    # After the preposition ل the article loses its alef, and before another ل it loses its ل too.
    short = re.sub("(?<=ل[َِ])ا[َِ]?ل(?=ل)|(?<=ل[َِ])ا[َِ]?(?=ل)", "", joined)
    for spelled in (joined, short):
        marked = _MARKED_LETTER.findall(spelled)
        letters = "".join(letter for letter, _ in marked)
        if lookup_key(letters).translate(_ALIKE) != lookup_key(text).translate(_ALIKE):
            continue
        # على and إلى end in a consonant before a pronoun.
        inner = letters[:-1].replace("ى", "ي") + letters[-1]
        given = [label_of(marks.replace("\u0670", "\u064e")) for _, marks in marked]
        if not any(given):
            return None
        labels = bytearray(in_convention(inner, given, writes_sukun=False))
        if is_foreign and not given[-1]:
            labels[-1] = BARE
        settled = bytes(
            given[place] if label == UNKNOWN else label for place, label in enumerate(labels)
        )
        return with_marks(text, range(len(text)), bytes(len(text)), settled)
    return None
