"""The splits, against the D3TOK and ATBTOK columns of Camel Morph's sheets."""

import functools
import itertools
import random
import re
from collections import defaultdict
from typing import NamedTuple

import pytest

from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.readings import readings
from chartagger.morphology.spelling import letters_of
from chartagger.parts import Part
from chartagger.splits import split_parts
from chartagger.text.cutting import cut
from scripts.recipes.dictionary import sheets

COLUMNS = {"d3": "D3TOK", "atb": "ATBTOK"}
OPEN_CLASS_SHEETS = {
    "Nom": [
        *(f"msa/MSA-{name}-LEX.csv" for name in ("Adj", "Adj-Comp", "Noun-Num", "Other")),
        "msa/nominals-2023.tsv",
    ],
    "Verb": [f"msa/MSA-Verb-LEX-{aspect}.csv" for aspect in ("PV", "IV", "CV")],
}
# The first is tried with the closed classes. The others repeat the letters of other slots.
SLOTS_NOT_TRIED = ("[PRON-OTHER]", "[CONJ-ACC]", "[NSuff.XXCU]")
TAGS = defaultdict(lambda: "PART", prep="ADP", conj_sub="SCONJ", verb_pseudo="SCONJ")
sheets_orders = functools.cache(sheets.orders)
pytestmark = pytest.mark.usefixtures("data")


class Member(NamedTuple):
    """A row of a sheet, with its conditions."""

    row: dict
    morph: sheets.Morph


class Slot(NamedTuple):
    members: list
    # The conditions that it, or a later slot, can set.
    settable: set


def form_alone(row):
    """The sheet has no cell for the stems علي, إلي, لدي and عسا. The splits give each its ى."""
    restored = ("EalaY", "<ilaY", "ladaY", "EasaY")
    return row["LEMMA"] if row.get("LEMMA") in restored else row["FORM"]


class Word(NamedTuple):
    stem: dict
    rows: tuple

    @property
    def text(self):
        return letters_of("".join(row["FORM"] for row in self.rows)).replace("ـ", "")

    @property
    def lemma(self):
        return letters_of(re.sub("[-_].*", "", self.stem["LEMMA"]))

    def tokenized(self, name):
        """An empty cell means that the row keeps its form."""
        has_pronoun = "/PRON" in self.rows[-1].get("FUNC", "")
        cells = (
            row.get(COLUMNS[name]) or (form_alone(row) if has_pronoun else row["FORM"])
            for row in self.rows
        )
        return re.sub("[ـ ]", "", "".join(cells))

    def pieces(self, name):
        return tuple(filter(None, map(letters_of, self.tokenized(name).split("+"))))


@functools.cache
def members(sheet):
    """The rows as published, without the corrections that the dictionary's recipe makes."""
    rows = sheets.read(f"msa/MSA-{sheet}-MORPH.csv", "MORPH")
    spellings, by_class = defaultdict(list), defaultdict(list)
    for row in rows:
        spellings[row["CLASS"], row["FUNC"]].append(sheets.terms(row["COND-T"]))
    for row in filter(sheets._is_used, rows):
        by_class[row["CLASS"]].append(as_member(row, spellings[row["CLASS"], row["FUNC"]]))
    return dict(by_class)


def as_member(row, spellings=()):
    columns = sheets.terms(row["COND-T"])
    needs, forbids = sheets.demands(columns)
    forbids |= set(sheets._excluded(columns, spellings)).difference(*needs)
    form, sets = row["FORM"].strip("_"), frozenset(sheets.terms(row["COND-S"]))
    return Member(row, sheets.Morph(row["CLASS"], row.get("FUNC"), form, "", needs, forbids, sets))


def combinations(slots, chosen=()):
    """Each choice of one member for every slot in which all conditions hold."""
    held = {term for member in chosen for term in member.morph.sets}
    possible = held | slots[0].settable if slots else held
    for _, morph in chosen:
        if morph.forbids & held or not all(need & possible for need in morph.needs):
            return
    if not slots:
        yield chosen
    for member in slots[0].members if slots else ():
        yield from combinations(slots[1:], (*chosen, member))


