import random

import pytest

from chartagger.text.token_alignment import TextsDiffer, line_up

WORDS = ["ذهب", "الولد", "الى", "المدرسه", "وقابل", "صديقه", "ثم", "عاد", "الى", "البيت", "مسرعا"]


def groups(first, second):
    return [
        (" ".join(first[i] for i in a), " ".join(second[j] for j in b))
        for a, b in line_up(first, second)
    ]


@pytest.mark.parametrize(
    ("changed", "group"),
    [(["و", "قابل"], "و قابل"), ([], ""), (["وقابلت"], "وقابلت"), (["و", "قاابل"], "و قاابل")],
)
def test_a_split_dropped_or_respelled_word(changed, group):
    aligned = groups(WORDS, [*WORDS[:4], *changed, *WORDS[5:]])
    assert aligned == [(word, group if word == "وقابل" else word) for word in WORDS]


@pytest.mark.parametrize("seed", range(30))
def test_the_groups_cover_both_sides_in_order(seed):
    rng = random.Random(seed)
    first = rng.choices(WORDS, k=200)
    edits = (
        rng.choices([[word], [], [word[:1], word[1:]], [word + "ا"]], [20, 1, 2, 1])[0]
        for word in first
    )
    second = [word for edit in edits for word in edit]
    aligned = list(line_up(first, second))
    assert [i for left, _ in aligned for i in left] == list(range(len(first)))
    assert [j for _, right in aligned for j in right] == list(range(len(second)))


@pytest.mark.parametrize(("shared", "rest"), [(WORDS, 100), ([], 2)])
def test_different_texts(shared, rest):
    with pytest.raises(TextsDiffer) as caught:
        groups(shared + ["شمس"] * rest, shared + ["قطار"] * rest)
    assert caught.value.places == (len(shared), len(shared))
