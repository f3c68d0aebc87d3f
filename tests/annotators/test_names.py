import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import texts

import chartagger
from chartagger.annotators.base import PipelineState
from chartagger.annotators.gazetteer import NameFinder, read_names
from chartagger.document import EntitySpan
from chartagger.morphology.additions import dictionary_with

NAMES = {
    "القاهرة": "LOC",
    "الأمم المتحدة": "ORG",
    "اللاذقية": "LOC",
    "ليفربول": "ORG",
    "جامعة القاهرة": "ORG",
    "عبد الله": "PER",
    "أحمد": "PER",
    "وليد": "PER",
    "علي": "PER",
    "حسن": "PER",
    "حر": "PER",
    "جدة": "LOC",
    "سورية": "LOC",
    "زنكوفار": "دواء جديد",
    "AT&T Labs": "ORG",
}


@pytest.fixture(scope="module")
def finder():
    return NameFinder(read_names(NAMES), lambda: dictionary_with(()))


@pytest.fixture(scope="module")
def listing():
    return chartagger.load(names=NAMES)


def found(document):
    return [(entity.text, entity.form, entity.type) for entity in document.entities]


@pytest.mark.parametrize(
    ("analysis", "text", "form"),
    [
        ("و/CCONJ+ب/ADP+القاهرة/PROPN", "القاهرة", "القاهرة"),
        ("ل/ADP+الأمم/NOUN المتحدة/ADJ", "لأمم المتحدة", "الأمم المتحدة"),
        ("ع/PREP+ال/DET+قاهر/NOUN+ة/NSUFF", "القاهرة", "القاهرة"),
        ("سورية/PROPN+نا/PRON", "سوريت", "سورية"),
        ("زنكوفار/NOUN+ي/PRON", "زنكوفار", "زنكوفار"),
        # Other spellings.
        ("القاهره/PROPN", "القاهره", "القاهرة"),
        ("احمد/VERB", "احمد", "أحمد"),
        ("بِالْقَاهِـــرَةِ/X", "الْقَاهِـــرَةِ", "القاهرة"),
        ("ل/ADP+عبدالله/PROPN", "عبدالله", "عبد الله"),
        ("AT&T/X Labs/X", "AT&T Labs", "AT&T Labs"),
        ("الأمم/NOUN _/PUNCT المتحدة/ADJ", "الأمم _ المتحدة", "الأمم المتحدة"),
        # The model's cuts are wrong.
        ("و/CCONJ+ليد/NOUN", "وليد", "وليد"),
        ("وبزنكوفار/X", "زنكوفار", "زنكوفار"),
        ("لليفربول/PROPN", "ليفربول", "ليفربول"),
        ("و/CCONJ+ل/ADP+لاذقية/PROPN", "لاذقية", "اللاذقية"),
        ("للأمم/X المتحدة/X", "لأمم المتحدة", "الأمم المتحدة"),
        # The longest name wins.
        ("ب/ADP+جامعة/NOUN القاهرة/PROPN", "جامعة القاهرة", "جامعة القاهرة"),
    ],
)
def test_a_name_is_found_without_its_clitics(finder, inline, analysis, text, form):
    document = inline(f"هنا/ADV {analysis} ./PUNCT")
    finder(PipelineState(document.sentences))
    assert found(document) == [(text, form, NAMES[form])]
    (entity,) = document.entities
    assert (document.text[entity.start : entity.end], entity.confidence) == (text, 1)


@pytest.mark.parametrize(
    "analysis",
    [
        "بحر/NOUN",
        "على/ADP",
        "على/ADP+ه/PRON",
        "جدة/NOUN+ي/PRON",
        "حسني/PROPN",
        "ال/DET+حسن/NOUN",
        "الأمم/NOUN و/CCONJ+المتحدة/ADJ",
        "الأمم/NOUN",
    ],
)
def test_a_word_that_only_looks_like_a_name_is_left(finder, inline, analysis):
    document = inline(analysis)
    finder(PipelineState(document.sentences))
    assert document.entities == []


