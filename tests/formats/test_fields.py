import csv
import html.parser
import io
import json

import pytest
from strategies import morphologies

import chartagger
from chartagger import formats
from chartagger.document import Document, Morphology, Part, Sentence
from chartagger.text.buckwalter import sentence_to_arabic, sentence_to_buckwalter

NOUN = Morphology("مدرسة", "مَدْرَسَة", "درس", "مَفْعَلَة", '=school\t"<b>', "Gender=Fem|Number=Sing", True)
TOKENS = [
    ("بمدرسته", (Part(1, "ب", "ADP"), Part(5, "مدرسة", "NOUN", NOUN), Part(1, "ه", "PRON"))),
    ("كتبوا", (Part(5, "كتبوا", "VERB", Morphology("كتب")),)),
    ("وقلمه", (Part(1, "و", "CCONJ"), Part(3, "قلم", "NOUN"), Part(1, "ه", "PRON"))),
]
DOCUMENT = Document.from_sentences([Sentence.from_parts(TOKENS)])


def written(name, *fields, document=DOCUMENT):
    return "".join(formats.render(document.sentences, name, universal=True, fields=fields))


@pytest.mark.parametrize("name", ["tsv", "jsonl"])
def test_fields_are_read_back(tmp_path, name):
    chartagger.write(DOCUMENT, tmp_path / "out", format=name, fields=formats.FIELDS)
    assert chartagger.read(tmp_path / "out") == DOCUMENT
    chartagger.write(DOCUMENT, tmp_path / "out", format=name, fields=["headword"])
    assert morphologies(chartagger.read(tmp_path / "out"))[1] == Morphology(*NOUN[:2])


def test_without_fields_nothing_is_added():
    assert written("tsv").splitlines()[:3] == [
        "sentence\ttoken\tstart\tend\ttext\tform\ttag\tconfidence",
        "1\t1\t0\t1\tب\tب\tADP\t",
        "1\t1\t1\t6\tمدرست\tمدرسة\tNOUN\t",
    ]
    assert '{"text":"مدرست","start":1,"end":6,"form":"مدرسة","tag":"NOUN"}' in written("jsonl")


def test_fields_come_last_in_the_order_given():
    fields = ("root", "features", "root", "guessed", "gloss")
    header, clitic, noun, *_ = csv.reader(io.StringIO(written("tsv", *fields)), delimiter="\t")
    assert header[7:] == ["confidence", "root", "features", "guessed", "gloss"]
    assert clitic[8:] == ["", "", "false", ""]
    assert noun[8:] == ["درس", "Gender=Fem|Number=Sing", "true", r"\=school\t\"<b>"]
    clitic, noun, _ = json.loads(written("jsonl", *fields))["tokens"][0]["segments"]
    assert list(clitic.values())[5:] == [None, {}, False, None]
    assert noun["features"] == {"Gender": "Fem", "Number": "Sing"}


@pytest.mark.parametrize(
    ("name", "fields", "message"),
    [
        ("tsv", ["lema"], "unknown field 'lema': did you mean 'lemma'"),
        ("inline", ["lemma"], "inline has no place for --fields: use the format jsonl or tsv"),
        ("conllu", ["pattern"], "conllu has no place"),
    ],
)
def test_wrong_fields_leave_no_file(tmp_path, name, fields, message):
    with pytest.raises(chartagger.ChartaggerError, match=message):
        chartagger.write(DOCUMENT, tmp_path / "out", format=name, fields=fields)
    with pytest.raises(TypeError, match="a list of names"):
        chartagger.write(DOCUMENT, tmp_path / "out", format=name, fields="lemma,root")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "good", "bad", "message"),
    [
        ("tsv", "true", "perhaps", "line 3: guessed must be true or false"),
        ("jsonl", "true", '"no"', "line 1: .*'guessed' must be true or false"),
        ("jsonl", '"درس"', "[1]", "line 1: .*'root' must be a string"),
        ("jsonl", '"Sing"', "1", "line 1: .*each feature must be a string"),
    ],
)
def test_a_malformed_field_is_named(file, name, good, bad, message):
    with pytest.raises(chartagger.ChartaggerError, match=message):
        chartagger.read(file(written(name, *formats.FIELDS).replace(good, bad)))


@pytest.mark.parametrize("name", formats.WRITABLE)
def test_a_writer_says_whether_it_shows_morphology(name):
    bare = [(text, tuple(Part(*part[:3]) for part in parts)) for text, parts in TOKENS]
    plain, full = (
        Document.from_sentences([Sentence.from_parts(tokens)]) for tokens in (bare, TOKENS)
    )
    plain.sentences[0].entity_spans = full.sentences[0].entity_spans = ()
    for fields in [(), ("root",)][: 1 + formats.FORMATS[name].takes_fields]:
        differs = written(name, *fields, document=full) != written(name, *fields, document=plain)
        assert formats.writer(name, fields).shows_morphology == differs


def test_lemmas_are_the_hosts_or_else_its_form():
    spaced = Sentence.from_parts([("a b/c", (Part(5, "a b/c", "X"),))])
    document = Document.from_sentences([*DOCUMENT.sentences, Sentence("", 0, []), spaced])
    assert written("lemmas", document=document) == "مدرسة كتب قلم\n\na\\sb/c\n"


def test_buckwalter_covers_all_that_is_arabic():
    (sentence,) = DOCUMENT.sentences
    latin = sentence_to_buckwalter(sentence)
    assert morphologies(latin)[1] == Morphology("mdrsp", "madorasap", "drs", "mafoEalap", *NOUN[4:])
    assert sentence_to_arabic(latin) == sentence


def test_a_lemma_that_is_read_in_buckwalter_loses_its_vowels(file):
    (sentence,) = chartagger.read(file("1\tqlm\tqalam\tNOUN\t_\t_\t_\t_\t_\tRoot=qlm\n")).sentences
    assert morphologies(sentence_to_arabic(sentence)) == [Morphology("قلم", "قَلَم", "قلم")]


def test_each_segment_of_the_page_takes_the_focus_and_has_its_analysis():
    class Reader(html.parser.HTMLParser):
        def handle_starttag(self, tag, attributes):
            elements.append((tag, dict(attributes)))

    elements = []
    Reader().feed(written("html"))
    stops = [
        attributes["title"].split("\n")
        for _, attributes in elements
        if attributes.get("tabindex") == "0"
    ]
    assert len(stops) == len(DOCUMENT.segments)
    assert stops[1] == [
        "مدرسة",
        "NOUN noun",
        "guessed lemma: مَدْرَسَة",
        "root: درس",
        "pattern: مَفْعَلَة",
        f"gloss: {NOUN.gloss}",
        "Gender=Fem, Number=Sing",
    ]
    assert stops[3] == ["كتبوا", "VERB verb", "lemma: كتب"]
    assert not [
        attributes
        for tag, attributes in elements
        if tag in ("script", "link") or "src" in attributes
    ]
