import csv
import functools
import re
import textwrap
import unicodedata
from pathlib import Path

import pytest
from strategies import analyses, tags

import chartagger
from chartagger import modelfile
from chartagger.formats.inline import show_parts
from chartagger.models.shipped import shipped_models
from chartagger.pipeline.loading import load_bundle, load_pipeline
from chartagger.tagsets import MEANINGS
from chartagger.text.diacritics import without_marks
from scripts import corpora, named_entities
from scripts.benchmarks import accuracy, lemmas, spellings, vowels
from scripts.recipes.conventions import tweets
from scripts.recipes.conventions.treebank import Treebank
from scripts.recipes.open import SOURCES

with Path(__file__).with_name("hard_words.tsv").open(encoding="utf-8") as stream:
    HARD_WORDS = list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize("name", ["msa", "open", "padt", "dialect", "quran"])
def test_each_model_is_small_and_has_a_card_that_explains_its_tags(name):
    path = shipped_models()[name]
    card = path.with_suffix(".md").read_text(encoding="utf-8")
    assert path.stat().st_size <= 10_000_000
    assert f"python scripts/train.py {name}" in card
    assert set(chartagger.load(name).tags) <= MEANINGS.keys()
    assert not [tag for tag in chartagger.load(name).tags if not re.search(f"`{tag}`", card)]


def test_the_models_share_their_tables_and_record_their_sources():
    paths = shipped_models()
    assert sum(path.stat().st_size for path in paths["msa"].parent.iterdir()) < 40_000_000
    sources = {name: " ".join(load_bundle(name).about["sources"]) for name in paths}
    assert not any(
        re.search("wild2max|camelprop|zaebuc|madar|test", text) for text in sources.values()
    )
    assert all(name.startswith(SOURCES) for name in load_bundle("open").about["sources"])
    assert "padt/" not in sources["dialect"] and "tashkeela/" in sources["msa"]


def test_a_saved_model_stands_alone(tmp_path, monkeypatch):
    chartagger.load("open").save(tmp_path / "mine.model")
    monkeypatch.setattr(modelfile, "shared", None)
    with modelfile.opened(tmp_path / "mine.model") as (_, arrays):
        assert {"model/inputs/vectors/codes", "model/inputs/evidence/compatible"} <= arrays.keys()


@pytest.mark.parametrize("name", ["../LICENSE", "msa.model", "/x.vectors", "missing.vectors"])
def test_a_model_can_name_only_the_packages_own_tables(tmp_path, name):
    modelfile.save(tmp_path / "odd.model", {"kind": "neural", "shared": {"a": [name, "b"]}}, {})
    with pytest.raises(chartagger.ChartaggerError, match=r"shared table|cannot read"):
        chartagger.load(tmp_path / "odd.model")


@pytest.mark.parametrize("name", spellings.VARIANTS)
def test_spelling_does_not_change_the_analysis(tagger, corpus, name):
    assert spellings.agreement(tagger, corpus, spellings.VARIANTS[name]) >= 99


def test_marks_stay_in_the_segment_of_their_letter(tagger):
    segments = tagger.tag("وَسَيَكْتُبُونَهَا").segments
    assert [segment.text for segment in segments] == ["وَ", "سَ", "يَكْتُبُونَ", "هَا"]


def test_a_cut_inside_a_ligature_keeps_both_segments(tagger):
    found = [
        (segment.form, segment.start, segment.end)
        for segment in tagger.tag("جاء ﻷﻃﻔﺎﻝ").tokens[1].segments
    ]
    assert found == [("ل", 4, 5), ("أطفال", 5, 9)]


def test_attached_punctuation_and_wrapping_change_nothing(tagger, corpus):
    typed = re.sub(" ([.،؟!])", r"\1", corpus.text.replace("\n", " "))
    wrapped = unicodedata.normalize("NFD", textwrap.fill(typed, 70))
    assert [tags(sentence) for sentence in tagger.tag(wrapped).sentences] == [
        tags(sentence) for sentence in tagger.tag(corpus.text).sentences
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("msa", "SYM SYM PROPN X SYM NUM PROPN"),
        ("padt", "SYM SYM PROPN X SYM NUM X"),
        ("dialect", "URL URL MENTION HASH EMOT NUM FOREIGN"),
    ],
)
def test_tokens_that_are_not_words_get_the_models_own_tags(name, expected):
    found = chartagger.load(name).tag(
        "https://example.com a@example.com @user #وسم 😀 1,250 Google"
    )
    assert [segment.tag for segment in found.segments] == expected.split()


@pytest.mark.parametrize(
    ("text", "word", "expected"),
    [
        ("التقى بهم في باريس وبلندن.", 4, "و/CCONJ ب/ADP لندن/PROPN"),
        ("متى أصلحت دراجتك؟", 2, "دراجة/NOUN ك/PRON"),
        ("وصل ملك البلاد.", 1, "ملك/NOUN"),
        ("هذا مشروع وطني كبير.", 2, "وطني/ADJ"),
        ("قال علي إن الكتاب على الطاولة.", 1, "علي/PROPN"),
        ("من أنت؟", 0, "من/DET"),
        ("ذهب الى المدرسه.", 2, "المدرسة/NOUN"),
        ("بحثت في Bing وGoogle.", 3, "و/CCONJ"),
    ],
)
def test_the_default_model_on_everyday_text(tagger, text, word, expected):
    assert " ".join("/".join(pair) for pair in analyses(tagger.tag(text))[word]) == expected


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(
            row,
            id=str(line),
            marks=[pytest.mark.xfail(reason=row["miss"], strict=True)] * bool(row["miss"]),
        )
        for line, row in enumerate(HARD_WORDS, 2)
    ],
)
def test_the_default_model_on_each_kind_of_hard_word(tagger, row):
    """In `expected`, the tag `*` is any but X or PROPN. A known failure is described in `miss`."""
    tokens = tagger.tag(re.sub(r"[\[\]]", "", row["sentence"])).tokens
    token = next(token for token in tokens if token.start == row["sentence"].index("["))
    pattern = re.escape(row["expected"]).replace(r"\*", "(?!X|PROPN)[A-Z]+")
    assert re.fullmatch(pattern, show_parts(token.parts))


