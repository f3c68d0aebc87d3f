import concurrent.futures
import itertools
import multiprocessing
import pickle

import pytest
from hypothesis import given
from strategies import AWKWARD, analyses, check_lossless, tags, texts

import chartagger
from chartagger.models import windows
from chartagger.models.kinds import KINDS

every_kind = pytest.mark.parametrize("kind", KINDS)


@given(texts)
def test_no_text_is_lost(tagger, text):
    check_lossless(tagger.tag(text))


@every_kind
def test_no_awkward_text_is_lost(trained, kind):
    for text in (*AWKWARD, " ".join(AWKWARD), "".join(AWKWARD)):
        check_lossless(trained(kind).tag(text))


@every_kind
def test_each_kind_learns_and_survives_saving_and_pickling(trained, corpus, tmp_path, kind):
    tagger = trained(kind)
    # Rules cannot learn a corpus by heart, as every other kind can.
    assert chartagger.evaluate(corpus, tagger).tokens_right > (70 if kind == "rules" else 90)
    tagger.save(tmp_path / "saved")
    for copy in (chartagger.load(tmp_path / "saved"), pickle.loads(pickle.dumps(tagger))):
        assert (copy.kind, copy.tags) == (kind, tagger.tags)
        assert analyses(copy.tag(corpus.text)) == analyses(tagger.tag(corpus.text))


@every_kind
def test_given_cuts_are_kept(trained, kind):
    forms = [
        ["و", "ل", "الطلاب"],
        ["ك", "ت", "اب"],
        ["مدرسة", "هم"],
        ["لل", "غز"],
        ["1", "2"],
        ["😀"],
    ]
    sentence = trained(kind).tag_segments(forms)
    assert [[segment.form for segment in token.segments] for token in sentence.tokens] == forms
    assert {segment.tag for segment in sentence.segments} <= set(trained(kind).tags)
    assert sentence.text.startswith("وللطلاب كتاب مدرستهم")


@every_kind
def test_a_lexicon_is_followed(trained, tmp_path, kind):
    trained(kind).save(tmp_path / "saved")
    entries = ["# brands", "بيتي/PROPN و/CCONJ+تويتر/PROPN", "للغز/INTJ iPhone/NOUN #وسم/NOUN"]
    found = chartagger.load(tmp_path / "saved", lexicon=entries).tag(
        "في بَيْتِي وَتويتر للغز iPhone #وسم"
    )
    check_lossless(found)
    assert tags(found)[1:] == [["PROPN"], ["CCONJ", "PROPN"], ["INTJ"], ["NOUN"], ["NOUN"]]
    assert found.tokens[2].segments[0].text == "وَ"


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("تويتر", "expected form/TAG"),
        ("تويتر/PROPM", "did you mean 'PROPN'"),
        ("أ-ب/X", "not one token"),
        ("بن/NOUN بن/VERB", "another analysis"),
    ],
)
def test_a_bad_lexicon_entry(file, entry, cause):
    with pytest.raises(chartagger.ChartaggerError, match=f"line 2: .*{cause}"):
        chartagger.load("padt", lexicon=file(f"\n{entry}\n"))


@every_kind
def test_a_sentence_is_the_same_alone_as_in_a_batch(trained, corpus, kind):
    lines = [sentence.text for sentence in corpus.sentences]
    assert list(map(analyses, trained(kind).pipe(lines))) == [
        analyses(trained(kind).tag(line)) for line in lines
    ]


def test_a_text_without_punctuation_is_tagged_to_its_end(tagger):
    words = ["أرسل", "الطالب", "رسالة", "إلى", "صديقهم"]
    document = tagger.tag(" ".join(words * 20_000))
    assert len(document.sentences) == 1
    assert tags(document) == [["VERB"], ["NOUN"], ["NOUN"], ["ADP"], ["NOUN", "PRON"]] * 20_000


def test_windows_hardly_differ_from_reading_whole(tagger, corpus, monkeypatch):
    windowed = tags(tagger.tag(corpus.text, one_sentence=True))
    assert len(windowed) > windows.WINDOW_TOKENS
    monkeypatch.setattr(windows, "WINDOW_TOKENS", 10_000)
    whole = tags(tagger.tag(corpus.text, one_sentence=True))
    # A word that is nearly a tie may tip with context from further away than the overlap.
    assert sum(a != b for a, b in zip(windowed, whole, strict=True)) <= len(whole) // 400


def test_pipe_is_lazy_and_the_same_with_workers(tagger, corpus):
    assert next(tagger.pipe(itertools.repeat("نص"))).text == "نص"
    lines = [sentence.text for sentence in corpus.sentences] * 8 + [""]
    found = list(tagger.pipe(lines, workers=2))
    assert [document.text for document in found] == lines
    assert list(map(analyses, found)) == list(map(analyses, tagger.pipe(lines)))


def test_threads_may_share_a_tagger(tagger, corpus):
    lines, shared = [sentence.text for sentence in corpus.sentences], chartagger.load()
    with concurrent.futures.ThreadPoolExecutor(8) as threads:
        assert list(map(analyses, threads.map(shared.tag, lines))) == list(
            map(analyses, tagger.pipe(lines))
        )


def test_a_tagger_can_be_sent_to_a_spawned_process(tagger):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert analyses(pool.apply(tagger.tag, ["قرأ ولدك"])) == analyses(tagger.tag("قرأ ولدك"))