def test_a_name_that_was_parted_into_two_tokens_is_found(finder, inline):
    (sentence,) = inline("زنكو/X فار/NOUN").sentences
    sentence.text, sentence.tokens[1].start = "زنكوفار", 4
    finder(PipelineState([sentence]))
    assert [entity.text for entity in sentence.entities] == ["زنكوفار"]


def test_a_name_replaces_only_the_spans_that_it_overlaps(finder, inline):
    document = inline("هند/PROPN في/ADP مطار/NOUN جدة/PROPN ثم/CCONJ عدن/PROPN")
    spans = [(0, 0, 0, 0, "PER", 0.9), (2, 0, 3, 0, "ORG", 0.8), (5, 0, 5, 0, "LOC", 0.7)]
    document.sentences[0].entity_spans = [EntitySpan(*span) for span in spans]
    finder(PipelineState(document.sentences))
    outcome = [(entity.text, entity.type, entity.confidence) for entity in document.entities]
    assert outcome == [("هند", "PER", 0.9), ("جدة", "LOC", 1), ("عدن", "LOC", 0.7)]


def test_of_two_names_that_fold_alike_the_written_one_wins(trained, tmp_path):
    trained("frequent").save(tmp_path / "model")
    tagger = chartagger.load(tmp_path / "model", names=["إيما\tPER", "# note", "", "آيما\tORG"])
    assert [entity.type for entity in tagger.tag("آيما و إيما").entities] == ["ORG", "PER"]


@settings(max_examples=40)
@given(pieces=st.lists(texts | st.sampled_from([" ", "بالقاهرة", "للأمم المتحدة", "عبدالله"])))
def test_names_change_nothing_else_and_lie_in_order(tagger, listing, pieces):
    document = listing.tag(text := "".join(pieces))
    assert [token.parts for token in document.tokens] == [
        token.parts for token in tagger.tag(text).tokens
    ]
    reached = 0
    for entity in document.entities:
        assert reached <= entity.start and text[entity.start : entity.end] == entity.text
        reached = entity.end


def test_names_reach_workers_and_survive_a_pickle(listing):
    text = "سافر إلى القاهرة."
    documents = [
        pickle.loads(pickle.dumps(listing)).tag(text),
        pickle.loads(pickle.dumps(listing.tag(text))),
        *listing.pipe([text], workers=2),
    ]
    for document in documents:
        assert document.entities == [chartagger.Entity("القاهرة", "القاهرة", "LOC", 9, 16, 1.0)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("صندوق النقد", "expected a name, a tab and its type"),
        ("\tPER", "expected a name, a tab and its type"),
        ("هند\tPER\tLOC", "expected a name, a tab and its type"),
        ("\u200f\tPER", "expected a name and its type"),
        ("PER\tهند", "the name comes first"),
        ("عَدَن\tPER", "already has the type LOC"),
    ],
)
def test_a_bad_line_is_reported_with_its_file_and_number(file, line, cause):
    with pytest.raises(chartagger.ChartaggerError, match=f"names.tsv, line 3: .*{cause}"):
        read_names(file(f"\ufeffعدن\tLOC\r\n\r\n{line}\r\n", "names.tsv"))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("names.tsv", '"جبل طارق"\t"LOC"\n\t\n'),
        ("names.csv", "Name,Type\nجبل  طارق, LOC,\n,,\n"),
        ("names.csv", 'الاسم;النوع\n"جبل طارق";LOC'),
    ],
)
def test_a_list_that_a_spreadsheet_saved_is_read(file, name, content):
    assert read_names(file(content, name)) == [("جبل طارق", "LOC")]


@pytest.mark.parametrize("names", [3, {"هند": None}, {1: "PER"}, [("هند", "PER")]])
def test_names_of_a_wrong_type_are_refused(names):
    with pytest.raises(TypeError, match="names"):
        read_names(names)
