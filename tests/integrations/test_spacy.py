import pickle

import pytest
import spacy
from hypothesis import given
from spacy.matcher import Matcher
from spacy.tokens import Doc
from spacy.training import Example
from strategies import encodable_texts

import chartagger
from chartagger.document import Document, Morphology, Part, Sentence
from chartagger.integrations.spacy import load
from chartagger.integrations.spacy_docs import DocMaker
from chartagger.pipeline.runner import Pipeline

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
    assert [(token.tag_, token.pos_) for token in load("dialect")("في البيت")] == [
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


@pytest.fixture
def batches(monkeypatch):
    """The number of texts in each batch that the model is given."""
    sizes, tag_texts = [], Pipeline.tag_texts

    def counted(pipeline, texts, **options):
        sizes.append(len(texts))
        return tag_texts(pipeline, texts, **options)

    monkeypatch.setattr(Pipeline, "tag_texts", counted)
    return sizes


def test_pipe_tags_in_batches_also_when_saved_or_pickled(nlp, tmp_path, batches):
    nlp.to_disk(tmp_path)
    expected = [described(nlp(TEXT))] * 5
    for pipeline in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        batches.clear()
        assert list(map(described, pipeline.pipe([TEXT] * 5, batch_size=3))) == expected
        assert batches == [3, 2]


def test_pipe_takes_all_that_spacys_own_does(nlp, monkeypatch):
    ready = Doc(nlp.vocab, words=["بيوتهم"])
    pairs = list(nlp.pipe([("بيوتهم", 1), (ready, 2), ("", 3)], as_tuples=True))
    assert [(len(doc), context) for doc, context in pairs] == [(2, 1), (1, 2), (0, 3)]
    monkeypatch.setattr(nlp, "max_length", 5)
    with pytest.raises(ValueError, match="E088"):
        list(nlp.pipe([TEXT]))
    with pytest.raises(ValueError, match="E1041"):
        list(nlp.pipe([None]))


def test_components_run_in_other_processes():
    nlp = load()
    nlp.add_pipe("sentencizer")
    assert list(map(described, nlp.pipe([TEXT] * 3, n_process=2))) == [described(nlp(TEXT))] * 3


def test_an_added_sentencizer_decides_the_sentences():
    nlp, text = load(), "جاء، ثم ذهب. نام"
    nlp.add_pipe("sentencizer", config={"punct_chars": ["،"]})
    for doc in (nlp(text), *nlp.pipe([text])):
        assert [sentence.text for sentence in doc.sents] == ["جاء،", "ثم ذهب. نام"]
    (doc,) = nlp.pipe([text], disable=["sentencizer"])
    assert [sentence.text for sentence in doc.sents] == ["جاء، ثم ذهب.", "نام"]


def test_an_added_tagger_decides_the_tags():
    nlp = load()
    nlp.add_pipe("tagger").add_label("OWN")
    nlp.initialize()
    assert [(token.tag_, token.pos_) for token in nlp("بيوتهم")] == [
        ("OWN", "NOUN"),
        ("OWN", "PRON"),
    ]


@pytest.mark.parametrize("attribute", [None, "LOWER", "NORM"])
@pytest.mark.parametrize("name", ["entity_ruler", "span_ruler"])
def test_a_rulers_phrase_is_found_however_it_is_cut(name, attribute, tmp_path):
    def matched(pipeline, *words):
        spaces = [word.endswith(" ") for word in words]
        doc = pipeline(Doc(pipeline.vocab, words=[word.strip() for word in words], spaces=spaces))
        return [span.text for span in (*doc.ents, *doc.spans.get("ruler", ()))]

    nlp = load()
    ruler = nlp.add_pipe(name, config={"phrase_matcher_attr": attribute})
    ruler.add_patterns([{"label": "LOC", "pattern": "وهران الجديد", "id": "oran"}])
    nlp.to_disk(tmp_path)
    for pipeline in (nlp, spacy.load(tmp_path)):
        assert matched(pipeline, "ب", "وهران ", "الجديد") == ["وهران الجديد"]
        assert matched(pipeline, "و", "هران ", "ال", "جديد") == ["وهران الجديد"]
        assert matched(pipeline, "وهر ", "ان ", "الجديد") == []
    ruler.add_patterns([{"label": "ORG", "pattern": "الجامعة"}])
    ruler.remove("oran" if name == "entity_ruler" else "LOC")
    assert matched(nlp, "وهر", "ان ", "الجديد ", "الجامعة") == ["الجامعة"]


def test_a_name_that_looks_like_a_clitic_and_a_word_is_found_in_text():
    nlp = load()
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "LOC", "pattern": "وهران"}])
    docs = nlp.pipe(["سافر إلى وهران أمس.", "يسكن أخي بوهران منذ سنة."])
    assert [[entity.text for entity in doc.ents] for doc in docs] == [["وهران"]] * 2


