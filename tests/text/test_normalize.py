import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import texts

from chartagger.text.normalize import (
    normalize,
    normalize_with_origins,
    to_normal_lengths,
    to_written_lengths,
)


@pytest.mark.parametrize(
    ("written", "normal"),
    [
        ("وَسَيَكْتُبُونَهَا", "وسيكتبونها"),
        ("ﻟﻸﻃﻔﺎﻝ", "للأطفال"),
        ("ﷲ", "الله"),
        (unicodedata.normalize("NFD", "أُؤْمِنُ"), "أؤمن"),
        (unicodedata.normalize("NFD", "إلآئ"), "إلآئ"),
        ("ٱلرَّحْمَـٰنِۚ", "الرحمن"),
        ("کتابی", "كتابي"),
        ("علی", "على"),
        ("الكتـــاب", "الكتاب"),
        ("٢٠۲۱", "2021"),
        ("ك\u00adت\u200bا\u200fب\ufeff", "كتاب"),
        ("جميييييل", "جميل"),
        ("اللللله", "الله"),
        ("ههههههه", "ههه"),
        ("تتتبع", "تتتبع"),
        ("1000", "1000"),
    ],
)
def test_spellings(written, normal):
    assert normalize(written) == normal


@given(texts)
def test_origins_run_forwards_through_the_word(word):
    normal, origins = normalize_with_origins(word)
    assert normal == normalize(word)
    assert len(origins) == len(normal)
    assert origins == sorted(origins)
    assert set(origins) <= set(range(len(word)))


@given(
    st.lists(st.tuples(st.sampled_from("بتثجسع"), st.text("َُِّْـ\u200f", max_size=3)), min_size=2),
    st.data(),
)
def test_a_cut_leaves_each_mark_with_its_letter(letters, data):
    word = "".join(letter + marks for letter, marks in letters)
    normal, origins = normalize_with_origins(word)
    at = data.draw(st.integers(1, len(normal)))
    lengths = [at, len(normal) - at]
    written = to_written_lengths(lengths, origins, len(word))
    assert word[written[0] :][:1] == normal[at:][:1]
    assert to_normal_lengths(written, origins) == lengths


def test_a_ligature_goes_to_the_first_side_of_a_cut():
    assert to_written_lengths([1, 2], normalize_with_origins("ﻷب")[1], 2) == [1, 1]
    assert to_written_lengths([1, 1], normalize_with_origins("ﻻ")[1], 1) == [1, 0]
