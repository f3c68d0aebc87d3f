import dataclasses
import json
import pickle
import random

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

import chartagger
from chartagger.annotators.disambiguation.corpus_morphology import feature_network
from chartagger.arrays import unnest
from chartagger.pipeline.loading import load_bundle
from chartagger.training.neural.torch_feature_network import (
    ATTRIBUTES_KEY,
    Encoded,
    TorchFeatureNetwork,
)


def host(tagger, marked):
    """Of the token in square brackets."""
    document = tagger.tag(marked.replace("[", "").replace("]", ""))
    return next(token for token in document.tokens if token.start == marked.index("[")).host


def test_every_field(tagger):
    token = tagger.tag("ذهب الأولاد إلى مدرستهم").tokens[-1]
    assert (token.lemma, token.root, token.tag) == ("مدرسة", "درس", "NOUN")
    noun = token.host
    fields = (noun.headword, noun.pattern, noun.gloss, noun.guessed)
    assert fields == ("مَدْرَسَة", "مَفْعَلَة", "school", False)
    assert noun.features == {"Case": "Gen", "Definite": "Cons", "Gender": "Fem", "Number": "Sing"}
    assert (token.segments[1].lemma, token.segments[1].root) == ("هم", None)


def test_features_are_read_only_and_segments_stay_values(tagger):
    segment = tagger.tag("الكتاب").segments[0]
    for change in (
        lambda features: features.update(a="b"),
        lambda features: features.__setitem__("a", "b"),
        dict.copy,
    ):
        if change is dict.copy:
            assert type(change(segment.features)) is dict
        else:
            with pytest.raises(TypeError):
                change(segment.features)
    assert {pickle.loads(pickle.dumps(segment))} == {segment}
    assert json.loads(json.dumps(dataclasses.asdict(segment)))["features"]["Definite"] == "Def"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("وصل [الوزير] إلى المطار.", "Case=Nom"),
        ("سوف نشكر [الوزير] على زيارته.", "Case=Acc"),
        ("تحدث الملك مع [الوزير] في القصر.", "Case=Gen"),
        ("زار [مدير] الشركة المصنع.", "Definite=Cons"),
        ("وصل [مدير] جديد إلى المصنع.", "Definite=Ind"),
        ("لن [يذهب] أحد إلى هناك.", "Mood=Sub"),
        ("لم [يذهب] أحد إلى هناك.", "Mood=Jus"),
        ("[ضُرِبَ] الولد.", "Voice=Pass"),
        ("وصل [الوزيرَ] الخبر.", "Case=Acc"),
    ],
)
def test_context_and_vowels_choose_the_features(tagger, text, expected):
    name, value = expected.split("=")
    assert host(tagger, text).features[name] == value


@pytest.mark.parametrize(
    ("text", "lemma"),
    [
        ("قرأت ثلاثة [كتب] هذا الشهر.", "كتاب"),
        ("[كتب] الطالب رسالة طويلة.", "كتب"),
        ("لم [يقل] الرجل شيئا.", "قال"),
        ("نظرت إلى [السماوات] طويلا.", "سماء"),
    ],
)
def test_lemmas_in_context(tagger, text, lemma):
    assert host(tagger, text).lemma == lemma


@pytest.mark.parametrize(
    ("forms", "lemma", "root"),
    [
        (["هذه", "الترانزيستورات"], "ترانزيستور", None),
        (["إنهم", "يفسبكون"], "فسبك", "فسبك"),
        (["قال", "ستولتنبرغ"], "ستولتنبرغ", None),
    ],
)
def test_a_word_that_the_dictionary_lacks_gets_a_marked_guess(forms, lemma, root):
    tag = "NOUN" if forms[1].startswith("ال") else "VERB" if root else "PROPN"
    tagger = chartagger.load(lexicon=[f"{forms[1]}/{tag}"])
    found = tagger.tag_tokens(forms).tokens[1].host
    assert (found.lemma, found.root, found.guessed) == (lemma, root, True)


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("سمعت [صوته] من بعيد.", "صوت"),
        ("عاد الناس إلى [بيوتهم] مساء.", "بيوت"),
        ("قضى [حياته] في السفر.", "حياة"),
        ("أدى الرجل [صلاته] في البيت.", "صلاة"),
        ("باع [سيارته] أمس.", "سيارة"),
        ("قدم الدعم [للندن] أمس.", "لندن"),
        ("هذه [حديقه] واسعة.", "حديقة"),
        ("رأيت [وجه] الطفل.", "وجه"),
        ("[فتتت] الأم الخبز.", "فتتت"),
        ("هذا [جميييل] جدا.", "جميل"),
        ("رب [ٱلْعَٰلَمِينَ]", "العالمين"),
        ("أقام [ٱلصَّلَوٰةَ] في وقتها.", "الصلاة"),
        ("[هَٰذَا] كتاب.", "هذا"),
    ],
)
def test_forms_come_from_the_dictionary(tagger, text, form):
    assert host(tagger, text).form == form
    assert host(chartagger.load(morphology=False), text).form == form