def test_no_test_sentence_is_among_the_projects_vowelled_training_sentences():
    def words(line):
        return tuple(re.findall("[ء-ي]+", without_marks(re.sub(r"[\[\]]", "", line))))

    held_out = [*corpora.everyday_vowelled("dev"), *(row["sentence"] for row in HARD_WORDS)]
    assert not {*map(words, held_out)} & {*map(words, corpora.everyday_vowelled("train"))}


def test_no_hard_word_is_among_the_projects_training_sentences(corpus):
    marked = {re.search(r"\[(.*)\]", case["sentence"])[1] for case in HARD_WORDS}
    is_closed = {"PART", "ADP", "PRON", "CCONJ", "DET"}.issuperset
    trained = {
        token.text for token in corpus.tokens if not is_closed(part.tag for part in token.parts)
    }
    assert not {word for word in marked & trained if not word.endswith("لله")}


@pytest.mark.parametrize(
    ("name", "gold", "least"),
    [
        ("padt", lambda: corpora.padt("dev"), 96.0),
        ("dialect", lambda: corpora.tweets("dev"), 88.2),
        ("quran", lambda: corpora.quran("held-out", "simple-clean"), 93.2),
    ],
)
def test_dev_scores_have_not_fallen(data, name, gold, least):
    scores = chartagger.evaluate(gold(), name)
    assert scores.tokens_right >= least
    assert scores.calibration_error < 3.5


@pytest.mark.parametrize(
    ("name", "floors"),
    [
        ("msa", (97.0, 66, 97.6, 87.0, 97.0, 94.7, 97.5, 91.4)),
        ("open", (95.1, 57, 95.0, 86.7, 96.7, 94.2, 97.4, 82.0)),
    ],
)
def test_the_general_models_dev_scores_have_not_fallen(data, name, floors):
    tagger = chartagger.load(name)
    dialects = tweets.convert(corpora.tweets("dev"), Treebank(corpora.padt("train")))
    news = lemmas.on_news(tagger, "morph-dev")
    found = {
        **accuracy.on_essays(name),
        "news": accuracy.on_news(name, corpora.padt("dev")),
        "tweets": chartagger.evaluate(dialects, tagger).tokens_right,
        **dict(zip(("bare lemmas", "vowelled lemmas"), lemmas.on_essays(tagger), strict=True)),
        "roots": news["roots"],
        "features": news["features, none missing, of words that have any"],
    }
    assert not [
        score for score, least in zip(found.items(), floors, strict=True) if score[1] < least
    ]


@functools.cache
def vowel_errors(name):
    pipeline, system = load_pipeline(name), vowels.ours(name)
    return {
        "everyday words": vowels.on_everyday_text(system),
        "Wild2Max words": vowels.on_wild_text(system)["all"],
        "PADT words": vowels.on_news(pipeline, "morph-dev").all_letters.wer,
        "Tashkeela letters": vowels.on_prose(pipeline, "dev").all_letters.der,
    }


SINCE_THE_DIALECTS = pytest.mark.xfail(
    strict=True, reason="`open` takes some rare classical words for a dialect's"
)


@pytest.mark.parametrize(
    ("name", "measure", "ceiling"),
    [
        ("msa", "everyday words", 6.6),
        ("msa", "Wild2Max words", 22.6),
        ("msa", "PADT words", 7.0),
        ("msa", "Tashkeela letters", 4.5),
        ("open", "everyday words", 6.6),
        pytest.param("open", "Wild2Max words", 24.2, marks=SINCE_THE_DIALECTS),
        ("open", "PADT words", 11.4),
        pytest.param("open", "Tashkeela letters", 7.8, marks=SINCE_THE_DIALECTS),
    ],
)
def test_the_vowel_errors_on_dev_have_not_risen(data, name, measure, ceiling):
    assert vowel_errors(name)[measure] <= ceiling


@pytest.mark.parametrize(
    ("name", "entities", "dialect_lemmas"), [("msa", 78.5, 87), ("open", 78.5, 87)]
)
def test_entities_and_dialect_lemmas_on_dev_have_not_fallen(data, name, entities, dialect_lemmas):
    tagger = chartagger.load(name)
    assert chartagger.evaluate(named_entities.aqmar("dev"), tagger).entities.overall.f1 >= entities
    assert lemmas.on_dialect(tagger, "curras")[0] >= dialect_lemmas


@pytest.mark.parametrize("name", ["msa", "open"])
def test_entities_leave_out_their_clitics_and_change_nothing_else(name, corpus):
    found = (
        chartagger.load(name).tag("التقى محمود عباس بالقاهرة وفدا تابعا للأمم المتحدة.").entities
    )
    wanted = [("محمود عباس", "PER"), ("القاهرة", "LOC"), ("الأمم المتحدة", "ORG")]
    assert [(entity.form, entity.type) for entity in found] == wanted
    taggers = (chartagger.load(name, vowels=True, entities=flag) for flag in (True, False))
    assert next(taggers).tag(corpus.text) == next(taggers).tag(corpus.text)
