import pickle
import sqlite3
import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chartagger
from chartagger import Term
from chartagger.document import Morphology, Part
from chartagger.search.terms import lemma_term
from scripts.docs.examples import definitions

TEXT = "وصل الطلاب إلى مدرستهم في Paris."
KINDS = ("lemma", "root", "stem")


def terms(tagger, text, **how):
    return [term.term for term in tagger.terms(text, **how)]


@pytest.mark.parametrize(
    ("by", "content_only", "expected"),
    [
        ("lemma", False, "وصل طالب الى مدرسة في paris"),
        ("root", True, "وصل طلب درس paris"),
        ("stem", True, "وصل طلاب مدرسة paris"),
    ],
)
def test_terms_and_their_query(tagger, by, content_only, expected):
    assert terms(tagger, TEXT, by=by, content_only=content_only) == expected.split()
    asked = tagger.query_terms(TEXT, by, content_only)
    assert all(term in word for term, word in zip(expected.split(), asked, strict=True))


def test_a_term_spans_its_whole_word(tagger):
    assert tagger.terms("في  مَدرستهم!")[1] == Term("مدرسة", 4, 12)


@pytest.mark.parametrize("by", KINDS)
@pytest.mark.parametrize(
    "spellings",
    [
        "2020 ٢٠٢٠ ۲۰۲۰",
        "1000.5 1,000.5 ١٬٠٠٠٫٥",
        "cafe CAFÉ Cafe\u0301",
        "الإسلام الاسلام الإِسْلَام الإســلام",
        "المستشفى المستشفي المستشفی",
        "الجامعة الجامعه",
        "#أهلا_بالمدرسة #اهلا_بالمدرسه",
    ],
)
def test_spellings_fold_alike(tagger, spellings, by):
    (term,) = {term for word in spellings.split() for term in terms(tagger, word, by=by)}
    assert all(term in tagger.query_terms(word, by)[0] for word in spellings.split())


def test_only_a_listed_lemma_keeps_its_last_letter_and_article():
    def term(lemma, guessed):
        return lemma_term(Part(len(lemma), lemma, "PROPN", Morphology(lemma, guessed=guessed)))

    assert [term(word, False) for word in ("على", "علي", "وجه", "الذي")] == [
        "على",
        "علي",
        "وجه",
        "الذي",
    ]
    assert {term(word, True) for word in ("زرقونة", "زرقونه", "الزرقونة")} == {"زرقونة"}
    assert term("ألبرت", True) == "البرت"


def test_a_query_word_has_its_likely_lemmas_and_few_others(tagger):
    ambiguous, plain = tagger.query_terms("كتب المدارس")
    assert ambiguous >= {"كتب", "كتاب"}
    assert plain == {"مدرسة"}


@pytest.mark.parametrize("typed", ["زنفرودك", "وزنفرودك", "بزنفرودك", "للزنفرودك", "والزنفرودك"])
def test_a_query_word_may_be_an_unknown_name_after_clitics(tagger, typed):
    assert "زنفرودك" in tagger.query_terms(typed)[0]


def test_function_words_leave_a_query_but_a_name_that_looks_like_one_stays(tagger):
    assert tagger.query_terms("في", content_only=True) == []
    assert "علي" in tagger.query_terms("علي", content_only=True)[0]


def test_the_users_dictionary_reaches_the_query():
    with_dictionary = chartagger.load(dictionary=["زَنْفَر\tNOUN\t\tgadget\tزَنَافِر"])
    assert "زنفر" in with_dictionary.query_terms("الزنافر")[0]


def test_any_tagger_gives_lemmas_and_a_document_must_have_them(tagger):
    quick = chartagger.load(morphology=False)
    assert quick.terms(TEXT) == tagger.terms(tagger.tag(TEXT))
    assert pickle.loads(pickle.dumps(quick)).query_terms("المدارس") == [{"مدرسة"}]
    with pytest.raises(chartagger.ChartaggerError, match="without morphology"):
        quick.terms(quick.tag(TEXT))


def test_bad_arguments(tagger, inline):
    with pytest.raises(chartagger.ChartaggerError, match="did you mean 'lemma'"):
        tagger.terms(TEXT, by="lemmas")
    with pytest.raises(TypeError, match="a str or a Document"):
        tagger.query_terms([TEXT])
    with_arabic_tags = chartagger.train(inline("في/حرف بيت/اسم"), kind="frequent")
    with pytest.raises(chartagger.ChartaggerError, match="content words"):
        with_arabic_tags.terms("في بيت", content_only=True)


@pytest.fixture(scope="module")
def recipe(tagger):
    return definitions("search.md", "SQLite's FTS5", tagger=tagger)


WORDS = ["كتب", "والمدارس", "AND", "NEAR(", 'צה"ל', "o'neil", "٣٫٥", "😀", "<b>", "ـ", "\u064e"]


@settings(max_examples=40)
@given(st.lists(st.sampled_from([*WORDS, *string.punctuation, *"  \n"]), max_size=8).map("".join))
def test_the_recipe_finds_any_text_by_itself_and_marks_each_word(tagger, recipe, text):
    db = sqlite3.connect(":memory:")
    db.execute(recipe["SCHEMA"])
    recipe["add"](db, [tagger.tag(text)])
    pages = [page for _, page in recipe["search"](db, text)]
    db.close()
    indexed = tagger.terms(text)
    assert all(term.term.split() == [term.term] for term in indexed)
    assert [page.count("<b>") for page in pages] == [len(indexed)] * bool(indexed)
    plain = (page.replace("<b>", "").replace("</b>", "") for page in pages)
    assert all(recipe["html"].unescape(page) == text for page in plain)
