import csv
import io
import json
import pickle
import re
import unicodedata

import pytest
from hypothesis import given
from strategies import AWKWARD, texts

import chartagger
from chartagger.models import shipped
from chartagger.pipeline import running_text
from chartagger.text.diacritics import only_adds_marks, without_marks
from scripts import corpora

TEXT = "قرأ الطالب كتابه في المكتبة،  ثم عاد إلى البيت."


def nfc(text):
    return unicodedata.normalize("NFC", text)


@pytest.mark.parametrize("name", ["msa", "open", "padt"])
def test_a_plain_sentence(name):
    found = chartagger.load(name).diacritize("ذهب الولد إلى المدرسة.")
    assert found == nfc("ذَهَبَ الْوَلَدُ إِلَى الْمَدْرَسَةِ.")


@pytest.mark.parametrize("name", ["dialect", "quran"])
def test_models_with_other_cuts_and_tags(name):
    assert chartagger.load(name).diacritize("في المدرسة") == "فِي الْمَدْرَسَةِ"


@given(texts)
def test_only_marks_are_added(tagger, text):
    assert only_adds_marks(text, tagger.diacritize(text))
    assert only_adds_marks(text, tagger.diacritize(text, endings=False))


@pytest.mark.parametrize("text", AWKWARD, ids=range(len(AWKWARD)))
def test_awkward_text_comes_back(tagger, text):
    assert only_adds_marks(text, tagger.diacritize(text))


def test_a_long_text_loses_nothing_between_blocks(tagger, corpus, monkeypatch):
    monkeypatch.setattr(running_text, "BLOCK_CHARACTERS", 7001)
    text = corpus.text.replace("\n", "\r\n") * (130_000 // len(corpus.text))
    assert only_adds_marks(text, tagger.diacritize(text))


def test_what_is_not_an_arabic_word_is_left_alone(tagger):
    text = "Google 12 https://example.com/كتاب #سفر @user 😀"
    assert tagger.diacritize(text) == text


def test_no_letter_gets_a_second_vowel(tagger, corpus):
    once = tagger.diacritize(corpus.text)
    marks = "[\u064b-\u0650\u0652]"
    for text in (tagger.diacritize(once), tagger.diacritize("رأيت كتاباً عربيًا وٱلْحَمۡدُ")):
        assert not re.search(f"{marks}\u0651?{marks}|\u064b\u0651?ا\u064b|{marks}\u06e1", text)


@pytest.mark.parametrize(
    ("text", "first"),
    [("كُتب الدرس أمس", "كُتِبَ"), ("كَتب الطالب الدرس", "كَتَبَ"), ("علّم الرجل ابنه", "عَلَّمَ")],
)
def test_the_writers_marks_guide_the_rest(tagger, text, first):
    assert tagger.diacritize(text).split()[0] == nfc(first)


def test_a_verb_is_vowelled_in_the_voice_of_its_analysis():
    text = "قتل ثلاثة أشخاص في الحادث. ولد الشاعر في دمشق. يعتبر هذا الكتاب مرجعا. كتب الولد رسالة."
    verbs = [
        token for token in chartagger.load(vowels=True).tag(text).tokens if token.tag == "VERB"
    ]
    voices = [verb.host.features["Voice"] for verb in verbs]
    assert set(voices) == {"Act", "Pass"}
    assert voices == ["Pass" if verb.vowelled[1] == "\u064f" else "Act" for verb in verbs]


def test_a_word_that_the_dictionary_lacks_is_vowelled_too():
    token = chartagger.load(vowels=True).tag("هذه مبرطخات كثيرة").tokens[1]
    assert token.host.guessed and not re.search("[مبرطخ][ء-ي]", token.vowelled)


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("كتابا", "كِتَابا"),
        pytest.param(
            "درسا", "دَرْسا", marks=pytest.mark.xfail(strict=True, reason="it is taken for a name")
        ),
    ],
)
def test_only_the_vowels_of_case_and_mood_are_left_off(tagger, word, expected):
    found = tagger.diacritize(f"كتب المعلمون {word} ولم يقرأ الطالب كتابها", endings=False)
    assert found == nfc(f"كَتَبَ الْمُعَلِّمُونَ {expected} وَلَمْ يَقْرَأ الطَّالِب كِتَابهَا")


def test_the_weights_load_only_when_asked_for():
    tagger = chartagger.load(morphology=False)
    tagger.tag("كتاب")
    assert "chooser" not in vars(tagger._pipeline.bundle.model)


@pytest.mark.parametrize(
    ("name", "for_lemmas", "for_vowels"), [("open", [], []), ("dialect", ["open"], ["msa"])]
)
def test_a_model_borrows_only_what_its_licence_allows(monkeypatch, name, for_lemmas, for_vowels):
    loaded, find = [], shipped.find_model
    tagger = chartagger.load(name)
    shipped.shipped_bundle.cache_clear()
    monkeypatch.setattr(shipped, "find_model", lambda name: loaded.append(name) or find(name))
    tagger.tag("كتاب")
    assert loaded == for_lemmas
    tagger.diacritize("كتاب")
    assert loaded == for_lemmas + for_vowels


