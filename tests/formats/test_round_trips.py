import csv
import html.parser
import io
import itertools
import lzma

import pytest
from hypothesis import HealthCheck, given, settings
from strategies import AWKWARD, analyses, check_lossless, encodable_texts, tags

import chartagger
from chartagger import formats
from chartagger.text.buckwalter import sentence_to_arabic, sentence_to_buckwalter
from chartagger.text.normalize import fold, normalize

# `bio` holds no cuts or tags, and has its round trips in test_bio.py.
BOTH_WAYS = [name for name in formats.WRITABLE if name in formats.READABLE and name != "bio"]
TEXT = 'قال:"سيكتبونها للطلاب" في مدرستهم، 1/2 + a\\b =SUM(A1) @user -3 #_ <b>.\n\nجملة أخرى.'


def written(document, name):
    return "".join(formats.render(document.sentences, name, universal=True))


def check_round_trip(document, name, path):
    chartagger.write(document, path, format=name)
    back = chartagger.read(path, format=name)
    check_lossless(back)
    if name != "segmented":
        assert [tags(sentence) for sentence in back.sentences] == [
            tags(sentence) for sentence in document.sentences
        ]
    if name not in ("inline", "segmented"):
        assert [token.text for token in back.tokens] == [token.text for token in document.tokens]
    if name != "conllu":  # which has no place for the form of a token that is not cut
        assert [segment.form for segment in back.segments] == [
            segment.form for segment in document.segments
        ]


@pytest.mark.parametrize("name", BOTH_WAYS)
@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(text=encodable_texts)
def test_any_text_survives(tagger, tmp_path, name, text):
    check_round_trip(tagger.tag(text), name, tmp_path / "out")


@pytest.mark.parametrize("name", BOTH_WAYS)
def test_awkward_text_survives(tagger, tmp_path, name):
    text = " ".join(AWKWARD).encode(errors="ignore").decode()
    check_round_trip(tagger.tag(text), name, tmp_path / "out")


@pytest.fixture(scope="module")
def wikipedia(data, tagger):
    with lzma.open(data / "wikipedia" / "ar.txt.xz", "rt", encoding="utf-8") as lines:
        return tagger.tag("".join(itertools.islice(lines, 0, 6000, 15)))


@pytest.mark.parametrize("name", BOTH_WAYS)
def test_wikipedia_survives(wikipedia, tmp_path, name):
    check_round_trip(wikipedia, name, tmp_path / "out")
    # Forms correct a writer's hamzas and dots, and a few have two spellings: منا and مننا.
    before, after = (
        [
            fold(normalize(token.text)).replace("ؤ", "ء").replace("ئ", "ء")
            for token in document.tokens
        ]
        for document in (wikipedia, chartagger.read(tmp_path / "out", format=name))
    )
    assert sum(old != new for old, new in zip(before, after, strict=True)) <= len(before) / 2000


@pytest.mark.parametrize("name", BOTH_WAYS)
def test_words_that_change_as_they_join_survive(tagger, tmp_path, name):
    text = "شكره لالتزامه حين جاءه الخبر مما كتبوه عن مثواه"
    chartagger.write(tagger.tag(text), tmp_path / "out", format=name)
    assert chartagger.read(tmp_path / "out", format=name).text == text


@pytest.mark.parametrize("name", ["inline", "segmented", "jsonl", "tsv", "chars"])
def test_a_callers_own_tokens_may_hold_any_separator(tagger, tmp_path, name):
    sentence = tagger.tag_tokens(["a\tb", "c d", "e\nf", "\\t", "/+", '"'])
    chartagger.write(chartagger.Document(sentence.text, [sentence]), tmp_path / "out", format=name)
    back = chartagger.read(tmp_path / "out", format=name)
    assert [segment.form for segment in back.segments] == [
        segment.form for segment in sentence.segments
    ]


@pytest.mark.parametrize("name", BOTH_WAYS)
def test_each_format_is_recognised(tagger, file, name):
    path = file(written(tagger.tag(TEXT), name))
    assert chartagger.read(path) == chartagger.read(path, format=name)


@pytest.mark.parametrize("name", ["conllu", "jsonl", "tsv"])
def test_spacing_survives(tagger, file, name):
    document = tagger.tag(TEXT)
    back = chartagger.read(file(written(document, name)))
    assert [sentence.text for sentence in back.sentences] == [
        sentence.text for sentence in document.sentences
    ]


def test_no_tsv_cell_is_a_formula(tagger):
    rows = list(csv.reader(io.StringIO(written(tagger.tag(TEXT), "tsv")), delimiter="\t"))
    assert {len(row) for row in rows} == {8}
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_markup_in_the_text_stays_text(tagger):
    class Reader(html.parser.HTMLParser):
        def handle_starttag(self, tag, attributes):
            elements.add(tag)
            elements.update(name for name, _ in attributes)

        def handle_data(self, data):
            text.append(data)

    elements, text = set(), []
    hostile = ["<script>alert(1)</script>", '"onclick="x', "&amp;"]
    sentence = tagger.tag_tokens(hostile)
    Reader().feed(chartagger.Document(sentence.text, [sentence])._repr_html_())
    assert elements <= {
        "style",
        "div",
        "p",
        "span",
        "b",
        "class",
        "dir",
        "lang",
        "title",
        "tabindex",
    }
    assert all(token in "".join(text) for token in hostile)


def test_the_page_has_a_legend_of_its_own_tags_and_marks_doubt(inline):
    document = inline("ولد/NOUN+ك/PRON هنا/ADV")
    document.tokens[1].confidence = 0.4
    page = written(document, "html")
    assert "pronoun" in page and "adjective" not in page
    assert page.count('class="token doubtful"') == 1
    assert "confidence 0.40" in page


def test_the_terminal_table_isolates_arabic_and_lines_up(inline):
    lines = written(inline("وَلَد/NOUN+ك/PRON Wi-Fi/X"), "table").splitlines()
    assert "\u2068وَلَدك\u2069" in lines[1]
    drawn = ["".join(char for char in line if char not in "\u200e\u2068\u2069َ") for line in lines]
    assert len(drawn[0]) == len(drawn[1]) == len(drawn[3])


def test_buckwalter(inline):
    sentence = inline("قرأ/V وَلَد/N+ك/P").sentences[0]
    latin = sentence_to_buckwalter(sentence)
    assert analyses(latin) == [[("qr>", "V")], [("walad", "N"), ("k", "P")]]
    assert sentence_to_arabic(latin) == sentence