@pytest.mark.parametrize(
    ("name", "text", "lemma", "root"),
    [
        ("padt", "زار [المستشفيات] أمس.", "مستشفى", "شفي"),
        ("dialect", "انا رايح [للمدرسة] بكرة", "مدرسة", "درس"),
        ("dialect", "هما [بيكتبوا] كتير", "كتب", "كتب"),
        ("quran", "وَٱللَّهُ يُحِبُّ [ٱلصَّٰبِرِينَ]", "صابر", "صبر"),
        ("quran", "الذين [يؤمنون] بالغيب", "آمن", "أمن"),
    ],
)
def test_every_model_gives_lemmas_and_roots(name, text, lemma, root):
    found = host(chartagger.load(name), text)
    assert (found.lemma, found.root, found.guessed) == (lemma, root, False)


@pytest.fixture(scope="module", params=["msa", "dialect", "quran"])
def both(request):
    return [
        chartagger.load(request.param, nbest=2, morphology=morphology)
        for morphology in (True, False)
    ]


@given(st.text("وبلاتكمهنيةىأسءَُّٰـ  ﻻx1.😀", max_size=25))
def test_each_segment_has_a_lemma_and_nothing_else_changes(both, text):
    full, plain = (tagger.tag(text) for tagger in both)
    assert all(segment.lemma and segment.headword for segment in full.segments)
    assert all(token.nbest[0].segments == token.segments for token in full.tokens)
    assert list(map(repr, full.segments)) == list(map(repr, plain.segments))
    assert not any(segment.lemma for segment in plain.segments)


def test_tags_alone_do_not_read_the_dictionarys_cells(python):
    script = (
        "from chartagger import cli; from chartagger.morphology import dictionary as d\n"
        "for name in ('inline', 'lemmas'):\n"
        "    cli.main(['tag', '--text', 'قرأ الولد', '--format', name])\n"
        "    print(int('suffixes' in vars(d.shipped_dictionary())), flush=True)"
    )
    assert python("-c", script).out.splitlines()[1::2] == ["0", "1"]


def test_numpy_computes_what_torch_does():
    data = load_bundle("quran").stages["analysis"]
    weights = {
        name: torch.tensor(array)
        for name, array in unnest("network", data.arrays).items()
        if name != ATTRIBUTES_KEY
    }
    attributes = len(weights["embeddings.weight"]) - 1
    expected = TorchFeatureNetwork(attributes, data.settings["features"]).eval()
    expected.load_state_dict(weights)
    rows = np.random.default_rng(0).integers(attributes + 1, size=(9, 10))
    sentences = [Encoded(sentence_rows, None) for sentence_rows in np.split(rows, [4, 5])]
    found = feature_network(data).scores(rows, np.arange(9), np.array([4, 1, 4])).transpose(2, 0, 1)
    real = ~expected.padding.numpy()
    np.testing.assert_allclose(
        found[:, real], expected.scores(sentences, None).detach()[:, real], atol=1e-3
    )


def treebank(file):
    """A made-up language in which only the word order shows a noun's case."""
    rng, sentences = random.Random(0), []
    for _ in range(120):
        rows = []
        for number, role in enumerate(("Nom", "verb", "Acc"), 1):
            lemma = rng.choice(
                ["mir", "tal", "bok"] if role == "verb" else ["kan", "lup", "dom", "ves"]
            )
            if role == "verb":
                cells = [lemma + "as", lemma + "i", "VERB", "_", "Tense=Pres"]
            else:
                plural = rng.random() < 0.5
                features = f"Case={role}|Number={'Plur' if plural else 'Sing'}"
                cells = [lemma + "oj" * plural, lemma, "NOUN", "_", features]
            rows.append("\t".join([str(number), *cells, "_", "_", "_", "_\n"]))
        sentences.append("".join(rows))
    return file("\n".join(sentences), "made-up.conllu")


@pytest.mark.parametrize("kind", ["neural", "hmm"])
def test_training_learns_a_treebanks_lemmas_and_features_in_any_language(file, tmp_path, kind):
    options = {"epochs": 8, "width": 16} if kind == "neural" else {}
    chartagger.train(treebank(file), kind=kind, output=tmp_path / "model", **options)
    tagger = chartagger.load(tmp_path / "model", lexicon=["fenoj/NOUN"])
    first, verb, last = tagger.tag("lupoj talas fenoj").segments
    assert [(segment.lemma, segment.guessed) for segment in (first, verb, last)] == [
        ("lup", False),
        ("tali", False),
        ("fen", True),
    ]
    assert (first.features["Number"], verb.features) == ("Plur", {"Tense": "Pres"})
    if kind == "neural":
        nouns = tagger.tag("kan miras kan").segments[::2]
        assert [noun.features["Case"] for noun in nouns] == ["Nom", "Acc"]
    with pytest.raises(chartagger.ChartaggerError, match="not for Arabic"):
        chartagger.load(tmp_path / "model", dictionary=["قلم NOUN"])


def test_a_model_trained_without_lemmas_has_the_dictionarys_if_it_is_arabic(trained, inline):
    assert trained("hmm").tag("الكتب").tokens[0].lemma in ("كتاب", "كتب")
    assert chartagger.train(inline("cats/N"), kind="hmm").tag("cats").tokens[0].lemma is None
