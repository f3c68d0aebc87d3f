import itertools

import numpy as np
import pytest

import chartagger
from chartagger.api.tagger import as_pipeline
from chartagger.labels import from_labels, may_follow
from chartagger.models.base import Batch, Search
from chartagger.models.maxent import feature_templates


def features_at(words, index, place, labels_before, word_tags):
    return [
        *feature_templates.character_features(feature_templates.windows(words)[index][place]),
        *feature_templates.word_features(words, index, lexical=True),
        *feature_templates.label_features(1, labels_before[-1]),
        *feature_templates.label_features(2, labels_before[-2]),
        *feature_templates.word_tag_features(word_tags[-1], word_tags[-2]),
    ]


def test_the_features_of_table_3():
    words = ["$ArkwA", "bHDwrhm", "wb>bHAvhm", "fy", "Alm&tmr"]
    features = features_at(words, 2, 4, ["I-NN", "I-NN"], ["VBD", "IN+VBN"])
    assert features == [
        *("c0=H", "c-1=b", "c-2=>", "c-1c0=bH", "c-2c-1=>b", "c-2c-1c0=>bH", "c-1c0c+1=bHA"),
        *("c+1=A", "c0c+1=HA", "c+1c+2=Av", "c0c+1c+2=HAv", "bias"),
        *("lead1=w", "lead2=wb", "lead3=wb>", "trail1=m", "trail2=hm", "trail3=vhm"),
        *("w0=wb>bHAvhm", "w-1=bHDwrhm", "w+1=fy"),
        *("tc-1=I-NN", "tb-1=NN", "tc-2=I-NN", "tb-2=NN", "tw-1=IN+VBN", "tw-2=VBD"),
    ]


def test_the_alef_of_the_article_is_put_back_and_taken_out_again(trained):
    assert [feature_templates.restore_alef(word)[0] for word in ("وللطلاب", "الله")] == [
        "ولالطلاب",
        "الله",
    ]
    assert [
        (segment.text, segment.form) for segment in trained("maxent").tag("للأسف").segments
    ] == [
        ("ل", "ل"),
        ("لأسف", "الأسف"),
    ]


def every_analysis(model, words):
    """Each admissible labelling and its log probability, straight from the features."""
    labels, scheme = model.space.labels, model.space.scheme

    def admissible(previous, last):
        return [
            label
            for label in labels
            if may_follow(previous, label, scheme) and (not last or may_follow(label, None, scheme))
        ]

    def of_word(word):
        paths = [()]
        for place in range(len(word)):
            paths = [
                (*path, new)
                for path in paths
                for new in admissible(path[-1] if path else None, place == len(word) - 1)
            ]
        return paths

    for paths in itertools.product(*map(of_word, words)):
        total, history, word_tags = (
            0.0,
            [feature_templates.SPACE_LABEL] * 2,
            [feature_templates.NO_WORD] * 2,
        )
        for index, path in enumerate(paths):
            for place, label in enumerate(path):
                scores = dict(
                    zip(
                        labels,
                        model.scores([features_at(words, index, place, history, word_tags)])[0],
                        strict=True,
                    )
                )
                rivals = admissible(path[place - 1] if place else None, place == len(path) - 1)
                total += scores[label] - np.logaddexp.reduce([scores[rival] for rival in rivals])
                history.append(label)
            history.append(feature_templates.SPACE_LABEL)
            word_tags.append("+".join(tag for _, tag in from_labels(path)))
        yield total, [from_labels(path) for path in paths]


@pytest.mark.parametrize("scheme", ["iobes", "iob"])
def test_a_beam_as_wide_as_the_label_space_agrees_with_brute_force(inline, scheme):
    corpus = inline("ب/P+ك/R بك/N\nكب/N ب/P+كب/N ك/R\nبب/R+ك/P كك/P\nك/N ب/N ب/R\n")
    model = as_pipeline(
        chartagger.train(corpus, kind="maxent", scheme=scheme, penalty=2.0)
    ).bundle.model
    for words in (["بك"], ["ككب"], ["كب", "ك"], ["ب", "ب", "كك"], ["بب", "بك"]):
        readings = model.decode(Batch.of([words]), Search(beam=len(model.space.names))).readings
        assert readings == max(every_analysis(model, words))[1]


def test_without_lexical_features_no_word_is_stored(corpus):
    _, arrays = as_pipeline(
        chartagger.train(corpus, kind="maxent", lexical=False, iterations=2)
    ).bundle.model.store()
    names = arrays["features"].tobytes()
    assert b"\nlead3=" in names and b"\nw0=" not in names and b"\nw-1=" not in names