def test_evaluate_scores_tokens_tags_and_sentences(nlp):
    gold = Doc(
        nlp.vocab,
        words=["في", "بيوتهم"],
        spaces=[True, False],
        pos=["ADP", "NOUN"],
        tags=["OTHER", "OTHER"],
        sent_starts=[True, False],
    )
    scores = nlp.evaluate([Example(nlp.make_doc(gold.text), gold)])
    assert (scores["token_p"], scores["token_r"]) == pytest.approx((1 / 3, 1 / 2))
    assert (scores["tag_acc"], scores["sents_f"], scores["morph_acc"]) == (0, 1, None)
    assert scores["pos_acc"] > 0


def test_lemmas_and_features_are_set_where_they_are_known(nlp):
    noun = Morphology(lemma="بيت", features="Case=Gen|Number=Plur")
    tokens = [
        ("في", (Part(2, "في", "ADP", Morphology(lemma="في")),)),
        ("بيوتهم", (Part(4, "بيوت", "NOUN", noun), Part(2, "هم", "PRON"))),
    ]
    doc = DocMaker(nlp.vocab)(Document.from_sentences([Sentence.from_parts(tokens)]))
    for version in (doc, Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        assert [(token.lemma_, token.morph.to_dict(), token.has_morph()) for token in version] == [
            ("في", {}, True),
            ("بيت", {"Case": "Gen", "Number": "Plur"}, True),
            ("", {}, False),
        ]


def test_entities_reach_the_doc_and_are_saved_with_the_pipeline(trained, tmp_path):
    def entities(nlp):
        return [(span.text, span.label_) for span in nlp("سافرت هند إلى عدن ثم نامت").ents]

    trained("frequent").save(tmp_path / "model")
    assert not load(tmp_path / "model")("في عدن").has_annotation("ENT_IOB")
    nlp = load(tmp_path / "model", names={"هند": "PER", "عدن": "${مدينة}"})
    nlp.to_disk(tmp_path / "saved")
    expected = [("هند", "PER"), ("عدن", "${مدينة}")]
    assert entities(nlp) == entities(spacy.load(tmp_path / "saved")) == expected
    assert nlp.evaluate([Example(nlp("في عدن"), nlp("في عدن"))])["ents_f"] == 1
    for overwrites, kept in ((False, []), (True, expected[:1])):
        ruler = nlp.add_pipe("entity_ruler", config={"overwrite_ents": overwrites})
        ruler.add_patterns([{"label": "PORT", "pattern": "عدن"}])
        assert entities(nlp) == [*kept, ("عدن", "PORT")]
        nlp.remove_pipe("entity_ruler")


def test_the_words_of_hashtags_are_tokens_also_after_saving(tmp_path):
    load(hashtags=True).to_disk(tmp_path)
    doc = spacy.load(tmp_path)("#المدرسة_الجديدة")
    assert [token.lemma_ for token in doc] == ["#", "مدرسة", "_", "جديد"]


def extensions(token):
    return token._.root, token._.gloss, token._.headword, token._.vowelled


def test_extension_attributes_are_the_segments(nlp, tagger):
    doc = Doc(nlp.vocab).from_bytes(nlp(TEXT).to_bytes())
    expected = [
        (segment.root or "", segment.gloss or "", segment.headword, "")
        for segment in tagger.tag(TEXT).segments
    ]
    assert [extensions(token) for token in doc if not token.is_space] == expected
    matcher = Matcher(nlp.vocab)
    matcher.add("study", [[{"_": {"root": "درس"}}]])
    assert [span.text for span in matcher(doc, as_spans=True)] == ["مدرست"]


def test_a_users_files_are_saved_with_the_pipeline(file, tmp_path):
    user_files = {
        "lexicon": file("كتابك/PROPN\n"),
        "dictionary": ["زَقْفُوط\tNOUN\tزقف\t100% ${thing}"],
        "corrections": ["1\tالطالب\tقَلَم\tX\t_\t_\t_\t_\t_\t_"],
    }
    nlp = load(chartagger.load(vowels=True, **user_files))
    assert (
        nlp.config["nlp"]["tokenizer"] == load(vowels=True, **user_files).config["nlp"]["tokenizer"]
    )
    nlp.to_disk(tmp_path / "saved")
    user_files["lexicon"].unlink()
    for pipeline in (nlp, spacy.load(tmp_path / "saved")):
        _, student, brand, _, thing = pipeline("قرأ الطالب كتابك في الزقفوط")
        assert (student.tag_, student.lemma_, brand.tag_) == ("X", "قلم", "PROPN")
        assert extensions(thing) == ("زقف", "100% ${thing}", "زَقْفُوط", "الزَّقْفُوطِ")


def test_a_tagger_takes_no_further_keywords(tagger):
    with pytest.raises(chartagger.ChartaggerError, match=r"give lexicon to chartagger\.load"):
        load(tagger, lexicon=[])