def test_the_callers_tokens_are_kept(tagger):
    sentence = tagger.tag_tokens(["قرأ", "ولدك.", "3 000"])
    assert [token.text for token in sentence.tokens] == ["قرأ", "ولدك.", "3 000"]
    check_lossless(chartagger.Document(sentence.text, [sentence]))


def test_n_best_starts_with_the_result_and_its_confidence():
    for token in chartagger.load(nbest=4).tag("كتب ولدك 3 ، 😀").tokens:
        probabilities = [analysis.probability for analysis in token.nbest]
        assert token.nbest[0].segments == token.segments
        assert probabilities[0] == pytest.approx(token.confidence, abs=1e-3)
        assert probabilities == sorted(probabilities, reverse=True) and sum(probabilities) < 1.001


def test_a_beam_finds_what_viterbi_does(tagger, corpus):
    assert analyses(chartagger.load(beam=20).tag(corpus.text)) == analyses(tagger.tag(corpus.text))


def test_a_tagger_without_confidence_says_none(trained):
    assert {token.confidence for token in trained("hmm").tag("في بيتي 😀").tokens} == {None}


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda tagger: tagger.pipe("نص"), r"call tag\(text\)"),
        (lambda tagger: tagger.tag_tokens("نص"), r"call tag\(text\)"),
        (lambda tagger: tagger.tag_segments(["نص"]), "list of forms"),
        (lambda tagger: tagger.tag(["نص"]), "use pipe"),
        (lambda tagger: tagger.tag(b"text"), "decode it"),
        (lambda tagger: list(tagger.pipe(["نص", None])), "got NoneType"),
    ],
)
def test_a_wrong_type_gets_advice(tagger, call, advice):
    with pytest.raises(TypeError, match=advice):
        call(tagger)


def test_importing_loads_nothing_and_tagging_only_the_plain_install(python):
    code = """
import os, sys
before = dict(os.environ)
import chartagger
assert "numpy" not in sys.modules
chartagger.load().tag("نص")
heavy = {"torch", "scipy", "sklearn", "dask", "spacy"} & set(sys.modules)
print(sorted(heavy), before == dict(os.environ))
"""
    assert python("-c", code).out == "[] True\n"


def test_one_frequent_oddity_does_not_set_the_tag_of_new_numbers(inline):
    corpus = inline(
        "في/P ٠/PUNC\n" * 50 + "".join(f"في/P {number}/NUM\n" for number in range(10, 22))
    )
    assert tags(chartagger.train(corpus, kind="frequent").tag("٠ 777")) == [["PUNC"], ["NUM"]]


def test_a_token_tagged_by_rule_is_certain_whether_or_not_its_cuts_are_given():
    tagger, texts = chartagger.load(nbest=2), ["زرنا", "@sami", "a" * 300]
    for sentence in (tagger.tag_tokens(texts), tagger.tag_segments([text] for text in texts)):
        for token in sentence.tokens[1:]:
            assert token.confidence == 1
            assert [(analysis.segments, analysis.probability) for analysis in token.nbest] == [
                (token.segments, 1)
            ]


def test_the_first_of_the_nbest_is_the_tokens_own_analysis_under_any_beam(corpus):
    narrow, exact = (
        chartagger.load(beam=beam, nbest=2).tag(corpus.text[::-1]) for beam in (1, None)
    )
    assert tags(narrow) != tags(exact)
    assert all(token.nbest[0].segments == token.segments for token in narrow.tokens)
    assert all(token.nbest[0].probability >= token.confidence - 1e-6 for token in narrow.tokens)


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("وبسلامتك", [("و",), ("ب",), ("سلامتك", "PROPN")]),
        ("للمعلمون", [("ل",), ("المعلمون", "PROPN")]),
        ("وزرقطتهم", [("و",), ("زرقطة", "NOUN"), ("هم",)]),
        pytest.param(
            "فزرقطتهم",
            [("ف",), ("زرقطة", "NOUN"), ("هم",)],
            marks=pytest.mark.xfail(strict=True, reason="the ف is taken for the dialects' في"),
        ),
        ("بحر", [("بحر", "NOUN")]),
    ],
)
def test_a_lexicon_entry_binds_between_clitics_but_not_inside_another_word(word, expected):
    tagger = chartagger.load(lexicon=["سلامتك/PROPN المعلمون/PROPN زرقطة/NOUN حر/PROPN"])
    found = [
        (segment.form, segment.tag) for segment in tagger.tag(f"رأيت {word} أمس").tokens[1].segments
    ]
    assert [pair[: len(wanted)] for pair, wanted in zip(found, expected, strict=True)] == expected


def test_a_scheme_without_tags_for_marks_and_numbers_borrows_uds(inline, tmp_path):
    chartagger.train(inline("الم/INL ذلك/DEM كتاب/N"), kind="hmm", output=tmp_path / "model")
    for tagger in map(chartagger.load, ("quran", tmp_path / "model")):
        found = [segment.tag for segment in tagger.tag("ذلك . ، 12 😀").segments]
        assert found == ["DEM", "PUNCT", "PUNCT", "NUM", "SYM"] and set(found) <= set(tagger.tags)


@pytest.mark.parametrize("name", ["msa", "padt", "dialect", "quran"])
def test_a_lone_zero_is_a_number(name):
    assert chartagger.load(name).tag("النتيجة 0 اليوم 0").segments[-1].tag == "NUM"
