import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import chartagger
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.readings import list_readings


def shown(analysis):
    return "+".join(f"{segment.form}/{segment.tag}" for segment in analysis.segments)


def headwords(word, **options):
    return [analysis.host.headword for analysis in chartagger.analyze(word, **options)]


@pytest.mark.parametrize(
    ("word", "segments", "lemma", "root", "features"),
    [
        ("وبمفاتيحهم", "و/CCONJ+ب/ADP+مفاتيح/NOUN+هم/PRON", "مفتاح", "فتح", "Number=Plur Case=Gen"),
        ("سيستقبلونكم", "س/AUX+يستقبلون/VERB+كم/PRON", "استقبل", "قبل", "Aspect=Imp Person=3"),
        ("قيل", "قيل/VERB", "قال", "قول", "Voice=Pass Aspect=Perf"),
        ("اجلسوا", "اجلسوا/VERB", "جلس", "جلس", "Mood=Imp Number=Plur"),
        ("رميتما", "رميتما/VERB", "رمى", "رمي", "Person=2 Number=Dual"),
        ("للمعلمتين", "ل/ADP+المعلمتين/NOUN", "معلم", "علم", "Gender=Fem Definite=Def"),
        ("أصدقاؤنا", "أصدقاء/NOUN+نا/PRON", "صديق", "صدق", "Case=Nom"),
        ("وللتي", "و/CCONJ+ل/ADP+التي/DET", "الذي", None, "Gender=Fem"),
        ("بباريس", "ب/ADP+باريس/PROPN", "باريس", None, ""),
    ],
)
def test_the_likeliest_reading(word, segments, lemma, root, features):
    best = chartagger.analyze(word)[0]
    assert (shown(best), best.host.lemma, best.host.root) == (segments, lemma, root)
    assert dict(pair.split("=") for pair in features.split()).items() <= best.host.features.items()


@pytest.mark.parametrize(
    ("word", "pattern"),
    [("مكتبة", "مَفْعَلَة"), ("استقال", "اِسْتَفْعَل"), ("اتصال", "اِفْتِعَال"), ("مستمر", "مُسْتَفْعِل")],
)
def test_patterns_show_the_weak_and_doubled_letters_too(word, pattern):
    assert chartagger.analyze(word)[0].host.pattern == pattern


def test_vowels_rule_readings_out():
    assert {"عِلْم", "عَلَم", "عَلِم"} <= set(headwords("علم"))
    assert set(headwords("عِلْمٌ")) == {"عِلْم"}
    assert {analysis.host.features["Voice"] for analysis in chartagger.analyze("ضُرِبَ")} == {"Pass"}


def test_a_misspelling_is_read_only_for_want_of_a_right_spelling():
    assert headwords("الحديقه")[0] == "حَدِيقَة"
    assert "كُرَة" not in headwords("كره")


@given(st.text("وبلاتكمهنيةىأسعَُّٰـ ﻻx", max_size=9).filter(lambda text: len(text.split()) < 2))
def test_segments_tile_the_word_and_probabilities_add_up(word):
    analyses = chartagger.analyze(word)
    assert not analyses or sum(analysis.probability for analysis in analyses) == pytest.approx(1)
    listed = list_readings(word.strip(), shipped_dictionary())
    assert [analysis.probability for analysis in analyses] == [
        reading.probability for reading in listed
    ]
    order = [(reading.is_dialect, -reading.probability) for reading in listed]
    assert order == sorted(order)
    for analysis in analyses:
        assert (
            "".join(word[segment.start : segment.end] for segment in analysis.segments)
            == word.strip()
        )


def test_wrong_arguments():
    assert chartagger.analyze("") == chartagger.analyze("ب" * 100_000) == []
    with pytest.raises(TypeError):
        chartagger.analyze(["كتب"])
    with pytest.raises(chartagger.ChartaggerError, match="one word"):
        chartagger.analyze("كتب الولد")


def test_the_command(run):
    done = run("analyze", "أقلامهم", "زرقطون")
    header, first, *_, last = (line.split("\t") for line in done.out.splitlines())
    assert dict(zip(header, first, strict=True))["headword"] == "قَلَم"
    assert last == ["زرقطون", *[""] * (len(header) - 1)] and "زرقطون is not in" in done.err
    record = json.loads(run("analyze", "أقلامهم", "--format", "jsonl").out)
    assert record["analyses"][0]["segments"][0]["features"]["Number"] == "Plur"
    assert "no word" in run("analyze", " ").failure()


ENTRIES = [
    "# my words",
    "بُرْقُوع\tNOUN\tب ر ق ع\ta kind of veil\tبَرَاقِيع",
    "",
    '"فَرْشَط"\t"VERB"\t"فرشط"\t"format"',
    "زلطون propn",
]


@pytest.mark.parametrize(
    ("word", "lemma"),
    [("ببراقيعهن", "برقوع"), ("البرقوعان", "برقوع"), ("سنفرشطها", "فرشط"), ("ولزلطون", "زلطون")],
)
def test_a_users_entry_is_inflected(word, lemma):
    assert chartagger.analyze(word, dictionary=ENTRIES)[0].host.lemma == lemma
    assert lemma not in [analysis.host.lemma for analysis in chartagger.analyze(word)]


def test_a_users_entry_reaches_the_tagger_and_its_workers(file, run):
    tagger = chartagger.load(dictionary=(path := file("\n".join(ENTRIES))))
    (host,) = (document.tokens[1].host for document in tagger.pipe(["اشترت البراقيع"], workers=2))
    assert (host.headword, host.root, host.pattern) == ("بُرْقُوع", "برقع", "فُعْلُول")
    assert (host.gloss, host.guessed) == ("a kind of veil", False)
    done = run("tag", "--text", "اشترت البراقيع", "--dictionary", path, "--format", "lemmas")
    assert done.out == "اشترى برقوع\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("قلم", "expected a headword, a tag"),
        ("قلم\tNOM", "unknown tag 'NOM'"),
        ("pen\tNOUN", "'pen' is not one Arabic word"),
        ("قلم رصاص\tNOUN", "is not one Arabic word"),
        ("فرشط\tVERB\t\t\tفرشطة", "imperfects"),
        ("اَ\tVERB", "at least two letters"),
    ],
)
def test_a_bad_entry_is_named_with_its_line(file, line, cause):
    with pytest.raises(chartagger.ChartaggerError, match=rf"mine\.tsv, line 2: .*{cause}"):
        chartagger.load(dictionary=file(f"# first\n{line}\n", "mine.tsv"))


@pytest.mark.parametrize(("word", "headword"), [("أنا", "أَنَا"), ("بن", "بِن"), ("أنت", "أَنْتَ")])
def test_a_common_word_comes_before_a_rare_one_that_is_spelled_alike(word, headword):
    assert headwords(word)[0] == headword
