import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import chartagger
from chartagger.document import Morphology, Part, Sentence, host_index
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.search import conllu_scan
from chartagger.search.concordance import Concordance
from chartagger.search.query_matching import compile_pattern
from chartagger.search.syntax import Condition, parse_query


def concordance(query, width=30):
    pattern = compile_pattern(parse_query(query), lambda word: [{word}], shipped_dictionary)
    return Concordance(pattern, width)


def hits(query, sentence, width=30):
    return list(concordance(query, width).sentence_hits(sentence, "file", lambda offset: offset))


def token(*segments):
    parts = tuple(Part(len(form), form, tag, Morphology(*rest)) for form, tag, *rest in segments)
    return "".join(part.form for part in parts), parts


SENTENCE = Sentence.from_parts(
    [
        token(
            ("و", "CCONJ", "و"),
            ("كتب", "VERB", "كتب", "كَتَب", "كتب", "فَعَل", "write;record", "Aspect=Perf"),
        ),
        token(("علي", "PROPN", "علي", "عَلِيّ", "علو")),
        token(
            ("سؤال", "NOUN", "سؤال", "سُؤال", "سأل", "فُعال", "question", "Case=Acc,Gen"),
            ("ه", "PRON", "هو"),
        ),
        token(("الأول", "ADJ", "أول", "أَوَّل")),
        token(("على", "ADP", "على")),
        token(("ورقة", "NOUN", "ورقة", "وَرَقَة", "ورق", None, None, "Case=Gen")),
        token(("٢٠", "NUM", "٢٠")),
        token(("،", "PUNCT", "،")),
    ]
)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("root=كتب,tag=VERB lemma=علي", ["وكتب علي"]),
        ("root = ك.ت.ب، TAG=verb", ["وكتب"]),
        ("\u200froot=سءل\u200e", ["سؤاله"]),
        ("root=و?ق|علو", ["علي", "ورقة"]),
        ("lemma=على", ["على"]),
        ("lemma=ورقه|اول", ["الأول", "ورقة"]),
        ("lemma=كَتَبَ", ["وكتب"]),
        ("lemma=كُتُب", []),
        ("headword=كَتَّب", []),
        ("pattern=فُعَال", ["سؤاله"]),
        ("gloss=Record", ["وكتب"]),
        ("lemma=هو", ["سؤاله"]),
        ("هو", []),
        ("سؤال,tag=NOUN", ["سؤاله"]),
        ("form=كتب", ["وكتب"]),
        ("word=كتب", []),
        ("word=*كتب", ["وكتب"]),
        ("word=20 word=،", ["٢٠ ،"]),
        ("case=gen", ["سؤاله", "ورقة"]),
        ("tag=NOUN,Case!=Acc", ["ورقة"]),
        ("tag=CCONJ tag=VERB", ["وكتب"]),
        ("tag=NOUN tag=ADJ", ["سؤاله الأول"]),
        ("tag=VERB tag=NOUN", []),
        ("tag=VERB * tag=NOUN", ["وكتب علي سؤاله"]),
        ("tag=NOUN tag!=ADJ", ["ورقة ٢٠"]),
    ],
)
def test_what_a_query_matches(query, expected):
    assert [hit.match for hit in hits(query, SENTENCE)] == expected


def test_context_is_whole_words_within_the_width():
    (hit,) = hits("tag=ADJ", SENTENCE, width=9)
    assert hit == ("file", 15, "علي سؤاله", "الأول", "على ورقة", "أول", "ADJ")


def test_a_query_is_positions_of_conditions():
    assert parse_query("كتب,Voice!=Pass * word=1,000|=") == [
        (Condition("", ("كتب",)), Condition("Voice", ("Pass",), negated=True)),
        (),
        (Condition("word", ("1,000", "=")),),
    ]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (" ", "empty"),
        ("lema=كتب", "did you mean 'lemma'"),
        ("POS=NOUN", "unknown name"),
        ("root=", "lacks a value"),
        ("=كتب", "NAME=VALUE"),
        ("root:كتب", "NAME=VALUE"),
        ("tag==NOUN", "two signs"),
        ("tag=NOUN&root=كتب", "two signs"),
        ("tag=NOUN,VERB", "stray comma"),
        ("tag=NOUN,", "stray comma"),
        ('[lemma="كتب"]', "NAME=VALUE"),
        ('lemma="كتب"', "no quotes"),
        ("كت*", "wildcard"),
        ("* " * 21, "the most is"),
    ],
)
def test_a_bad_query_is_shown_a_good_one(query, cause):
    with pytest.raises(chartagger.ChartaggerError, match=cause) as error:
        parse_query(query)
    assert len(parse_query(str(error.value).split("'")[-2])) == 2


