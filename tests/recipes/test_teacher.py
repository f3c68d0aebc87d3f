"""The large teacher of the recipes, with a stand-in for XLM-R."""

import random
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from strategies import tags

import chartagger
from chartagger.pipeline.runner import untagged_sentences
from scripts.recipes.augmentation import splicing
from scripts.recipes.quran import classical, uthmani
from scripts.recipes.quran.conventions import ConventionLabels, with_conventions
from scripts.recipes.teachers import distillation, xlmr
from scripts.recipes.teachers import large as teacher

TOKENIZER = SimpleNamespace(
    encode=lambda word, add_special_tokens: [ord(char) for char in word],
    cls_token_id=0,
    pad_token_id=1,
    sep_token_id=2,
    unk_token_id=3,
)


@pytest.fixture
def encoder(monkeypatch):
    """A piece is a character, and its state is its code. Each call is counted."""
    calls = []

    def encode(ids, attention_mask, output_hidden_states):
        calls.append(ids)
        assert ids.shape[1] <= 512
        states = ids[:, :, None].float().expand(-1, -1, xlmr.BASE.width)
        return SimpleNamespace(hidden_states=[states * 0, states - 1, states, states + 1])

    monkeypatch.setattr(xlmr, "_load", lambda _: (TOKENIZER, encode))
    xlmr._pieces.cache_clear()
    return calls


def test_a_word_gets_the_mean_of_its_pieces_and_is_encoded_once(encoder, tmp_path):
    sentences = [["a"], ["ac", "e", "aaazzze"], ["c", "a"]]
    for _ in range(2):
        states = xlmr.states(sentences, xlmr.BASE, tmp_path)
        assert [rows[:, 0].tolist() for rows in states] == [[97], [98, 101, 98], [99, 97]]
    assert len(encoder) == 1


def test_each_encoder_has_its_own_layers_and_its_own_kept_states(encoder, tmp_path):
    other = xlmr.BASE._replace(name="other", averaged_layers=1)
    assert [xlmr.states([["a"]], model, tmp_path)[0][0, 0] for model in (xlmr.BASE, other)] == [
        97,
        98,
    ]


def test_the_missing_library_names_its_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "transformers", None)
    xlmr._pieces.cache_clear()
    with pytest.raises(chartagger.ChartaggerError, match="extra 'teacher'"):
        xlmr.states([["كتاب"]], xlmr.BASE, tmp_path)


def test_a_teacher_learns_what_only_the_encoder_knows(inline, fit, tmp_path, monkeypatch):
    rng = random.Random(0)
    words = [a + b + c for a in "بجدرزسشصضط" for b in "ظعغفقكلمنه" for c in "بجدر"]
    kinds = {word: rng.choice("AB") for word in words}
    rng.shuffle(words)
    monkeypatch.setattr(teacher, "_BATCH_TOKENS", 20)
    monkeypatch.setattr(
        xlmr,
        "_encode",
        lambda sentences, encoder: [
            np.array([[kinds[word] == "A"] * encoder.width for word in sentence], np.float16)
            for sentence in sentences
        ],
    )
    lines = (words[at : at + 5] for at in range(0, 200, 5))
    train = inline("\n".join(" ".join(f"{word}/{kinds[word]}" for word in line) for line in lines))
    labels = ConventionLabels(train.sentences, [(1, 9, 59)[n % 3] for n in range(40)])
    like = with_conventions(fit(train, epochs=1, width=8), labels)
    verses = (tuple(token.text for token in sentence.tokens) for sentence in train.sentences)
    notes = {verse: np.float16([[kinds[word] == "B"] for word in verse]) for verse in verses}
    large = teacher.train(
        [train],
        like,
        tmp_path / "t",
        epochs=4,
        networks=2,
        encoder=xlmr.LARGE,
        notes=notes,
        sentence_features=labels.for_teacher,
    )
    # Longer than the encoder reads at once.
    unseen = list(untagged_sentences(" ".join(words[200:]), 0, split=False))
    assert tags(distillation.label(large, unseen)) == [[kinds[word]] for word in words[200:]]
    (noted,) = teacher.notes_on(large, unseen).values()
    (probabilities,) = teacher.probabilities_on(large, unseen).values()
    expected = [kinds[word] == "B" for word in words[200:]]
    assert (noted.ravel() > 0.5).tolist() == expected
    assert (probabilities[:, :, 1].T > 0.5).tolist() == [expected] * labels.count


def test_classical_clauses_come_first_and_quotations_are_left_out(inline, file):
    like = inline("قال/V الرجل/N لصاحبه/N كلاما/N\nذهب/V الصالحون/N إلى/P الكتاب/N")
    quoting = "وروى أنه ذَهَبَ الصلحون الى بيته مسرعين"
    modern, old = "تصدر الشركة برامج الحاسوب سنويا", "قال الرجل يوما لصاحبه شعرا"
    path = file(f"{modern}، {quoting}. {old}\n")
    assert [clause.text for clause in classical.clauses(path, like, like, 100)] == [old, modern]
    assert [clause.text for clause in classical.clauses(path, like, like, 3)] == [old]


def test_uthmani_spellings_come_from_the_verses_and_else_from_rules(inline):
    simple, old = inline("ال/DET+صلاة/N في/P"), inline("ال/DET+صلوة/N فى/P")
    respelled = uthmani.respell(inline("و/CONJ+صلاة/N آخذ/V+ي/PRON سماء/N"), simple, old, 0)
    assert [segment.text for segment in respelled.segments] == ["و", "صلوة", "ءاخذ", "ى", "سمآء"]
    assert tags(respelled) == [["CONJ", "N"], ["V", "PRON"], ["N"]]


def test_spliced_sentences_are_new_and_keep_to_the_corpus_s_patterns(inline):
    corpus = inline("قرأ/V الولد/N في/P البيت/N\nنام/V الضيف/N في/P الخيمة/N")
    tag = {segment.text: segment.tag for segment in corpus.segments}
    spliced = splicing.splice(corpus, 200, 0)
    texts = [sentence.text for sentence in (*spliced, *corpus.sentences)]
    assert len(set(texts)) == len(texts) > 10
    assert {tuple(tag[token.text] for token in sentence.tokens) for sentence in spliced} == {
        ("V", "N", "P", "N")
    }
