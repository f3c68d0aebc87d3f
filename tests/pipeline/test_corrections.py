"""The corrections here are mostly absurd, so that no model would give them by itself."""

import pickle
import random
from dataclasses import replace

import pytest

import chartagger
from chartagger import formats
from chartagger.annotators.base import PipelineState
from chartagger.api.tagger import Tagger, as_pipeline
from chartagger.document import EntitySpan
from chartagger.pipeline.corrections import read_corrections

FIELDS = ("lemma", "headword", "root", "pattern", "gloss", "features", "vowelled")
TEXT = "وصل الطالب إلى المدرسة.\nرأيت المدرسة الجديدة أمس.\nزار الرجل بيتهم في بغداد."


@pytest.fixture(scope="module")
def plain(tagger):
    return Tagger(as_pipeline(tagger).for_output(confidence=True, morphology=True, vowels=True))


def written(tagger, text=TEXT, format="tsv", fields=FIELDS):
    sentences = tagger.tag(text).sentences
    universal = formats.is_universal(tagger.tags)
    return "".join(formats.render(sentences, format, universal=universal, fields=fields))


@pytest.fixture(scope="module")
def table(plain):
    return written(plain)


def edited(table, text, *changes, sentence=None):
    """The first row with this text gives way to a copy for each dict of changed cells."""
    header, *lines = table.splitlines()
    rows = [dict(zip(header.split("\t"), line.split("\t"), strict=True)) for line in lines]
    place = next(
        place
        for place, row in enumerate(rows)
        if row["text"] == text and sentence in (None, int(row["sentence"]))
    )
    rows[place : place + 1] = [rows[place] | change for change in changes]
    return "".join(line + "\n" for line in [header, *("\t".join(row.values()) for row in rows)])


def corrected(tagger, content):
    pipeline = as_pipeline(tagger)
    return Tagger(pipeline.with_corrections(read_corrections(content.splitlines(), pipeline)))


def token_of(tagger, text, word):
    return next(token for token in tagger.tag(text).tokens if token.text == word)


def analyses(tagger, text=TEXT):
    return [(token.parts, token.vowelled) for token in tagger.tag(text).tokens]


@pytest.mark.parametrize(
    ("format", "fields"), [("tsv", FIELDS), ("tsv", ()), ("conllu", ()), ("conllu", ["vowelled"])]
)
def test_output_that_is_not_edited_corrects_nothing(plain, corpus, format, fields):
    odd = 'قَالَ: "=١+٢" عَلَّمَهُ ﻟﻠﻄﻼب ﻷنه جميـــل جدااااا 😀 #وسم a|b\\c _ http://a.b/c مدرسه\n\n'
    text = odd + "\n\n".join(sentence.text for sentence in corpus.sentences[:30])
    lines = written(plain, text, format, fields).splitlines()
    assert read_corrections(lines, as_pipeline(plain)) == ({}, {})


def test_output_without_endings_corrects_nothing(plain):
    pipeline = as_pipeline(plain)
    pausal = pipeline.for_output(confidence=True, morphology=True, vowels=True, endings=False)
    assert read_corrections(written(Tagger(pausal)).splitlines(), pipeline) == ({}, {})


def test_a_tag_holds_elsewhere_and_no_other_word_changes(plain, table):
    tagger = corrected(plain, edited(table, "الطالب", {"tag": "ADJ"}))
    token = token_of(tagger, "نجح الطَّالـب المجتهد", "الطَّالـب")
    assert (token.tag, token.lemma, token.confidence) == ("ADJ", "طالب", 1.0)
    pairs = zip(analyses(plain), analyses(tagger), strict=True)
    assert [place for place, (old, new) in enumerate(pairs) if old != new] == [1]


def test_what_is_left_follows_from_a_new_tag(plain):
    table = written(plain, "كتب الطالب رسالة.")
    tagger = corrected(plain, edited(table, "كتب", {"tag": "NOUN"}))
    token = token_of(tagger, "هذه كتب الطالب", "كتب")
    assert token.lemma == "كتاب" and "Aspect" not in token.host.features
    assert token.vowelled.startswith("كُتُب")


