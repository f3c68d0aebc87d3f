"""What each kind of source tells of a word's candidates, and of its character labels."""

import numpy as np
import pytest

from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.features import STATES
from chartagger.morphology.fit import host_of
from chartagger.text.normalize import normalize
from chartagger.training.agreement import Supervisor
from chartagger.training.choice_tables import count_tables
from chartagger.training.examples import Example, WordAnnotation, gold_labels
from chartagger.training.partial_labels import PartialLabels
from chartagger.training.sampling import Source, draw


@pytest.fixture(scope="module")
def supervisor():
    return Supervisor(shipped_dictionary())


def agreeing(supervisor, text, tag=None, **known):
    """The (lemma, class, features) of each candidate that agrees, and the states of "none"."""
    word, dictionary = normalize(text), supervisor.dictionary
    host = tag and host_of(word, ((len(word), tag),))
    candidates = dictionary.look_up([word])
    result = supervisor.agreement(
        [word], candidates, [WordAnnotation(host, gold_labels(text), **known)]
    )
    cells = np.stack(candidates.take(result.candidates)[1:4], axis=1).tolist()
    lexemes = [dictionary.lexeme_of(stem) for _, stem, _ in cells]
    rows = {
        (lexeme.lemma, lexeme.tag, dictionary.features_of(*cell))
        for lexeme, cell in zip(lexemes, cells, strict=True)
    }
    return rows, [STATES[state] for state in np.flatnonzero(result.none[0])]


def test_vowels_teach_the_lemma_and_the_case(supervisor):
    rows, none = agreeing(supervisor, "كُتُبٌ")
    assert rows == {("كتاب", "NOUN", "Case=Nom|Definite=Ind|Gender=Masc|Number=Plur")} and not none


@pytest.mark.parametrize(
    "spellings",
    [
        ("الْمَبْدَأِ", "المَبْدَأِ", "ٱلْمَبْدَأِ", "اَلْمَبْدَأِ"),
        ("كِتَابًا", "كِتابًا", "كِتَاباً"),
        ("إِلَى", "إلَى", "إِلى"),
        ("قَالَتْ", "قَالَتِ"),
        ("الْأَوَّلِ", "الْاَوَّلِ"),
    ],
)
def test_conventions_are_folded(supervisor, spellings):
    first, *others = (agreeing(supervisor, text) for text in spellings)
    assert first[0] and all(other == first for other in others)


def test_a_tag_a_lemma_and_features_each_narrow_the_set(supervisor):
    steps = [{}, {"tag": "VERB"}, {"headword": "كَتَب"}, {"features": "Voice=Pass"}]
    known, sets = {}, []
    for step in steps:
        known |= step
        sets.append(agreeing(supervisor, "يكتب" if step else "كتب", **known)[0])
    assert {tag for _, tag, _ in sets[0]} == {"NOUN", "VERB"}
    assert sets[1] > sets[2] > sets[3] > set()


def test_none_is_right_only_when_no_candidate_agrees(supervisor):
    assert agreeing(supervisor, "كَتَبَ")[1] == []
    assert agreeing(supervisor, "كِتُبٍ") == (set(), ["Case=Gen|Definite=Ind"])
    rows, none = agreeing(supervisor, "يكتب", "PROPN", headword="يِكْتِب")
    assert not rows and len(none) == len(STATES) - 1


def tagged(word, tag, **known):
    reading = ((len(word), tag),)
    return Example([word], [reading], [WordAnnotation(host_of(word, reading), **known)])


def test_training_counts_the_tags_that_a_scheme_gives_a_lexeme(supervisor):
    examples = [tagged("تحت", "ADP"), tagged("خلال", "ADP", headword="خِلَال")] * 3
    pairs = count_tables(supervisor.dictionary, examples).pairs
    assert len(pairs) >= 2
    assert not len(count_tables(supervisor.dictionary, [tagged("قلم", "NOUN")] * 3).pairs)


def test_vowels_give_partial_character_labels(supervisor):
    seen = [tagged("من", "ADP")] * 9 + [tagged("من", "DET")]
    labels = PartialLabels(supervisor, seen, ["ADP", "DET", "NOUN", "ADJ", "VERB", "PRON"])
    texts = ["مَنْ", "مِنَ", "وَرَسَمَهُ", "رَسْمٌ", "زِرْقُطٌ"]
    found = labels.patterns(
        list(map(normalize, texts)), [WordAnnotation(vowels=gold_labels(text)) for text in texts]
    )
    assert found == [
        ((2, {"DET"}),),
        ((2, {"ADP"}),),
        ((1, None), (3, {"VERB"}), (1, None)),
        ((3, {"NOUN", "ADJ"}),),
        (),
    ]


def test_a_large_source_is_drawn_in_turn():
    small, large = list(range(5)), list(range(100, 200))
    epochs = [draw([Source(small, 2), Source(large, 0.1)], 0, number) for number in range(1, 11)]
    assert all(sorted(drawn[:10]) == sorted(small * 2) and len(drawn) == 20 for drawn in epochs)
    assert sorted(item for drawn in epochs for item in drawn[10:]) == large
