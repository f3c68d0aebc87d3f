import functools

from chartagger import Sentence
from scripts.recipes import partial_annotations
from scripts.recipes.augmentation.fragments import fragments
from scripts.recipes.augmentation.renaming import renamed
from scripts.recipes.relabelling import of_pieces

everyday = functools.cache(lambda: partial_annotations.everyday("train"))


def test_a_fragment_is_short_and_keeps_each_tokens_labels(corpus):
    drawn = fragments(corpus.sentences, 200, 1)
    assert {len(sentence.tokens) for sentence in drawn.sentences} == {1, 2, 3}
    assert {(token.text, token.parts) for token in drawn.tokens} <= {
        (token.text, token.parts) for token in corpus.tokens
    }


def test_only_a_name_that_can_be_a_persons_is_swapped():
    words = ("نام", "VERB"), ("توم", "PROPN"), ("في", "ADP"), ("روما", "PROPN")
    swapped = renamed([Sentence.from_parts(map(of_pieces, words))], everyday(), 50, 1).sentences
    rows = [[token.text for token in sentence.tokens] for sentence in swapped]
    assert {(row[0], *row[2:]) for row in rows} == {("نام", "في", "روما")}
    assert len({row[1] for row in rows} - {"توم"}) > 10
    assert {sentence.tokens[1].tag for sentence in swapped} == {"PROPN"}


def test_a_word_that_is_sometimes_a_name_is_labelled_in_both_uses():
    assert {token.tag for token in everyday().tokens if token.text == "كريم"} >= {"ADJ", "PROPN"}
