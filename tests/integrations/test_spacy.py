import pytest
import spacy
from hypothesis import given
from spacy.matcher import Matcher
from strategies import encodable_texts

from chartagger.integrations.spacy import load

TEXT = "  زار الطلاب مدرستهم.\n\nوعادوا  إلى بيوتهم. "


@pytest.fixture(scope="module")
def nlp():
    return load()


def described(doc):
    return [(token.text, token.norm_, token.pos_, token.tag_, token.is_sent_start) for token in doc]


def test_tokens_are_segments(nlp):
    doc = nlp(TEXT)
    assert ("مدرست", "مدرسة", "NOUN", "NOUN", False) in described(doc)
    assert [sentence.text.strip() for sentence in doc.sents] == [
        "زار الطلاب مدرستهم.",
        "وعادوا  إلى بيوتهم.",
    ]


@given(encodable_texts)
def test_the_text_is_kept(nlp, text):
    assert nlp(text).text == text


def test_pipe_and_matcher(nlp):
    matcher = Matcher(nlp.vocab)
    matcher.add("owned", [[{"POS": "NOUN"}, {"POS": "PRON"}]])
    docs = list(nlp.pipe([TEXT, ""]))
    assert [span.text for span in matcher(docs[0], as_spans=True)] == ["مدرستهم", "بيوتهم"]
    assert len(docs[1]) == 0


def test_other_schemes_get_the_nearest_universal_tag():
    assert [(it.tag_, it.pos_) for it in load("dialect")("في البيت")] == [
        ("PREP", "ADP"),
        ("DET", "DET"),
        ("NOUN", "NOUN"),
    ]


def test_a_saved_pipeline_holds_its_model(trained, tmp_path):
    trained("hmm").save(tmp_path / "own.model")
    nlp = load(tmp_path / "own.model")
    nlp.to_disk(tmp_path / "pipeline")
    (tmp_path / "own.model").unlink()
    assert described(spacy.load(tmp_path / "pipeline")(TEXT)) == described(nlp(TEXT))
    assert described(load().from_bytes(nlp.to_bytes())(TEXT)) == described(nlp(TEXT))


def test_the_entry_point_needs_no_import(nlp, python, tmp_path):
    nlp.to_disk(tmp_path)
    code = f"import spacy; print([it.text for it in spacy.load({str(tmp_path)!r})('بيوتهم')])"
    assert python("-c", code).out == "['بيوت', 'هم']\n"
