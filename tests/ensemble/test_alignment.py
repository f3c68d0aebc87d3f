import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import check_lossless

import chartagger
from chartagger import Document, Sentence
from chartagger.ensemble.aligned_table import as_tsv
from chartagger.ensemble.alignment import METHODS
from chartagger.ensemble.needleman import align_pair
from chartagger.formats.base import spell_token

COARSE = "و/CC+لقد/RP كتب/VB ب/IN+القلم/NN قد/RP و/CC+قلم/NN"
FINE = "و/CONJ+ل/EMPH+قد/CERT كتب/V ب/P+ال/DET+قلم/N قد/CERT و/CONJ+قلم/N"


def tag_rows(alignment):
    return [tuple(segment and segment.tag for segment in row.segments) for row in alignment]


@given(st.integers(0, 4), st.integers(0, 4), st.randoms())
def test_needleman_wunsch_agrees_with_brute_force(rows, columns, rng):
    scores = [[rng.randint(-3, 5) for _ in range(columns)] for _ in range(rows)]
    best = max(
        sum(scores[i][j] for i, j in zip(left, right, strict=True))
        for size in range(min(rows, columns) + 1)
        for left in itertools.combinations(range(rows), size)
        for right in itertools.combinations(range(columns), size)
    )
    pairs = align_pair(scores, columns)
    assert sum(scores[i][j] for i, j in pairs if None not in (i, j)) == best
    assert [i for i, _ in pairs if i is not None] == list(range(rows))
    assert [j for _, j in pairs if j is not None] == list(range(columns))


@pytest.fixture
def needs(file):
    """What each method must be given, for some systems."""

    def options(method, systems):
        if method == "rules":
            return {"mapping": file("CC CONJ\nCERT RP\nNN N\nIN P\n", "mapping")}
        corrected = "".join(as_tsv(chartagger.align(systems), list("abc")[: len(systems)]))
        return {"gold": file(corrected, "gold")} if method.endswith("gram") else {}

    return options


@pytest.mark.parametrize("method", ["letters", "rules", "unigram", "bigram", "unsupervised"])
def test_the_papers_example(inline, needs, tmp_path, method):
    systems = [inline(COARSE), inline(FINE)]
    alignment = chartagger.align(systems, method=method, **needs(method, systems))
    assert tag_rows(alignment)[:3] == [("CC", "CONJ"), (None, "EMPH"), ("RP", "CERT")]
    assert next(row[3] for row in alignment.correspondences() if row[1] == "RP") == "CERT"
    alignment.save(tmp_path / "table")
    assert tag_rows(chartagger.align(systems, table=tmp_path / "table")) == tag_rows(alignment)


def test_the_baseline_works_outwards_from_the_primary_morphemes(inline):
    systems = [inline("و/conj+ل/prep+يكتبه/verb"), inline("و/pc+ل/pj+ي/ra+كتب/vc+ه/rb")]
    expected = [(None, "pc"), ("conj", "pj"), ("prep", "ra"), ("verb", "vc"), (None, "rb")]
    assert tag_rows(chartagger.align(systems, method="baseline")) == expected


def test_respelled_forms_are_placed_by_edit_distance(inline):
    systems = [inline("و/C+مما/X"), inline("و/c من/p ما/r")]
    assert [row[0] for row in tag_rows(chartagger.align(systems))] == ["C", None, "X"]


def unruly(corpus, rng):
    """The corpus as a system that drops, splits, joins and respells might give it."""
    tokens = []
    for token in corpus.tokens[:300]:
        forms, tags = (
            [segment.form for segment in token.segments],
            [segment.tag for segment in token.segments],
        )
        ways = [
            [(forms, tags)],
            [],
            [([form], [tag]) for form, tag in zip(forms, tags, strict=True)],
            [([token.text + "ا"], ["X"])],
        ]
        tokens += [spell_token(*way) for way in rng.choices(ways, [30, 1, 8, 1])[0]]
    return Document.from_sentences(
        Sentence.from_parts(tokens[start : start + 9]) for start in range(0, len(tokens), 9)
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", METHODS)
def test_removing_the_gaps_gives_back_each_input(corpus, needs, method, seed):
    rng = random.Random(seed)
    systems = [unruly(corpus, rng) for _ in range(3)]
    rows = list(chartagger.align(systems, method=method, **needs(method, systems)))
    assert all(any(row.segments) for row in rows)
    for index, system in enumerate(systems):
        assert [row.segments[index] for row in rows if row.segments[index]] == system.segments


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("method", ["vote", "confident", "forest"])
def test_unruly_systems_combine_into_one_consistent_analysis(corpus, method, seed):
    rng = random.Random(seed)
    *systems, gold = (unruly(corpus, rng) for _ in range(4))
    document = chartagger.combine(
        systems, method=method, gold=gold, held_out=systems, retag=True
    ).document
    check_lossless(document)
    assert len(document.tokens) >= len(systems[0].tokens)


def test_different_texts_get_an_error_that_shows_where(inline):
    systems = [inline(COARSE + "\n" + f"{word}/N " * 80) for word in ("شمس", "قطار")]
    with pytest.raises(
        chartagger.ChartaggerError,
        match=r"system 1 has 'شمس.*sentence 2, token 1, but system 2 has 'قطار",
    ):
        list(chartagger.align(systems))
