import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chartagger.pipeline.runner import untagged_sentences
from chartagger.text import blocks

CASES = [
    "جاء.|ذهب؟|لماذا!|Why?|حسنا…|تم",
    'قال: "نعم."|ثم خرج (مسرعا.)|وعاد «غدا!»',
    "زارت د. سعاد المتحف سنة 300 ق.م. ودفعت 3.5 دينار في www.example.com/a.b اليوم.",
    "ولد عام 1990م.|ثم سافر.",
    'سأل "متى؟"، فسكت.',
    "الخطوات: 1. اغسل.|2. اطبخ.",
    "نجحنا! 🎉|شكرا",
    "Dr. Omar and J. Smith.|جاءا",
    "حقا⁉️|لم أعلم‼️ 😮|أخبرني‼|متى❓|غدا⁈|حسنا",
    "وصل ‼️الآن خبر.",
    "سألته.|ـ متى تعود؟|ـ غدا.",
    "اشترى أقلاما ودفاتر إلخ. من المكتبة.",
    "الكتب والمجلات... الخ. التي جمعها ضاعت.",
    "ندرس الجبر والهندسة إلخ.|وكان الدرس طويلا.",
]
# Wrapping can move these letters to the start of a line, where they number the items of a list.
LETTERS = [
    "نلتقي في القاعة ب.|يبدأ الدرس باكرا.",
    "راجع الملحق ب.|تجد الجدول هناك.",
    "يحتاج إلى فيتامين د.|وهو في السمك.",
    "فاز بصدارة المجموعة أ.|ثم خسر.",
    "يحتاج إلى فيتامين C.|والبرتقال غني به.",
    "كتبت الأديبة ج. ك. سالم إلى الوزيرة د. سعاد وإلى د. على حسن وسمير ب. خوري.",
    "عاش من 300 ق.م. إلى 250 ق.م. في مصر.",
    "الشروط: أ. أن تحضر\nب. في الموعد",
]


def split(text, start=0):
    return [
        (sentence.start, sentence.text) for sentence in untagged_sentences(text, start, split=True)
    ]


@pytest.mark.parametrize("case", CASES + LETTERS)
def test_sentence_ends(case):
    assert [text for _, text in split(case.replace("|", " "))] == case.split("|")


def test_an_emoji_that_opens_a_paragraph_ends_nothing():
    assert [sentence for _, sentence in split("‼️ خبر\n\n❗ خبر آخر")] == ["‼️ خبر", "❗ خبر آخر"]


@pytest.mark.parametrize("gap", ["\n\n", "\r\n\r\n", "\r\r", "\n \t\n", "\n\u200f\n", "\u2029"])
def test_a_blank_line_ends_a_sentence_and_a_line_break_does_not(gap):
    assert [text for _, text in split(f"عنوان{gap}سطر\r\nآخر")] == ["عنوان", "سطر\r\nآخر"]


@pytest.mark.parametrize("width", [1, 20, 70])
def test_wrapping_changes_nothing(width):
    text = " ".join(CASES).replace("|", " ")
    wrapped = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
    assert [(start, sentence.replace("\n", " ")) for start, sentence in split(wrapped)] == split(
        text
    )


@given(
    st.lists(st.sampled_from([*CASES, *LETTERS, "\n\n", "كلمة"]), max_size=30), st.integers(1, 200)
)
def test_blocks_give_the_sentences_of_the_whole_text(pieces, size):
    text = " ".join(pieces).replace("|", " ")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_CHARACTERS", 100)
        text_blocks = list(
            blocks.split_blocks(
                [text[at : at + size] for at in range(0, len(text), size)], lines=False
            )
        )
    assert [
        sentence for block in text_blocks for sentence in split(block.text, block.start)
    ] == split(text)


@given(st.lists(st.text("اب \r\n", min_size=1, max_size=5)))
def test_blocks_give_the_lines_of_the_whole_text(chunks):
    text_blocks = blocks.split_blocks(chunks, lines=True)
    spans = [
        (a + block.start, b + block.start)
        for block in text_blocks
        for a, b in blocks.line_spans(block.text)
    ]
    assert ["".join(chunks)[a:b] for a, b in spans] == "".join(chunks).splitlines()


@pytest.mark.parametrize("lines", [False, True])
@pytest.mark.parametrize("chunk", ["كلمة " * 9000, "ك" * 50_000], ids=["words", "letters"])
def test_an_endless_line_is_held_only_in_part(chunk, lines):
    text_blocks = list(blocks.split_blocks([chunk] * 12, lines=lines))
    assert max(len(block.text) for block in text_blocks) <= blocks.MAX_SENTENCE_CHARACTERS
    assert "".join(block.text for block in text_blocks) == chunk * 12
