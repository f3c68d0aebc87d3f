import random
import re
import unicodedata

import pytest

import chartagger
from chartagger.document import Part, Token
from chartagger.speech.pauses import before_stops, pausal_form
from chartagger.speech.unsure_vowels import without_ending
from chartagger.text.diacritics import only_adds_marks, without_marks

STORY = "ذهب الولد إلى المدرسة، وقرأ كتابا في بيته. ثم زار جورباتشوف وكتب رسالة طويلة إلى صديقه!"


def nfc(text):
    return unicodedata.normalize("NFC", text)


def token(vowelled, text=None, pronoun=""):
    text = text or without_marks(vowelled)
    parts = (Part(len(text) - len(pronoun), text[: len(text) - len(pronoun)], "NOUN"),)
    parts += (Part(len(pronoun), pronoun, "PRON"),) * bool(pronoun)
    return Token(text, 0, parts, vowelled=nfc(vowelled))


@pytest.mark.parametrize(
    "pair",
    [
        *("الْبَيْتِ الْبَيْتْ", "مَدْرَسَةٌ مَدْرَسَةْ", "مَدْرَسَةً مَدْرَسَةْ", "كِتَابًا كِتَابَا", "فِي فِي"),
        *("فَتًى فَتَى", "قَاضٍ قَاضْ", "الْقَاضِيَ الْقَاضِي", "هُوَ هُو", "عَرَبِيٌّ عَرَبِيّ", "جِدًّا جِدَّا"),
        *("مَاءً مَاءَ", "كَتَبُوا كَتَبُوا", "سَعَوْا سَعَوْا", "بَيْتُهُ بَيْتُهْ", "جُون جُونْ", "دَلْوٌ دَلْوْ"),
        *("عَمْرٌو عَمْرْو", "وَ وَ", "جَمِيـــلٌ جَمِيـــلْ"),
    ],
)
def test_pausal_forms(pair):
    full, paused = pair.split()
    assert pausal_form(token(full)) == nfc(paused)


@pytest.mark.parametrize(("text", "vowelled"), [("كتابٌ", "كِتَابٌ"), ("كتاباً", "كِتَاباً")])
def test_a_pause_keeps_the_writers_ending(text, vowelled):
    assert pausal_form(token(vowelled, text)) == vowelled


def test_a_stop_reaches_back_over_quotes_and_emoji_but_not_over_words_or_numbers():
    texts = ["قال", ":", "«", "نعم", "»", "🙂", "،", "عام", "5", ".", "في", "Paris", "؟", "آخر"]
    stopped = before_stops([Token(text, 0, ()) for text in texts])
    assert [text for text, stop in zip(texts, stopped, strict=True) if stop and text.isalnum()] == [
        *("قال", "نعم", "5", "Paris", "آخر")
    ]


def test_only_the_words_before_stops_change(tagger):
    paused, full = tagger.diacritize(STORY, pausal=True), tagger.diacritize(STORY)
    assert only_adds_marks(STORY, paused)
    changed = [a for a, b in zip(paused.split(), full.split(), strict=True) if a != b]
    assert list(map(without_marks, changed)) == ["المدرسة،", "بيته.", "صديقه!"]
    assert all(word[-2] == "\u0652" for word in changed)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("اشتريت 3 كتب", " ثَلَاثَةَ كُتُبٍ"),
        ("مع 12 طالبة", " اثْنَتَيْ عَشْرَةَ طَالِبَةً"),
        ("في ٣ مدن و۴ بيوت", " ثَلَاثِ مُدُنٍ وَأَرْبَعَةِ بُيُوتٍ"),
        ("وصل إلى المدينة 20 رجلا", " عِشْرُونَ "),
        ("باعه بـ 200 دينار", " بِمِئَتَيْ دِينَارٍ"),
        ("من 3 إلى 5 سنوات", " ثَلَاثٍ إِلَى خَمْسِ "),
        ("مع 3 من الطالبات", " ثَلَاثٍ "),
        ("إلى 2,500,000 نسمة", " مِلْيُونَيْنِ وَخَمْسِمِئَةِ أَلْفِ "),
        ("إلى 25.000 نسمة", " خَمْسَةٍ وَعِشْرِينَ أَلْفَ "),
        ("إلى 3 ملايين نسمة", " ثَلَاثَةِ مَلَايِينِ "),
        ("في القرن 21", " الْحَادِي وَالْعِشْرِينَ"),
        ("في البطولة الـ13", " الثَّالِثَةَ عَشْرَةَ"),
        ("في المدن الـ5", " الْخَمْسِ"),
        ("في عام 1995م", " أَلْفٍ وَتِسْعِمِئَةٍ وَخَمْسَةٍ وَتِسْعِينَ لِلْمِيلَادِ"),
        ("في سنة 795 هـ", " سَبْعِمِئَةٍ وَخَمْسٍ وَتِسْعِينَ لِلْهِجْرَةِ"),
        ("إلى ٣٫٥٪", " ثَلَاثَةٍ فَاصِلَةْ خَمْسَةٍ بِالْمِئَةِ"),
        ("إلى %20", " عِشْرِينَ بِالْمِئَةِ"),
        ("إلى 0.05", " صِفْرٍ فَاصِلَةْ صِفْرْ خَمْسَةْ"),
        ("إلى -5°", " سَالِبْ خَمْسِ دَرَجَاتٍ"),
        ("إلى 2كم", " كِيلُومِتْرَيْنِ"),
        ("في 3/4 الكتاب", " ثَلَاثَةِ أَرْبَاعِ "),
        ("في الساعة 1:30 م", " الْوَاحِدَةِ وَالنِّصْفِ مَسَاءً"),
        ("في 9:05", " التَّاسِعَةِ وَخَمْسِ دَقَائِقَ"),
        ("في 25 يناير", " الْخَامِسِ وَالْعِشْرِينَ مِنْ "),
        ("في 2/3/2020", " الثَّانِي مِنْ مَارِسَ عَامَ أَلْفَيْنِ وَعِشْرِينَ"),
        ("في 1440-09-01", " الْأَوَّلِ مِنْ رَمَضَانَ عَامَ "),
        ("على 050-12", " صِفْرْ خَمْسَةْ صِفْرْ، وَاحِدْ اثْنَانْ"),
        ("هاتف: 911", " تِسْعَةْ وَاحِدْ وَاحِدْ"),
        ("في A32", " A ثَلَاثَةْ اثْنَانْ"),
        ("في 5سنوات", " خَمْسِ سَنَوَاتٍ"),
    ],
)
def test_numbers_in_their_sentence(tagger, text, words):
    assert nfc(words) in tagger.diacritize(text, numbers=True)


