"""The compiled tables, against a slow and plain reading of Camel Morph's sheets."""

import functools
import random
import re

import pytest

from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.spelling import joined, letters_of
from chartagger.morphology.vowelled_spelling import spell
from chartagger.text.buckwalter import to_arabic
from chartagger.text.diacritics import SUKUN, UNKNOWN, in_convention, label_of
from scripts.recipes.dictionary import corrections, sheets, stems


@pytest.fixture(scope="module")
def entries(data):
    return stems.entries()


@functools.cache
def grammar():
    return [(sheets.orders(name), sheets.morphs(name)) for name in ("Nom", "Verb")]


def may_hold(morphs, to_come=frozenset()):
    """Whether every condition is met, or can be by those that later morphs may set."""
    held = {term for morph in morphs for term in morph.sets}
    return all(
        not morph.forbids & held and all(need & held or need & to_come for need in morph.needs)
        for morph in morphs
    )


def choices(slots, stem, fits, chosen=()):
    """Each choice of a morph for every slot, given up as soon as it cannot do."""
    if not slots:
        yield chosen
        return
    to_come = {term for slot in slots[1:] for morph in slot for term in morph.sets}
    for morph in slots[0]:
        if fits((*chosen, morph)) and may_hold((stem, *chosen, morph), to_come):
            yield from choices(slots[1:], stem, fits, (*chosen, morph))


def words_of(entry, fits, shuffle=lambda slot: slot):
    """The vowelled words that the sheets make of one stem."""
    _, stem_class, needs, sets, _ = entry.paradigm
    stem = sheets.Morph("", "", entry.stem, "", *sheets.demands(needs.split()), {*sets.split()})
    for orders, morphs in grammar():
        for order in shuffle([order for order in orders if order.stem_class == stem_class]):
            sides = (
                [shuffle(morphs[slot]) for slot in side]
                for side in (order.prefixes, order.suffixes)
            )
            slots = [*next(sides), [stem], *next(sides)]
            for chosen in choices(slots, stem, fits):
                yield joined("".join(morph.form for morph in chosen))


def spelled(morphs):
    return letters_of("".join(morph.form for morph in morphs))


def readings(word, lexemes=None):
    """Those of the compiled tables that spell the word exactly, of any or of some `lexemes`."""
    dictionary = shipped_dictionary()
    candidates = dictionary.look_up([word], dialects=False)
    candidates = candidates.take(candidates.misspelling == 0)
    rows = spell(dictionary, candidates).labels.reshape(-1, len(word))
    pairs = zip(candidates.stem, rows, strict=True)
    return {
        (lexeme.lemma, without_sukun(row))
        for stem, row in pairs
        for lexeme in [dictionary.lexeme_of(stem)]
        if lexemes is None or (lexeme.lemma, lexeme.tag == "VERB") in lexemes
    }


def without_sukun(labels):
    """The sheets do not always write it."""
    return bytes(0 if label in (SUKUN, UNKNOWN) else label for label in labels)


def labels_of(vowelled):
    """By strings, what `spell` does by arrays."""
    marks = re.findall("[^aiuoFNK~`]([aiuoFNK~`]*)", vowelled)
    labels = [label_of(to_arabic(text.replace("`", "a"))) for text in marks]
    conventional = in_convention(letters_of(vowelled), labels, writes_sukun=True)
    return without_sukun(
        a if b == UNKNOWN else b for a, b in zip(labels, conventional, strict=True)
    )


def random_words(entries, count, seed):
    """One stem of each paradigm in turn, so that the rare ones are tried too."""
    rng, by_paradigm = random.Random(seed), {}
    for entry in rng.sample(entries, len(entries)):
        by_paradigm.setdefault(entry.paradigm, entry)

    for entry in rng.sample(list(by_paradigm.values()), count):
        made = words_of(entry, lambda morphs: True, lambda slot: rng.sample(slot, len(slot)))
        if word := next(made, None):
            yield entry, word


def test_a_word_that_the_sheets_generate_is_analysed_back(entries):
    made = list(random_words(entries, 500, 1))
    assert len(made) > 480
    for entry, word in made:
        assert (letters_of(entry.headword), labels_of(word)) in readings(letters_of(word))


def test_the_tables_give_just_the_readings_of_the_sheets(entries):
    by_letters = {}
    for entry in entries:
        by_letters.setdefault(letters_of(entry.stem), []).append(entry)
    lexemes = {(letters_of(entry.headword), entry.tag == "VERB") for entry in entries}
    generated = [letters_of(word) for _, word in random_words(entries, 60, 2)]
    for word in ["وكتب", "للغة", "يدعوهم", "بمدرستي", "فسيقولون", "عنها", *generated]:
        inside = {word[a:b] for a in range(len(word)) for b in range(a + 1, len(word) + 1)}
        expected = {
            (letters_of(entry.headword), labels_of(made))
            for letters in inside
            for entry in by_letters.get(letters, ())
            for made in words_of(entry, lambda morphs, word=word: word.startswith(spelled(morphs)))
            if letters_of(made) == word
        }
        # The recipe also derives some participles, verbal nouns and plurals in ات.
        compiled = {
            pair for pair in readings(word, lexemes) if "ات" not in word or pair in expected
        }
        assert compiled == expected, word


def test_spellings_of_one_morpheme_exclude_each_other_by_columns():
    spellings = [["a", "x"], ["a", "else"], ["b||c", "y"], ["else", "!z"], ["else", "w"]]
    excluded = [set(sheets._excluded(spelling, spellings)) - {"else"} for spelling in spellings]
    assert excluded == [{"b", "c"}, {"x", "b", "c"}, {"a"}, {"a", "b", "c", "w"}, {"a", "b", "c"}]


def spellings(entries, headword, tag, word):
    """All the vowellings that a lexeme's entries give these letters."""
    stems = [
        entry for entry in entries if (letters_of(entry.headword), entry.tag) == (headword, tag)
    ]
    made = (
        vowelled
        for entry in stems
        for vowelled in words_of(entry, lambda morphs: word.startswith(spelled(morphs)))
    )
    return {vowelled for vowelled in made if letters_of(vowelled) == word}


@pytest.mark.parametrize(
    ("headword", "tag", "word", "expected"),
    [
        ("تالي", "NOUN", "التالي", {"{lt~aAliy", "{lt~aAliya"}),
        ("آخر", "ADJ", "أخرى", {">uxoraY"}),
        ("أعلى", "ADJ", "أعلى", {">aEolaY"}),
        ("فتى", "NOUN", "فتى", {"fataY", "fataYF"}),
        ("شيء", "NOUN", "أشياء", {">a$oyaA'u", ">a$oyaA'a", ">a$oyaA'i"}),
        ("ب", "ADP", "بي", {"biy"}),
        ("لدى", "ADP", "لديه", {"ladayohi"}),
        ("لندن", "PROPN", "بلندن", {f"bilanod{v}n{end}" for v in "au" for end in ("", "a", "i")}),
    ],
)
def test_a_stem_has_just_the_possible_endings(entries, headword, tag, word, expected):
    assert spellings(entries, headword, tag, word) == expected


def test_a_correction_that_matches_nothing_is_an_error():
    with pytest.raises(ValueError, match=r"dropped\.tsv: the sheets have no"):
        corrections.without_dropped([])