def words(sheet, stem, order, pick):
    """`pick` narrows the members of a slot."""
    before, after = ([pick(members(sheet)[slot]) for slot in side] for side in order[::2])
    slots, settable = [], set()
    for choices in reversed([*before, *after]):
        settable = settable.union(*(member.morph.sets for member in choices))
        slots.insert(0, Slot(choices, settable))
    for first, *others in combinations(slots, (as_member(stem),)):
        chosen = (*others[: len(before)], first, *others[len(before) :])
        yield Word(stem, tuple(member.row for member in chosen))


@functools.cache
def closed_class_words():
    """Every row of the sheet, with every clitic but ف and the question particle."""

    def pick(slot):
        return [member for member in slot if not member.morph.function.startswith(("fa/", ">a/"))]

    return [
        word
        for stem in sheets.read("msa/MSA-Other-LEX.csv", "LEXICON")
        for order in sheets.orders("Nom")
        if order.stem_class == stem["CLASS"] and not any("NSuff" in slot for slot in order.suffixes)
        for word in words("Nom", stem, order, pick)
    ]


@functools.cache
def analyses(text):
    return [parts for parts, _ in readings(text, shipped_dictionary())]


def split(text, parts, name):
    return tuple(part.form for part in split_parts(text, parts, name))


def readings_of(word):
    """The dictionary's readings that have the word's lemma, and not a verb or name like it."""
    unlike = () if re.search("[PIC]V", word.stem["CLASS"]) else ("VERB", "PROPN")
    return [
        parts
        for parts in analyses(word.text)
        if any(part.morphology.lemma == word.lemma for part in parts)
        and all(p.morphology.lemma == word.lemma for p in parts if p.tag in ("NOUN", "ADJ"))
        and not any(part.tag in unlike and part.morphology.lemma != "الله" for part in parts)
    ]


def known_closed_class_words():
    """The sheets also make words that do not exist, which the dictionary may leave out."""
    listed = list(filter(readings_of, closed_class_words()))
    assert len({word.text for word in listed}) > 1500
    return listed


@functools.cache
def closed_class_cuts(name):
    """The sheets give some spellings several cuts, such as فيما and في+ما."""
    by_text = defaultdict(set)
    for word in closed_class_words():
        by_text[word.text].add(word.pieces(name))
    return by_text


@pytest.mark.parametrize("name", COLUMNS)
def test_every_closed_class_word_is_cut_as_in_the_sheets(name):
    differences = {
        word.text: actual
        for word in known_closed_class_words()
        for actual in [{split(word.text, parts, name) for parts in readings_of(word)}]
        if not actual & closed_class_cuts(name)[word.text]
    }
    assert differences == {}


def fused_words():
    """Those that the sheet lists with their cuts, and that are not cut in several ways."""
    for word in closed_class_words():
        if word.stem["D3TOK"] and len(closed_class_cuts("d3")[word.text]) == 1:
            yield word


@pytest.mark.parametrize("name", COLUMNS)
def test_a_fused_word_is_cut_alike_whether_it_is_given_whole_or_in_pieces(name):
    differences = set()
    for word in fused_words():
        tag = TAGS[sheets.pairs(word.stem["FEAT"])["pos"]]
        pieces = word.pieces(name)
        before = [letters_of(row["FORM"]) for row in word.rows[: word.rows.index(word.stem)]]
        before = list(filter(None, before))
        for forms in ([*before, word.text[len("".join(before)) :]], pieces):
            lengths = cut(word.text, forms)
            parts = tuple(map(Part, lengths, forms, itertools.repeat(tag)))
            if (actual := split(word.text, parts, name)) != pieces:
                differences.add((tuple(forms), actual, pieces))
    assert differences == set()


def test_d2_cuts_off_just_the_proclitics_of_the_sheets():
    counts = defaultdict(set)
    for word in closed_class_words():
        # In لله and تالله the sheet has the mark on the wrong side.
        counts[word.text].add(word.tokenized("atb").replace("_+All", "+_All").count("+_") + 1)
    differences = {
        word.text: actual
        for word in known_closed_class_words()
        for actual in [{split(word.text, parts, "d2") for parts in readings_of(word)}]
        if not set(map(len, actual)) & counts[word.text]
    }
    assert differences == {}