def test_numbers_follow_the_other_options(tagger):
    assert tagger.diacritize("في 25.", numbers=True, pausal=True) == "فِي خَمْسَةٍ وَعِشْرِينْ."
    assert tagger.diacritize("في 25.", endings=False, numbers=True) == "فِي خَمْسَة وَعِشْرِينَ."


def test_addresses_keep_their_digits(tagger):
    text = "https://example.com/12?a=3 a1@example.com @user7 #يوم_5 1️⃣"
    assert tagger.diacritize(text, numbers=True) == text


def test_no_digit_is_left_and_no_word_is_lost(tagger):
    draw = random.Random(0)
    signs = "0 1 7 12 2020 ٣ . , : / - + % $ ("
    words = "م هـ و بـ الـ عام الساعة يناير"
    pieces = [*signs.split(), *words.split(), "9" * 30]
    pieces += [" ", " ", " ", " كتاب ", "\u200f"]
    lines = ["".join(draw.choices(pieces, k=draw.randint(1, 9))) for _ in range(400)]
    output = tagger.diacritize("\n\n".join(lines), numbers=True, pausal=True).split("\n\n")
    for line, spoken in zip(lines, output, strict=True):
        assert not re.search(r"\d|\|", spoken), line
        assert without_marks(spoken).count("كتاب") == line.count("كتاب")


@pytest.mark.parametrize(
    ("vowelled", "pronoun", "expected"),
    [("كِتَابًا", "", "كِتَابا"), ("بَيْتِهِمْ", "هم", "بَيْتهم"), ("عَرَبِيٌّ", "", "عَرَبِيّ")],
)
def test_a_doubtful_ending_takes_the_pronouns_vowels_with_it(vowelled, pronoun, expected):
    assert without_ending(token(vowelled, pronoun=pronoun)) == expected


def test_words_and_endings_go_bare_by_their_confidence(tagger):
    words = [t for t in chartagger.load(vowels=True).tag(STORY).tokens if t.text.isalpha()]
    assert all(0 < t.vowel_confidence <= t.inner_vowel_confidence + 1e-6 <= 1.001 for t in words)
    seen = set()
    for threshold in (0.3, 0.6, 0.9, 0.97, 0.99, 1):
        output = re.findall("[ء-ْ]+", tagger.diacritize(STORY, min_confidence=threshold))
        for word, printed in zip(words, output, strict=True):
            level = (word.inner_vowel_confidence >= threshold) + (
                word.vowel_confidence >= threshold
            )
            assert printed == (word.text, without_ending(word), word.vowelled)[level]
            seen.add(level)
    assert seen == {0, 1, 2}


def test_the_writers_marks_are_never_doubted(tagger):
    assert tagger.diacritize("كُتِبَ الدرسُ", min_confidence=1) == "كُتِبَ الدرسُ"


def test_bad_options(tagger, run):
    with pytest.raises(chartagger.ChartaggerError, match="pausal"):
        tagger.diacritize("بيت", endings=False, pausal=True)
    for value in (-0.1, 90, float("nan")):
        with pytest.raises(chartagger.ChartaggerError, match="from 0 to 1"):
            tagger.diacritize("بيت", min_confidence=value)
    with pytest.raises(TypeError, match="min_confidence"):
        tagger.diacritize("بيت", min_confidence="0.9")
    assert "pausal" in run("diacritize", "--text", "بيت", "--pausal", "--no-endings").failure()
    assert "0 to 1" in run("diacritize", "--text", "بيت", "--min-confidence", "90").failure()


def test_the_command_gives_what_the_method_gives(tagger, run):
    text = STORY + " في 3 أيام.\n"
    outcome = run("diacritize", "--text", text, "--pausal", "--numbers", "--min-confidence", 0.9)
    assert outcome.out == tagger.diacritize(text, pausal=True, numbers=True, min_confidence=0.9)