TAGS = st.sampled_from(["NOUN", "ADP", "PRON"])


@given(
    st.lists(st.lists(TAGS, min_size=1, max_size=3), min_size=1, max_size=4),
    st.lists(TAGS | st.none(), min_size=1, max_size=3),
)
def test_matches_are_those_of_brute_force(words, asked):
    sentence = Sentence.from_parts(token(*(("بب", tag) for tag in tags)) for tags in words)
    segments = [
        (word.start, part.tag, place == host_index(word.parts))
        for word in sentence.tokens
        for place, part in enumerate(word.parts)
    ]
    starts = {
        segments[chosen[0]][0]
        for chosen in itertools.combinations(range(len(segments)), len(asked))
        if all(
            segments[n][1] == tag if tag else segments[n][2]
            for n, tag in zip(chosen, asked, strict=True)
        )
        and not any(segments[n][2] for n in range(chosen[0], chosen[-1]) if n not in chosen)
    }
    query = " ".join(f"tag={tag}" if tag else "*" for tag in asked)
    assert [hit.line for hit in hits(query, sentence)] == sorted(starts)


def row(number, form, lemma="_", tag="_", xpos="_", features="_", misc="_"):
    return f"{number}\t{form}\t{lemma}\t{tag}\t{xpos}\t{features}\t_\t_\t_\t{misc}\n"


ODD_CONLLU = "".join(
    [
        "\ufeff# sent_id = 1\n",
        row(1, "و", "وَ", "CCONJ", misc="SpaceAfter=No"),
        row(2, "قرأ", "قَرَأ", "VERB", "V", "Aspect=Perf", "Root=q_r_'"),
        row("2.1", "هو", "هو", "PRON"),
        row("3-4", "كتابه", misc="SpaceAfter=No"),
        row(3, "كتاب", "كِتَاب", "NOUN"),
        row(4, "ه", "هُوَ", "PRON"),
        row(5, ".", ".", "PUNCT"),
        " \n\n# tags = xpos\n",
        row(1, "قلم", tag="NOUN", xpos="N"),
        row(2, "كتاب", tag="NOUN", xpos="N"),
        "\n",
        row(1, "كتاب", xpos="NOUN"),
    ]
)


@pytest.mark.parametrize(
    "query",
    ["*", "tag=NOUN", "tag=N", "كتاب", "lemma=في tag=NOUN", "root=قرأ *", "Aspect=Perf", "form=ه"],
)
def test_the_scan_finds_what_the_reader_does(query, tagged_conllu, file, monkeypatch):
    monkeypatch.setattr(conllu_scan, "_CHUNK_CHARACTERS", 500)
    text = tagged_conllu + ODD_CONLLU
    pieces = (text[start : start + 333] for start in range(0, len(text), 333))
    scan = conllu_scan.ConlluScanner(concordance(query), None, skip_bad=False)
    scanned = [hit for part in conllu_scan.split_chunks("file", pieces) for hit in scan(part).hits]
    sentences = chartagger.read(file(text, "corpus.conllu")).sentences
    assert scanned
    assert [hit[2:] for hit in scanned] == [
        hit[2:] for sentence in sentences for hit in hits(query, sentence)
    ]
    lines = text.split("\n")
    assert all(hit.match.startswith(lines[hit.line - 1].split("\t")[1]) for hit in scanned)


@pytest.fixture(scope="module")
def tagged_conllu(tagger, corpus, tmp_path_factory):
    path = tmp_path_factory.mktemp("find") / "tagged.conllu"
    texts = [*(sentence.text for sentence in corpus.sentences[:30]), "جلس في البيت."]
    chartagger.write(tagger.tag("\n\n".join(texts)), path)
    return path.read_text(encoding="utf-8")
