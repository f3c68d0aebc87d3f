"""One choice gives every field, and never contradicts the cuts and tags."""

import multiprocessing
import os
import threading

import pytest

import chartagger
from chartagger.annotators.disambiguation.choice import Selector
from chartagger.models.neural.chooser import Chooser
from chartagger.morphology.features import POSSIBLE
from chartagger.pipeline.loading import load_bundle
from chartagger.tagsets import to_universal
from chartagger.text.diacritics import without_marks
from chartagger.training.choice_calibration import outcomes
from chartagger.training.examples import to_examples
from scripts import corpora
from scripts.recipes import partial_annotations

MODELS = ["msa", "open", "padt", "dialect", "quran"]


@pytest.fixture(scope="module")
def text():
    return without_marks("\n".join(corpora.everyday_vowelled("dev")))


def cuts_and_tags(tokens):
    return [[(segment.text, segment.tag) for segment in token.segments] for token in tokens]


@pytest.mark.parametrize("name", ["msa", "open", "padt"])
def test_cuts_and_tags_are_the_same_in_every_format(run, file, tmp_path, text, name):
    path, found = file(text[:6000]), []
    for flags in (
        "chars",
        "conllu",
        "tsv",
        "tsv --fields lemma,vowelled",
        "jsonl --fields features",
    ):
        output = tmp_path / f"{len(found)}.out"
        assert not run(
            "tag", path, "--model", name, "--format", *flags.split(), "-o", output
        ).status
        found.append(cuts_and_tags(chartagger.read(output, format=flags.split()[0]).tokens))
    assert all(other == found[0] for other in found[1:])
    assert cuts_and_tags(chartagger.load(name, vowels=True).tag(text[:6000]).tokens) == found[0]


def test_tags_alone_never_run_the_chooser(run, monkeypatch):
    calls, choose = [], Selector.choose
    monkeypatch.setattr(Selector, "choose", lambda *a, **k: calls.append(1) or choose(*a, **k))
    assert not run("tag", "--text", "قرأ الولد رسالته").status and not calls
    assert not run("tag", "--text", "قرأ الولد رسالته", "--format", "conllu").status
    assert len(calls) == 1


def test_lemmas_and_vowels_take_one_pass_of_the_chooser(monkeypatch):
    calls, read = [], Chooser.read
    monkeypatch.setattr(Chooser, "read", lambda *a: calls.append(1) or read(*a))
    token = chartagger.load(vowels=True).tag("قرأ الولد").tokens[0]
    assert token.lemma and token.vowelled != token.text and len(calls) == 1


@pytest.mark.parametrize("name", MODELS)
def test_a_segment_has_only_the_features_that_its_tag_may_have(text, name):
    segments = chartagger.load(name).tag(text).segments
    for segment in segments:
        assert segment.features.keys() <= set(POSSIBLE.get(to_universal(segment.tag), ())), segment
    prepositions = {s.lemma for s in segments if to_universal(s.tag) == "ADP" and s.features}
    assert prepositions.isdisjoint(["في", "من", "على", "إلى", "عن", "ب", "ل"])


@pytest.mark.parametrize(
    ("word", "kind"), [("هذا", "Dem"), ("هو", "Prs"), ("الذي", "Rel"), ("ه", "Prs")]
)
def test_pronouns_have_their_type(tagger, word, kind):
    segments = tagger.tag("هذا هو الرجل الذي رأيته بعد الظهر.").segments
    assert next(s for s in segments if s.form == word).features["PronType"] == kind
    assert segments[-3].features == {"Case": "Acc"}


@pytest.mark.parametrize("name", ["msa", "open"])
def test_the_fields_of_a_word_agree(text, name):
    """The dictionary, given the vowelled word, lists the very analysis that was chosen."""
    tokens = chartagger.load(name, vowels=True).tag(text).tokens
    open_words = {t.vowelled: t.host for t in tokens if t.tag in ("NOUN", "ADJ", "VERB")}
    listed = {word: host for word, host in open_words.items() if not host.guessed}
    disagreeing = [
        word
        for word, host in listed.items()
        if not any(
            (other.headword, other.root) == (host.headword, host.root)
            and (other.tag == "VERB") == (host.tag == "VERB")
            and all(host.features.get(n, value) == value for n, value in other.features.items())
            for analysis in chartagger.analyze(word)
            for other in analysis.segments
        )
    ]
    # A word that the tagger cut otherwise than any candidate gets its lemma from its host alone.
    assert len(listed) > 1000 and len(disagreeing) < 0.005 * len(listed), disagreeing


@pytest.mark.parametrize("name", ["msa", "open"])
def test_the_confidence_in_an_analysis_is_calibrated_on_dev(name):
    bundle = load_bundle(name)
    dev = to_examples(
        partial_annotations.everyday("dev").sentences, bundle.shapes, with_annotations=True
    )
    pairs = sorted(
        (t.analysis_confidence, right) for t, right in zip(*outcomes(bundle, dev), strict=True)
    )
    fifths = [pairs[n * len(pairs) // 5 : (n + 1) * len(pairs) // 5] for n in range(5)]
    gaps = [abs(sum(p - right for p, right in fifth)) / len(fifth) for fifth in fifths]
    accuracy = [sum(right for _, right in fifth) / len(fifth) for fifth in fifths]
    assert sum(gaps) / 5 < 0.03 and accuracy[0] < 0.8 and accuracy[-1] > 0.98


def test_every_token_has_that_confidence_only_with_morphology(trained):
    for tagger in (chartagger.load(), chartagger.load("dialect"), trained("hmm")):
        assert all(0 < t.analysis_confidence <= 1 for t in tagger.tag("كتب زرقطون ، 😀 12").tokens)
    assert chartagger.load(morphology=False).tag("كتب").tokens[0].analysis_confidence is None


def test_a_users_entry_wins_and_changes_no_cut_or_tag(tagger):
    text = "قرأ الولد الكتاب في المدرسة."
    with_entry = chartagger.load(dictionary=["كُتَّاب\tNOUN\tكتب\tQuran school"], vowels=True)
    document = with_entry.tag(text)
    assert cuts_and_tags(document.tokens) == cuts_and_tags(tagger.tag(text).tokens)
    assert document.tokens[2].host.gloss == "Quran school"
    assert document.tokens[2].vowelled.startswith("الْكُتَّاب")


def test_an_entry_without_vowels_gets_some():
    found = chartagger.load(dictionary=["مبرطخ\tNOUN"]).diacritize("في المبرطخ")
    assert without_marks(found) == "في المبرطخ" and found.endswith("خِ") and "مْبْ" not in found


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_that_is_forked_while_a_thread_encodes_can_tag(monkeypatch):
    tagger, inside, release = chartagger.load(), threading.Event(), threading.Event()
    network, parent = tagger._pipeline.bundle.model.network, os.getpid()
    encode = network._encode

    def held(words):
        if os.getpid() == parent:
            inside.set()
            release.wait(60)
        return encode(words)

    monkeypatch.setattr(network, "_encode", held)
    thread = threading.Thread(target=tagger.tag, args=["كتب الولد رسالة"])
    thread.start()
    inside.wait(60)
    child = multiprocessing.get_context("fork").Process(target=tagger.tag, args=["كتب الولد"])
    child.start()
    child.join(30)
    status = child.exitcode
    child.kill()
    release.set()
    thread.join()
    assert status == 0