@pytest.mark.parametrize(
    "change",
    [{"headword": "مُدَرِّس"}, {"lemma": "مدرس"}, {"vowelled": "الْمُدَرِّسَةِ"}],
    ids=["headword", "lemma", "vowelled"],
)
def test_lemma_and_vowels_bring_each_other_and_leave_the_case_free(plain, change):
    tagger = corrected(plain, edited(written(plain, "ذهبت إلى المدرسة"), "المدرسة", change))
    token = token_of(tagger, "المدرسة كبيرة جدا.", "المدرسة")
    assert "teacher" in token.host.gloss and token.root == "درس"
    assert (token.vowelled, token.host.features["Case"]) == ("الْمُدَرِّسَةُ", "Nom")
    assert tagger.diacritize("المدرسة كبيرة", endings=False).startswith("الْمُدَرِّسَة ")
    assert token_of(tagger, "في المَدرسة", "المَدرسة").lemma == "مدرسة"


def test_a_lemma_that_no_candidate_has_brings_its_own_entry(plain, table):
    table = edited(edited(table, "الطالب", {"lemma": "قلم"}), "الرجل", {"lemma": "زقفوط"})
    listed, unlisted = corrected(plain, table).tag("الطالب الرجل").segments
    assert (listed.lemma, listed.root) == ("قلم", "قلم")
    assert (unlisted.lemma, unlisted.root, unlisted.gloss) == ("زقفوط", None, None)


def test_a_corrected_case_brings_its_ending_and_an_ending_its_case(plain, table):
    features = "Case=Acc|Definite=Def|Gender=Masc|Number=Sing"
    for change in ({"features": features}, {"vowelled": "الطَّالِبَ"}):
        tagger = corrected(plain, edited(table, "الطالب", change))
        token = token_of(tagger, TEXT, "الطالب")
        assert (token.vowelled, token.host.features["Case"]) == ("الطَّالِبَ", "Acc")
        assert tagger.diacritize("وصل الطالب", endings=False).endswith("الطَّالِب")


def test_cuts_are_made_and_taken_away(plain, table):
    table = edited(edited(table, "هم"), "بيت", {"text": "بيتهم", "tag": "PROPN", "vowelled": ""})
    clitic = {"text": "ب", "form": "ب", "tag": "ADP", "vowelled": ""}
    table = edited(table, "بغداد", clitic, {"text": "غداد", "vowelled": ""})
    tagger = corrected(plain, table)
    assert [(s.text, s.form, s.tag, s.lemma) for s in tagger.tag("بيتهم بـغداد").segments] == [
        ("بيتهم", "بيتهم", "PROPN", "بيتهم"),
        ("بـ", "ب", "ADP", "ب"),
        ("غداد", "غداد", "PROPN", "غداد"),
    ]
    assert [s.form for s in tagger.tag_segments([["بيت", "هم"]]).segments] == ["بيت", "هم"]


def test_a_word_that_was_parted_can_be_joined_again(plain):
    word = "الحكومةالجديدة"
    table = written(plain, f"اجتمعت {word} أمس", fields=())
    table = edited(edited(table, "الجديدة"), "الحكومة", {"text": word})
    assert [token.text for token in corrected(plain, table).tag(word).tokens] == [word]


def test_the_row_with_the_same_neighbours_decides(plain, table):
    tagger = corrected(plain, edited(table, "المدرسة", {"tag": "X"}, sentence=1))
    texts = ["عدنا إلى المدرسة معا", "هذه المدرسة الجديدة لنا", "باب المدرسة مفتوح"]
    assert [token_of(tagger, text, "المدرسة").tag for text in texts] == ["X", "NOUN", "X"]


