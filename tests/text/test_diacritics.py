import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chartagger.text import diacritics
from chartagger.text.normalize import normalize_with_origins


def conventional(text, *, writes_sukun=False):
    word, origins = normalize_with_origins(text)
    labels = diacritics.written_labels(text, word, origins)
    labels = diacritics.in_convention(word, labels, writes_sukun=writes_sukun)
    return diacritics.with_marks(word, range(len(word)), bytes(len(word)), labels)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("كِتابٌ", "كِتَابٌ"),
        ("اَلمَكتَبُ", "الْمَكْتَبُ"),
        ("اَلشَّمسُ", "الشَّمْسُ"),
        ("قَلَماً", "قَلَمًا"),
        ("يَقُوْلُ", "يَقُولُ"),
        ("إلَى", "إِلَى"),
        ("رَمَوا", "رَمَوْا"),
        ("كَتَبُوا", "كَتَبُوا"),
        ("الْاِسْمُ", "الِاسْمُ"),
    ],
)
def test_sources_come_to_one_convention(source, expected):
    assert conventional(source) == unicodedata.normalize("NFC", expected)


def test_a_bare_consonant_is_unknown_in_a_source_that_writes_sukun():
    labels = diacritics.in_convention("لك", [diacritics.FATHA, 0], writes_sukun=True)
    assert labels == bytes([diacritics.FATHA, diacritics.UNKNOWN])


@given(
    st.lists(st.tuples(st.sampled_from("كتب\u064e\u0651ـ"), st.booleans()), min_size=1), st.data()
)
def test_the_pieces_of_a_vowelled_token_are_its_own_with_marks(letters, data):
    text = "م" + "".join(letter for letter, _ in letters)
    vowelled = "م" + "".join(letter + "\u064f" * added for letter, added in letters)
    cut = data.draw(st.integers(0, len(text)))
    pieces = diacritics.cut_like(vowelled, text, [cut, len(text) - cut])
    assert "".join(pieces) == vowelled
    assert [piece.replace("\u064f", "") for piece in pieces] == [text[:cut], text[cut:]]
