"""Each token with its diacritics: the winner's, or the chooser's guess where no candidate won."""

from __future__ import annotations

import re

import numpy as np

from chartagger.annotators.disambiguation.choice import Choices, Selector
from chartagger.annotators.disambiguation.shortlist import Shortlist
from chartagger.arrays import Floats, Indices, split_bytes, starts_of
from chartagger.document import Token, parse_features
from chartagger.morphology.dictionary import LONGEST_WORD, Candidates, Dictionary
from chartagger.morphology.features import STATES
from chartagger.morphology.fit import VERB
from chartagger.morphology.index import lengths_of, letter_codes
from chartagger.morphology.morphs import DIALECT
from chartagger.morphology.vowelled_spelling import Spelled, letter_set, spell, to_convention
from chartagger.text import diacritics
from chartagger.text.diacritics import (
    BARE,
    LABELS,
    SHADDA,
    SUKUN,
    UNKNOWN,
    in_convention,
    with_marks,
)

_MAY_BE_BARE, _IS_ALEF = letter_set("اآىويل"), letter_set("اآى")
_LONGEST_ABBREVIATION = 2
# A longer token is left as it is. This counts diacritics and stretched letters too.
_LONGEST_TOKEN = 4 * LONGEST_WORD
_ALL_LABELS = np.arange(LABELS)
# [labels]: each label's vowel, without its shadda.
_VOWELS = _ALL_LABELS % SHADDA
# [the writer's label, a label]: whether the second has all the marks of the first.
_KEEPS = ((_VOWELS[:, None] == BARE) | (_VOWELS[:, None] == _VOWELS)) & (
    (_ALL_LABELS[:, None] < SHADDA) | (_ALL_LABELS >= SHADDA)
)
_CASE_VOWELS = {
    "Nom": (diacritics.DAMMA, diacritics.DAMMATAN),
    "Acc": (diacritics.FATHA, diacritics.FATHATAN, diacritics.KASRA, diacritics.KASRATAN),
    "Gen": (diacritics.KASRA, diacritics.KASRATAN, diacritics.FATHA),
}
# [state, label]: the endings that a case allows, those of diptotes and of plurals in ات included.
_ENDINGS = np.array(
    [
        np.isin(
            _VOWELS,
            (BARE, SUKUN, *_CASE_VOWELS.get(parse_features(state).get("Case", ""), _ALL_LABELS)),
        )
        & ((_VOWELS <= SUKUN) | (not state or "Ind" in state))
        for state in STATES
    ]
)
_SHOWN_BY_LETTERS = re.compile("ون$|ين$|ان$")
_HAMZA_VOWELS = {"أ": diacritics.FATHA, "إ": diacritics.KASRA}


def write_vowels(
    selector: Selector, tokens: list[Token], choices: Choices, endings: list[bool]
) -> None:
    """Set each token's `vowelled`, with the vowel of its case or mood where `endings` says so."""
    dictionary = selector.dictionary
    picked = list(zip(choices.shortlists, choices.picks, strict=True))
    new = list(
        {
            (shortlist, pick, has_ending): None
            for (shortlist, pick), has_ending in zip(picked, endings, strict=True)
            if pick >= 0 and (pick, has_ending) not in shortlist.spellings
        }
    )
    # A user's entry may lack its vowels, which are then guessed like those of an unknown word.
    incomplete = {}
    listed = _listed_labels(dictionary, [(shortlist, pick) for shortlist, pick, _ in new])
    for (shortlist, pick, has_ending), labels in zip(new, listed, strict=True):
        if UNKNOWN in labels:
            incomplete[shortlist, pick] = labels
        else:
            spelling = _written(dictionary, shortlist, pick, labels, has_ending)
            shortlist.spellings[pick, has_ending] = spelling
    unlisted = []
    for number, (token, (shortlist, pick)) in enumerate(zip(tokens, picked, strict=True)):
        token.vowelled = shortlist.spellings.get((pick, endings[number]))
        if len(token.text) > _LONGEST_TOKEN:
            token.vowelled = token.text
        elif token.vowelled is None:
            token.vowelled = token.text
            unlisted += [number] * (0 < len(shortlist.word) <= LONGEST_WORD)
    if not unlisted:
        return
    to_guess = [picked[number] for number in unlisted]
    partial_labels = [
        incomplete.get(pair) or bytes([UNKNOWN]) * len(pair[0].word) for pair in to_guess
    ]
    guessed = _guessed_labels(selector, to_guess, choices.hidden[unlisted], partial_labels)
    for number, (shortlist, pick), labels in zip(unlisted, to_guess, guessed, strict=True):
        tokens[number].vowelled = _written(dictionary, shortlist, pick, labels, endings[number])


def _listed_labels(dictionary: Dictionary, picked: list[tuple[Shortlist, int]]) -> list[bytes]:
    """The diacritic label of each letter of each picked candidate."""
    if not picked:
        return []
    cells = np.array([shortlist.cell(pick) for shortlist, pick in picked]).T
    spelled = spell(dictionary, Candidates.of_cells(*cells))
    return split_bytes(spelled.labels, spelled.lengths)


