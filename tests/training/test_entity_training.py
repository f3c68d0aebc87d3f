"""The entity head: its two implementations, its labels, and training it on a user's file."""

import numpy as np
import pytest
import torch

import chartagger
from chartagger.document import EntitySpan
from chartagger.models.neural.entity_head import EntityHead
from chartagger.models.neural.spans import OUTSIDE, span_labels
from chartagger.pipeline.loading import load_bundle
from chartagger.training.entity_examples import annotate_entities, segments_of
from chartagger.training.neural.torch_entity_head import TorchEntityHead

FRAMES = ("اشترى أخي {} أمس", "لا أحب {} كثيرا", "بدأنا الغداء ب{} ثم خرجنا")
DISHES = ("الكسكس", "الملوخية", "الحمص", "الفلافل", "ورق العنب", "الكبسة")


def bio(sentences):
    rows = []
    for frame, dish in sentences:
        for word in frame.split():
            labels = ("B-DISH", "I-DISH") if "{}" in word else ("O",)
            rows += map("{}\t{}\n".format, word.format(dish).split(), labels)
        rows.append("\n")
    return "".join(rows)


@pytest.fixture(scope="module")
def menu(tmp_path_factory):
    path = tmp_path_factory.mktemp("menu") / "dishes.txt"
    path.write_text(bio((frame, dish) for frame in FRAMES for dish in DISHES), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def cook(menu):
    output = menu.with_name("dishes.model")
    chartagger.train(menu, dev=menu, init="open", output=output, epochs=25)
    return chartagger.load(output)


@pytest.fixture
def annotate(inline):
    def of(line, spans, types=("LOC", "PER"), unmarked=()):
        (sentence,) = inline(line).sentences
        sentence.entity_spans = [EntitySpan(first, 0, last, 0, kind) for first, last, kind in spans]
        return annotate_entities(sentence, load_bundle("open").shapes, types, unmarked)

    return of


def test_an_entitys_labels_leave_out_its_outer_clitics(annotate):
    line = "و/CCONJ+ب/ADP+بلاد/NOUN ًً/SYM ال/DET+شام/PROPN+نا/PRON و/CCONJ+ال/DET+حسن/PROPN"
    found = [
        labels
        for annotation in annotate(line, [(0, 2, "LOC"), (3, 3, "PER")])
        for labels in annotation.labels
    ]
    wanted = [OUTSIDE, OUTSIDE, *span_labels(0, 3), OUTSIDE, OUTSIDE, *span_labels(1, 2)]
    assert found == [(label,) for label in wanted]


def test_what_a_corpus_does_not_mark_is_unknown(annotate):
    outside, other = annotate("جاء/VERB الوزير/NOUN", [(1, 1, "JOB")], unmarked=["PER"])
    assert outside.labels == ((OUTSIDE, 5, 6, 7, 8),) and other.labels == (tuple(range(9)),)


def test_numpy_computes_what_pytorch_does_and_the_loss_has_its_gradient(annotate):
    sentences = [annotate("ب/ADP+حلب/PROPN كنا/VERB", [(0, 0, "LOC")]), annotate("نعم/PART", [])]
    torch.manual_seed(0)
    head, states = TorchEntityHead(5, 2, 0, width=8).double(), torch.randn(3, 5).double()
    weights = {name: tensor.numpy() for name, tensor in head.state_dict().items()}
    scores = EntityHead("ab", weights).scores(states.float().numpy(), segments_of(sentences))
    expected = head.scores(states, segments_of(sentences)).detach().numpy()
    assert scores == pytest.approx(expected, abs=1e-5)
    assert torch.autograd.gradcheck(lambda x: head.loss(x, sentences), states.requires_grad_())
    assert torch.autograd.gradcheck(lambda _: head.loss(states.detach(), sentences), head.moves)


def test_no_word_of_a_persons_name_is_a_verb(annotate):
    weights = {n: tensor.numpy() for n, tensor in TorchEntityHead(5, 1, 0).state_dict().items()}
    weights["labels.bias"][1:] = 50
    segments = segments_of([annotate("سامي/PROPN يزيد/VERB", [])])
    for name, tokens in (("PER", {0}), ("FILM", {0, 1})):
        spans = EntityHead([name], weights).find(np.zeros((2, 5), np.float32), segments)
        assert {n for span in spans for n in (span.first_token, span.last_token)} == tokens


@pytest.mark.parametrize("seed", range(5))
def test_even_random_weights_leave_the_clitics_out(annotate, seed):
    torch.manual_seed(seed)
    weights = {n: 3 * tensor.numpy() for n, tensor in TorchEntityHead(5, 2, 0).state_dict().items()}
    weights["labels.bias"][OUTSIDE] = -50
    segments = segments_of([annotate("و/CCONJ+ب/ADP+بلد/NOUN+نا/PRON " * 4, [])])
    spans = EntityHead(["A", "B"], weights).find(torch.randn(4, 5).numpy(), segments)
    assert {n for span in spans for n in (span.first_segment, span.last_segment)} == {2}


def test_a_bio_file_teaches_new_types_without_their_clitics(cook):
    text = "ًً بدأنا الغداء بالكسكس ثم خرجنا. لا أحب ورق العنب كثيرا"
    found = cook.tag(text).entities
    assert [(entity.text, entity.type) for entity in found] == [
        ("الكسكس", "DISH"),
        ("ورق العنب", "DISH"),
    ]
    assert all(
        text[entity.start : entity.end] == entity.text and 0.5 < entity.confidence <= 1
        for entity in found
    )


def test_a_new_head_changes_nothing_else(cook, corpus):
    text = corpus.text[:1500]
    tokens, before = cook.tag(text).tokens, chartagger.load("open").tag(text).tokens
    assert [token.parts for token in tokens] == [token.parts for token in before]
    confidences = [token.confidence for token in before]
    assert [token.confidence for token in tokens] == pytest.approx(confidences, abs=1e-4)


def test_entities_are_found_all_along_a_very_long_sentence(cook):
    document = cook.tag("اشترى أخي الكبسة أمس " * 250, one_sentence=True)
    assert sum(entity.text == "الكبسة" for entity in document.entities) > 240


def test_a_model_whose_encoder_changes_loses_its_head(cook, corpus):
    tuned = chartagger.train(corpus, dev=corpus, init=cook, epochs=1)
    with pytest.raises(chartagger.ChartaggerError, match="entities"):
        tuned.tag("أكلنا الكبسة").entities  # noqa: B018


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("أكلنا\tO\nالكبسة\tDISH\n", [], "input.txt, line 2"),
        ("أكلنا\tO\nكثيرا\tO\n", [], "0 types of entity"),
        ("الكبسة\tB-DISH\n", ["--kind", "hmm"], "cannot learn entities"),
        ("الكبسة\tB-DISH\n", ["--layers", "2"], "no option 'layers'"),
    ],
)
def test_a_mistake_is_named(run, file, tmp_path, content, flags, cause):
    outcome = run("train", file(content), "--from", "bio", "-o", tmp_path / "x.model", *flags)
    assert cause in outcome.failure() and not (tmp_path / "x.model").exists()