def test_a_correction_carries_over_proclitics(plain):
    table = written(plain, "وصل المعلم والطالب إلى اللجنة.")
    table = edited(table, "الطالب", {"lemma": "قلم"})
    tagger = corrected(plain, table)
    assert token_of(tagger, "نجح الطالب", "الطالب").lemma == "قلم"
    token = token_of(tagger, "قلت للطالب شيئا", "للطالب")
    assert ([s.text for s in token.segments], token.lemma) == (["ل", "لطالب"], "قلم")


@pytest.mark.parametrize(
    ("word", "vowelled", "text"),
    [
        ("اللغة", "اللِّغِةِ", "هذا مدخل للغة العربية"),
        pytest.param(
            "اللجنة",
            "اللِّجِنَةِ",
            "قدم التقرير للجنة الوطنية",
            marks=pytest.mark.xfail(strict=True, reason="the model reads it without the article"),
        ),
    ],
)
def test_a_correction_carries_to_a_word_whose_article_has_vanished(plain, word, vowelled, text):
    table = written(plain, f"وصل المعلم والطالب إلى {word}.")
    tagger = corrected(plain, edited(table, word, {"vowelled": vowelled}))
    assert token_of(tagger, text, word[1:]).vowelled == "لِ" + vowelled[2:]


def test_random_edits_come_back_and_stay_through_another_round(plain, corpus):
    choose = random.Random(0)
    text = "\n\n".join(dict.fromkeys(sentence.text for sentence in corpus.sentences[:25]))
    header, *rows = (line.split("\t") for line in written(plain, text).splitlines())
    changes = {
        "tag": lambda row: choose.choice(sorted(set(plain.tags) - {row[6]})),
        "lemma": lambda row: "زقفوط",
        "root": lambda row: "زقف",
        "gloss": lambda row: "nothing",
        "features": lambda row: "Case=Acc|Foreign=Yes",
        "vowelled": lambda row: row[4] if len(row[4]) < 4 else row[4][0] + "ٍ" + row[4][1:],
    }
    wanted = {}
    for number in choose.sample(range(len(rows)), len(rows) // 5):
        column = header.index(name := choose.choice(sorted(changes)))
        wanted[number, column] = rows[number][column] = changes[name](rows[number])
    content = "\n".join(map("\t".join, [header, *rows]))
    first = written(corrected(plain, content), text)
    result = [line.split("\t") for line in first.splitlines()[1:]]
    assert {(number, column): result[number][column] for number, column in wanted} == wanted
    assert written(corrected(plain, first), text) == first


def test_rows_may_be_sorted_and_files_joined(plain, table):
    header, *rows = edited(table, "الطالب", {"tag": "X"}).splitlines()
    shuffled = "\n".join([header, *random.Random(0).sample(rows, len(rows))])
    other = edited(written(plain, "قرأ الولد"), "الولد", {"tag": "X"})
    assert analyses(corrected(plain, shuffled))[1][0][0].tag == "X"
    joined = corrected(plain, other + edited(table, "الطالب", {"tag": "X"}))
    assert [token.tag for token in joined.tag("الولد الطالب").tokens] == ["X", "X"]


def test_conllu_with_vowels(plain, file):
    content = written(plain, format="conllu", fields=["vowelled"])
    assert chartagger.read(file(content)).tokens[-4].vowelled == "بَيْتَهُمْ"
    content = content.replace("بَيْتَهُمْ", "بِيتَهُمْ").replace("\tطَالِب\tNOUN", "\tقَلَم\tX")
    student, house = corrected(plain, content).tag("الطالب بيتهم").tokens
    assert (student.tag, student.lemma, student.host.headword) == ("X", "قلم", "قَلَم")
    assert house.vowelled.startswith("بِيت")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([{"tag": "NOUNN"}], "line 3: unknown tag 'NOUNN': did you mean 'NOUN'"),
        ([{"tag": ""}], "line 3: the form or the tag is empty$"),
        ([{"vowelled": "الطُّلَّاب"}], "line 3: the vowelled word .* is not 'الطالب' with marks"),
        ([{"features": "Nom"}], "line 3: expected a feature such as"),
        ([{"text": "ال طالب", "tag": "X", "vowelled": ""}], "line 3: 'ال طالب' is not one token"),
        ([{"vowelled": ""}, {"text": "ُ", "vowelled": ""}], "line 4: this segment .* no letters"),
        ([], "line 3: token 2 of sentence 1 is missing: keep whole sentences"),
    ],
)
def test_a_bad_row_is_named(plain, table, changes, message):
    with pytest.raises(chartagger.ChartaggerError, match="the corrections, " + message):
        corrected(plain, edited(table, "الطالب", *changes))