def _guessed_labels(
    selector: Selector,
    picked: list[tuple[Shortlist, int]],
    hidden: Floats,
    partial_labels: list[bytes],
) -> list[bytes]:
    """Fill in each `UNKNOWN` label, as the writer's diacritics and the spelling allow.

    Args:
        selector: It has the chooser, which scores each label on each letter.
        picked: Each word's shortlist and pick.
        hidden: [words, width]: the chooser's last layer for each word.
        partial_labels: For each word, a label or `UNKNOWN` for each letter.

    Returns:
        For each word, a label for each letter.
    """
    words = [shortlist.word for shortlist, _ in picked]
    lengths, codes = lengths_of(words), letter_codes("".join(words))
    states: Indices = np.array([max(0, -1 - pick) for _, pick in picked])
    scores = selector.chooser.vowel_scores(words, hidden, states)
    given = b"".join(
        [shortlist.written_labels or bytes(len(shortlist.word)) for shortlist, _ in picked]
    )
    given_labels = np.frombuffer(given, np.uint8)
    starts = starts_of(lengths)
    last = starts + lengths - 1
    is_allowed = np.tile(_ALL_LABELS != SHADDA + SUKUN, (len(codes), 1))
    # Inside a word only a weak letter or the article may go without a vowel, and none has a tanwin.
    is_inner = np.ones(len(codes), bool)
    is_inner[last] = False
    needs_vowel = (
        is_inner & ~_MAY_BE_BARE[codes] & (lengths > _LONGEST_ABBREVIATION).repeat(lengths)
    )
    is_allowed[needs_vowel] &= _VOWELS != BARE
    is_inner[(last - 1)[_IS_ALEF[codes[last]] & (lengths > 1)]] = False
    is_allowed[is_inner] &= _VOWELS <= SUKUN
    is_allowed[starts] &= _ALL_LABELS < SHADDA
    is_allowed[_IS_ALEF[codes]] = _ALL_LABELS == BARE
    has_no_clitic = np.array([shortlist.host.end == len(shortlist.word) for shortlist, _ in picked])
    is_allowed[last[has_no_clitic]] &= _ENDINGS[states[has_no_clitic]]
    scores += np.where(is_allowed, 0, -1e3) + np.where(_KEEPS[given_labels], 0, -1e4)
    listed = np.frombuffer(b"".join(partial_labels), np.uint8)
    labels = np.where(listed == UNKNOWN, scores.argmax(axis=1), listed).astype(np.uint8)
    defaults = np.full(len(labels), SUKUN, np.uint8)
    defaults[last] = BARE
    return split_bytes(to_convention(Spelled(lengths, codes, labels), defaults), lengths)


def _written(
    dictionary: Dictionary, shortlist: Shortlist, pick: int, labels: bytes, endings: bool
) -> str:
    """The token's text with these labels as diacritics. Those that the writer gave are kept."""
    if shortlist.is_complete:
        # Only an ending can be missing, and only a candidate with the same marks can supply it.
        given = shortlist.written_labels
        written = in_convention(shortlist.word, given, writes_sukun=True)
        inner = zip(shortlist.word, written, labels[:-1], strict=False)
        differs = any(first != second for letter, first, second in inner if letter not in "اأإ")
        if pick < 0 or differs or not endings or given[-1] % SHADDA:
            return shortlist.text
        labels = given[:-1] + labels[-1:]
    elif "أ" in shortlist.word or "إ" in shortlist.word:
        # The writer may have put a hamza on a joining alef, which has no vowel in the dictionary.
        pairs = zip(shortlist.word, labels[:-1], strict=False)
        labels = (
            bytes(label or _HAMZA_VOWELS.get(letter, BARE) for letter, label in pairs) + labels[-1:]
        )
    if not endings:
        ending = _ending_place(dictionary, shortlist, pick)
        # A tanwin is always an ending.
        labels = bytes(
            label & SHADDA if place == ending or label % SHADDA > SUKUN else label
            for place, label in enumerate(labels)
        )
    return with_marks(
        shortlist.text, shortlist.origins, shortlist.written_labels or bytes(len(labels)), labels
    )


def _ending_place(dictionary: Dictionary, shortlist: Shortlist, pick: int) -> int:
    """The letter whose vowel shows the case or the mood, or -1 if no vowel does."""
    word, end = shortlist.word, shortlist.host.end
    if pick < 0:
        is_inflected = pick < -1 or (
            shortlist.host.tag == VERB and word[shortlist.host.start] in "يتن"
        )
        is_inflected = is_inflected and not _SHOWN_BY_LETTERS.search(word[:end])
    else:
        prefix, stem, suffix = cell = shortlist.cell(pick)
        features = parse_features(dictionary.features_of(*cell))
        after = dictionary.affixes_of(prefix, suffix)[1]
        end = len(word) - dictionary.suffixes.clitic_lengths.item(suffix)
        kind = dictionary.paradigm_of(stem)[0]
        if dictionary.prefixes.flags.item(prefix) & DIALECT:
            is_inflected = False
        elif kind == "imperfect":
            person, number, gender = map(features.get, ("Person", "Number", "Gender"))
            is_inflected = person == "1" or (number == "Sing" and (person, gender) != ("2", "Fem"))
        else:
            is_sound_plural = features.get("Number") == "Plur" and after.alone.startswith(
                ("و", "ي")
            )
            is_inflected = kind != "other" and "Case" in features and not is_sound_plural
            is_inflected = is_inflected and features.get("Number") != "Dual" and word[end:] != "ي"
    return end - 1 if is_inflected else -1