@pytest.mark.parametrize("name", ["msa", "open", "padt", "dialect"])
@pytest.mark.parametrize("endings", [True, False])
def test_restoring_vowels_twice_changes_nothing(corpus, name, endings):
    tagger = chartagger.load(name)
    text = without_marks("\n".join(corpora.everyday_vowelled("dev"))) + " قال ستولتنبرغ لزرقطون"
    once = tagger.diacritize(corpus.text + text, endings)
    assert tagger.diacritize(once, endings).split() == once.split()


@pytest.mark.parametrize("word", ["إلاّ", "حتىّ", "الطلاّب", "حلاًّ", "لاَ", "علىّ", "أولاً", "ﻻّ"])
def test_a_mark_that_is_typed_on_an_alef_is_not_doubled(tagger, word):
    found = tagger.diacritize(f"رأيت {word} هناك").split()[1]
    assert not re.search(
        "\u0651.?[اى].?\u0651|[\u064b\u064e]\u0651?[اى]\u0651?[\u064b\u064e]", found
    )
    # The article and the stem of أول bring a shadda of their own.
    assert found.count("\u0651") <= word.count("\u0651") + word.startswith(("ال", "أول"))


def test_a_token_over_the_length_limit_is_passed_over_even_if_it_is_a_stretched_word(tagger):
    assert tagger.diacritize("ب" * 5000) == "ب" * 5000


def test_no_word_gets_an_impossible_ending(tagger, corpus):
    text = corpus.text + " سافر في اليوم التالي إلى القاضي الثاني والنادي الأعلى والمقهى."
    assert not re.search(
        "\u0650ي[\u064c\u064d\u064f\u0650](?!\u0651)|[اى][\u064c-\u0652]\\s",
        tagger.diacritize(text),
    )


def test_an_overlong_word_is_passed_over_and_a_run_of_marks_is_kept(tagger):
    word, run = "كتب" * 200_000, "ك" + "\u064e\u0651" * 20_000 + "تب"
    first, second, third = tagger.diacritize(f"{word} {run} المدرسة").split()
    assert first == word and only_adds_marks(run, second) and third != "المدرسة"


def test_a_tagger_that_has_vowelled_can_be_pickled(tagger):
    expected = tagger.diacritize(TEXT)
    assert pickle.loads(pickle.dumps(tagger)).diacritize(TEXT) == expected


def test_a_model_for_another_language_refuses(inline):
    english = chartagger.train(inline("a/DET cat/NOUN\n"), kind="frequent")
    with pytest.raises(chartagger.ChartaggerError, match="not for Arabic"):
        english.diacritize("a cat")


def test_the_command_keeps_line_endings(run, tagger, file, tmp_path):
    text = f"\t{TEXT}\r\n\r\n{TEXT}"
    assert run("diacritize", file(text), "--workers", 2, "-o", tmp_path / "out").status == 0
    assert (tmp_path / "out").read_bytes().decode() == tagger.diacritize(text)
    found = run("diacritize", "--text", TEXT, "--no-endings").out
    assert found == tagger.diacritize(TEXT, endings=False) + "\n"


@pytest.mark.parametrize("split", [(), ("--split", "d3"), ("--split", "word")])
def test_the_field_of_each_segment(run, tagger, split):
    flags = "tag", "--text", TEXT, "--fields", "vowelled", *split, "--format"
    rows = list(csv.DictReader(io.StringIO(run(*flags, "tsv").out), delimiter="\t"))
    assert [without_marks(row["vowelled"]) for row in rows] == [row["text"] for row in rows]
    assert "".join(row["vowelled"] for row in rows) == tagger.diacritize(TEXT).replace(" ", "")
    tokens = json.loads(run(*flags, "jsonl").out)["tokens"]
    found = [segment["vowelled"] for token in tokens for segment in token["segments"]]
    assert found == [row["vowelled"] for row in rows]


def test_the_field_keeps_a_colour_code_inside_a_word(run):
    flags = "--format", "jsonl", "--fields", "vowelled"
    (token,) = json.loads(run("tag", "--text", "ال\x1b[1mبيت", *flags).out)["tokens"]
    assert token["segments"][0]["vowelled"].startswith("الْ\x1b[1mبَيْت")


@pytest.mark.parametrize("name", ["tsv", "jsonl"])
def test_the_field_is_read_back(tmp_path, name):
    document = chartagger.load(vowels=True).tag(TEXT)
    chartagger.write(document, tmp_path / "out", format=name, fields=["vowelled"])
    found = chartagger.read(tmp_path / "out").tokens
    assert [token.vowelled for token in found] == [token.vowelled for token in document.tokens]


def test_a_column_comes_back_as_it_was_with_its_vowels(run, tagger, file, tmp_path):
    table, output = file(f"text\n{TEXT}\n", "in.csv"), tmp_path / "out.csv"
    assert run("tag", table, "--column", "text", "--fields", "vowelled", "-o", output).status == 0
    (row,) = csv.DictReader(io.StringIO(output.read_text(encoding="utf-8-sig")))
    assert row["vowelled"] == tagger.diacritize(TEXT)