def open_class_stems(sheet):
    """One stem for each set of conditions, in a fixed but mixed order."""
    by_conditions = {}
    for name in OPEN_CLASS_SHEETS[sheet]:
        for row in sheets.read(name):
            stem = {"DEFINE": "LEXICON", "CLASS": "[STEM-NOM]"} | row
            if stem["DEFINE"] == "LEXICON" and letters_of(stem["FORM"]):
                by_conditions.setdefault((stem["CLASS"], stem["COND-T"], stem["COND-S"]), stem)
    return random.Random(0).sample(list(by_conditions.values()), len(by_conditions))


def words_with(sheet, member, stems):
    """For each stem that allows it, a word that has the member, and a pronoun if it can."""
    slot_name = member.morph.slot

    def pick(slot):
        if slot[0].morph.slot == slot_name:
            return [member]
        if slot[0].morph.slot in ("[PRON]", "[PRON.V]"):
            return [other for other in slot if other.morph.form]
        return slot[:1] if slot[0].morph.slot == "[QUES]" else slot

    # Without this, every stem would be tried with every ending.
    by_affixes = {t for slot in members(sheet).values() for other in slot for t in other.morph.sets}
    needs = [need for need in member.morph.needs if not need & by_affixes]
    for stem in stems:
        if not all(need & {*stem["COND-S"].split()} for need in needs):
            continue
        generated = (
            word
            for order in sheets_orders(sheet)
            if order.stem_class == stem["CLASS"] and slot_name in order.prefixes + order.suffixes
            if slot_name == "[ART]" or {"[PRON]", "[PRON.V]"} & {*order.suffixes}
            for word in words(sheet, stem, order, pick)
        )
        yield from itertools.islice(generated, 1)


def is_respelled(word):
    """The dictionary reads these in another spelling, so the sheets' pieces cannot be compared.

    It mends the hamza of an imperative of form IV, gives ؤون the seat that the verb has elsewhere,
    and takes three equal letters for a stretched one.
    """
    has_wrong_hamza = word.stem["FORM"].startswith("{") and word.stem["LEMMA"].startswith(">a")
    return has_wrong_hamza or bool(re.search("ؤونني|ننن", word.text))


@functools.cache
def changed_words():
    """Some words for each clitic, each ending that a clitic changes, and each last letter."""
    by_row = {}
    for sheet in OPEN_CLASS_SHEETS:
        stems = open_class_stems(sheet)
        for member in itertools.chain(*members(sheet).values()):
            is_tried = member.row["D3TOK"] or "Buff" in member.morph.slot
            if is_tried and member.morph.slot not in SLOTS_NOT_TRIED:
                spelled = itertools.filterfalse(is_respelled, words_with(sheet, member, stems))
                listed = filter(readings_of, spelled)
                by_row[sheet, member.row[""]] = member.row, list(itertools.islice(listed, 4))
    return list(by_row.values())


def test_each_row_that_has_a_tokenization_is_tried():
    assert [row for row, examples in changed_words() if row["D3TOK"] and not examples] == []


@pytest.mark.parametrize("name", COLUMNS)
def test_every_change_that_a_clitic_causes_is_undone_as_in_the_sheets(name):
    differences = {
        word.text: (word.pieces(name), actual)
        for _, generated in changed_words()
        for word in generated
        for actual in [{split(word.text, parts, name) for parts in readings_of(word)}]
        if word.pieces(name) not in actual and not is_verb_in_waw_hamza(word)
    }
    assert differences == {}


def is_verb_in_waw_hamza(word):
    """يهنؤه is spelled as the commoner يهنأ is before a pronoun, and no part shows the vowel."""
    return word.lemma.endswith("أ") and "#-u&" in word.stem["COND-S"]


@pytest.mark.xfail(strict=True, reason="only the vowel before the hamza tells يهنؤ from يهنأ")
def test_a_verb_in_waw_hamza_keeps_its_seat():
    assert ("يهنؤ", "ه") in {split("يهنؤه", parts, "d3") for parts in analyses("يهنؤه")}
