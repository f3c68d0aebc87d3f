import functools
import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chartagger.text.cutting import cut, join_forms, place_forms
from chartagger.text.distance import edit_distance
from chartagger.text.forms import FormTable

words = st.text("بجد", min_size=1, max_size=5)


@functools.cache
def recursive_distance(one, other):
    if not one or not other:
        return len(one + other)
    swapped = recursive_distance(one[1:], other[1:]) + (one[0] != other[0])
    return min(
        swapped, 1 + recursive_distance(one[1:], other), 1 + recursive_distance(one, other[1:])
    )


@given(words, words)
def test_edit_distance(one, other):
    assert edit_distance(one, other) == recursive_distance(one, other)


@given(st.text("بجد", min_size=3, max_size=7), st.lists(words, min_size=1, max_size=3))
def test_no_cut_is_cheaper(word, forms):
    def cost(bounds):
        return sum(
            edit_distance(word[start:end], form)
            for (start, end), form in zip(itertools.pairwise(bounds), forms, strict=True)
        )

    cheapest = min(
        cost([0, *cuts, len(word)])
        for cuts in itertools.combinations(range(1, len(word)), len(forms) - 1)
    )
    assert cost(itertools.accumulate(cut(word, forms), initial=0)) == cheapest


def test_a_huge_token_is_still_cut():
    assert cut("ب" * 5000, ["ج", "د" * 9000, "ه"]) == [1, 4998, 1]


@pytest.mark.parametrize(
    ("text", "forms", "lengths"),
    [
        ("للاسلحة", ("ل", "الأسلحة"), [1, 6]),
        ("مَدْرَسَتُهُمْ", ("مدرسة", "هم"), [10, 4]),
        ("لله", ("ل", "الله"), [1, 2]),
    ],
)
def test_forms_are_placed_in_the_written_token(text, forms, lengths):
    assert [part.length for part in place_forms(text, forms, ("A", "B"))] == lengths


@pytest.mark.parametrize(
    ("pieces", "tags", "forms"),
    [
        ("ل لطلاب", "ADP NOUN", "ل الطلاب"),
        ("مدرست هم", "NOUN PRON", "مدرسة هم"),
        ("كتبت ها", "VERB PRON", "كتبت ها"),
        ("سيارات هم", "NOUN PRON", "سيارات هم"),
        ("كتبو ها", "VERB PRON", "كتبوا ها"),
        ("يدعو ه", "VERB PRON", "يدعو ه"),
        ("أصدقائ ي", "NOUN PRON", "أصدقاء ي"),
        ("علي ها", "ADP PRON", "على ها"),
        ("رما ه", "VERB PRON", "رمى ه"),
    ],
)
def test_rules_restore_forms_and_joining_undoes_them(pieces, tags, forms):
    assert FormTable({}).restore(pieces.split(), tags.split()) == forms.split()
    assert join_forms(forms.split()) == pieces.replace(" ", "")


@pytest.mark.parametrize(
    ("forms", "tags", "text"),
    [
        ("ل التزام ه", "ADP NOUN PRON", "لالتزامه"),
        ("ل الوان ها", "ADP NOUN PRON", "لالوانها"),
        ("ل التهابات", "ADP NOUN", "لالتهابات"),
        ("ل التراث", "ADP NOUN", "للتراث"),
        ("ل التجار", "ADP NOUN", "للتجار"),
        ("ل التعاون", "ADP NOUN", "للتعاون"),
        ("ل ال لغة", "PREP DET NOUN", "للغة"),
        ("و ل ال لعب ة", "CONJ PREP DET NOUN NSUFF", "وللعبة"),
        ("ل ال حري ه", "PREP DET NOUN NSUFF", "للحريه"),
        ("ل ال بيت", "PREP DET NOUN", "للبيت"),
        ("ل الليل", "ADP NOUN", "لليل"),
        ("جاء ه", "VERB PRON", "جاءه"),
        ("أضاء ني", "V PRON", "أضاءني"),
        ("ماء ي", "NOUN PRON", "مائي"),
        ("مثوى ه", "NOUN PRON", "مثواه"),
        ("مثوا ه", "NOUN PRON", "مثواه"),
        ("مستوا هم", "NOUN PRON", "مستواهم"),
        ("روا ه", "VERB PRON", "رواه"),
        ("منعوا ه", "VERB PRON", "منعوه"),
        ("كتب وا ها", "V PRON PRON", "كتبوها"),
        ("لغ ة ين", "NOUN NSUFF NSUFF", "لغتين"),
        ("من ما", "ADP PRON", "مما"),
        ("عن من", "ADP PRON", "عمن"),
        ("ب أن لا", "ADP SCONJ PART", "بألا"),
        ("على ي", "ADP PRON", "علي"),
        ("في ي", "ADP PRON", "في"),
    ],
)
def test_forms_are_joined_with_or_without_their_tags(forms, tags, text):
    assert join_forms(forms.split(), tags.split()) == join_forms(forms.split()) == text


@pytest.mark.parametrize(
    ("forms", "tags", "text"),
    [
        ("أضاء ها", "VERB PRON", "أضاءها"),
        ("ل التقى", "PART VERB", "لالتقى"),
        ("أبوا ه", "NOUN PRON", "أبواه"),
    ],
)
def test_tags_settle_what_spelling_cannot(forms, tags, text):
    assert join_forms(forms.split(), tags.split()) == text


def test_the_table_comes_before_the_rules_and_covers_careless_spelling():
    table = FormTable.count(
        [(["بيت", "ه"], "NP", ["بيت", "ه"]), (["و", "أخذ"], "CV", ["و", "أخذ"])]
    )
    assert table.restore(["بيت", "هم"], "NP") == ["بيت", "هم"]
    assert table.restore(["و", "اخذ"], "CV") == ["و", "أخذ"]