def test_other_files_are_refused_and_an_empty_one_is_not(plain, file, run):
    path = file("\nالطالب/NOUN\n")
    failure = run("tag", "--text", "نعم", "--corrections", path).failure()
    assert f"{path}, line 2: corrections are the output of" in failure
    assert analyses(corrected(plain, "")) == analyses(plain)


def test_a_model_of_another_kind(trained):
    model = trained("hmm")
    table = written(model, "وصل الطالب ـــ", fields=())
    tagger = corrected(
        model, edited(edited(table, "ـــ", {"tag": "ADJ"}), "الطالب", {"tag": "PUNCT"})
    )
    assert tagger.tag("ـــ").tokens[0].tag == "ADJ"
    token = token_of(tagger, "نجح الطالب", "الطالب")
    assert (token.tag, token.confidence) == ("PUNCT", None)


def test_a_name_leaves_out_the_clitics_that_a_correction_cuts_off(plain, table):
    pieces = [("ب", "ADP"), ("غدا", "PROPN"), ("د", "PRON")]
    rows = ({"text": text, "form": text, "tag": tag, "vowelled": ""} for text, tag in pieces)
    table = edited(edited(table, "بغداد", *rows), "هم")
    table = edited(table, "بيت", {"text": "بيتهم", "vowelled": ""})
    sentence = plain.tag("زار بيتهم في بغداد").sentences[0]
    spans = EntitySpan(1, 1, 1, 1, "PER"), EntitySpan(3, 0, 3, 0, "LOC")
    sentence = replace(sentence, entity_spans=spans)
    as_pipeline(corrected(plain, table)).corrector(PipelineState([sentence]))
    assert [entity.text for entity in sentence.entities] == ["بيتهم", "غدا"]


def test_names_runners_up_pickles_and_workers(table):
    clitic = {"text": "ب", "form": "ب", "tag": "ADP", "vowelled": ""}
    lines = edited(table, "بغداد", clitic, {"text": "غداد", "vowelled": ""}).splitlines()
    tagger = chartagger.load(corrections=iter(lines), names={"غداد": "ORG"}, nbest=2)
    tagger = pickle.loads(pickle.dumps(tagger))
    (document,) = tagger.pipe(["سافر إلى بغداد"], workers=2)
    assert [(entity.text, entity.type) for entity in document.entities] == [("غداد", "ORG")]
    (analysis,) = document.tokens[-1].nbest
    assert (analysis.segments, analysis.probability) == (document.tokens[-1].segments, 1.0)


def test_each_command(run, file, table):
    change = {"tag": "X", "lemma": "قلم", "vowelled": "الطِّالُبُ"}
    flags = "--corrections", file(edited(table, "الطالب", change), "corrected.tsv")
    text = file("نجح الطالب")
    assert run("tag", text, *flags).out.split()[1] == "الطالب/X"
    assert "قلم\t1" in run("count", text, *flags).out
    assert "الطِّالُب" in run("diacritize", text, *flags, "--min-confidence", 1).out
    errors = file("", "errors.tsv")
    run("evaluate", file("نجح/VERB الطالب/NOUN\n", "gold.txt"), *flags, "--errors", errors)
    assert "الطالب/X" in errors.read_text(encoding="utf-8")
