import pytest

from chartagger.formats.inline import show_parts
from scripts import corpora
from scripts.recipes.conventions import pud
from scripts.recipes.conventions.function_words import in_scheme


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("مما/PRON", "من/ADP+ما/DET"),
        ("ولذلك/ADV", "و/CCONJ+ل/ADP+ذلك/DET"),
        ("الذي/PRON", "الذي/DET"),
        ("ل/ADP+يكتب/VERB", "ل/CCONJ+يكتب/VERB"),
        # Content words that are spelled like function words stay as they are.
        ("فلكي/ADJ", "فلكي/ADJ"),
        ("بين/VERB", "بين/VERB"),
    ],
)
def test_function_words_get_the_schemes_cuts_and_tags(inline, given, expected):
    assert show_parts(in_scheme(inline(given + "\n")).tokens[0].parts) == expected


def test_converting_pud_keeps_its_words_and_shares_no_sentence_with_dev(data):
    rest, dev = (
        pud.convert(corpora.pud(split), corpora.pud(split, "xpos")) for split in ("rest", "dev")
    )
    assert len(rest.tokens) == len(corpora.pud("rest").tokens)
    assert not {sentence.text for sentence in rest.sentences} & {
        sentence.text for sentence in dev.sentences
    }
    assert {token.tag for token in rest.tokens if token.text == "التي"} == {"DET"}
