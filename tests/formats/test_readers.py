import pytest
from strategies import TREEBANK, analyses, check_lossless

import chartagger
from chartagger.formats.inline import show_parts
from chartagger.formats.tag_map import TagMap


def rows(text):
    """CoNLL-U from rows with spaces, and with the unused columns left off."""

    def row(line):
        if not line or line.startswith("#"):
            return line
        number, form, upos, xpos, misc = [*line.split(), "_", "_", "_"][:5]
        return "\t".join([number, form, "_", upos, xpos, "_", "_", "_", "_", misc])

    return "\n".join(map(row, text.split("\n"))) + "\n"


CONLLU = rows("""# text = للطلاب كتبهم.
1-2 للطلاب
1 ل ADP P
2 الطلاب NOUN N
2.1 يوجد VERB V
3-4 كتبهم _ _ SpaceAfter=No
3 كتب NOUN N
4 هم PRON S
5 . PUNCT G""")
QCRI = "Fold\tSubFold\tSentID\tOrder\tWord\tSegmentation\tPOS\n"
QCRI += "1\tA\t1\t1\tللبيت\tل+ال+بيت\tPREP+DET+NOUN\n"
MADA = """;;; SENTENCE وبكتابهم للبيت
;;WORD وبكتابهم
;;SVM_PREDICTIONS: وبكتابهم pos:verb prc2:0
*0.9 diac:وَبِكِتابِهِم pos:noun prc3:0 prc2:wa_conj prc1:bi_prep prc0:0 enc0:3mp_poss
_0.7 diac:وَبِكُتّابِهِم pos:adj prc2:wa_conj
--------------
;;WORD للبيت
;;NO-ANALYSIS
;;SVM_PREDICTIONS: للبيت pos:noun prc1:li_prep prc0:Al_det enc0:0
--------------
SENTENCE BREAK
"""
MADAMIRA_XML = """<?xml version="1.0" encoding="UTF-8"?>
<madamira_output xmlns="urn:edu.columbia.ccls.madamira.configuration:0.1">
<out_doc id="d"><out_seg id="0">
<word_info><word id="0" word="سامحني">
<svm_prediction><morph_feature_set pos="noun"/></svm_prediction>
<analysis rank="0"><morph_feature_set pos="verb" prc0="0" enc0="1s_dobj"/></analysis>
<analysis rank="1"><morph_feature_set pos="adj"/></analysis>
</word></word_info></out_seg></out_doc></madamira_output>
"""
SAMPLES = [
    (CONLLU, "للطلاب كتبهم.", "ل/ADP+الطلاب/NOUN كتب/NOUN+هم/PRON ./PUNCT"),
    (
        rows("1 ل ADP _ SpaceAfter=No\n2 سارة PROPN _ SpaceAfter=No\n3 ، PUNCT"),
        "لسارة،",
        "ل/ADP+سارة/PROPN ،/PUNCT",
    ),
    (
        QCRI + '1\tA\t1\t2\t"\t"\tPUNC\n1\tA\t1\t3\tEOS\tEOS\tEOS\n',
        'للبيت "',
        'ل/PREP+ال/DET+بيت/NOUN "/PUNC',
    ),
    (
        "# note\r\nLOCATION\tFORM\tTAG\tFEATURES\r\n"
        "(1:1:1:1)\t{lo\tDET\tx\r\n(1:1:1:2)\tqalamu\tN\tx\r\n"
        "(1:1:2:1)\tjari~\tN\tx\r\n(1:1:2:2)\t\tPRON\tx\r\n",
        "ٱلْقَلَمُ جَرِّ",
        "ٱلْ/DET+قَلَمُ/N جَرِّ/N",
    ),
    (
        "( (S (CONJ wa-) (VP (PV+PVSUFF_SUBJ:3MS -katab+a)\n (NP-SBJ (-NONE- *))\n"
        " (PP (PREP li-) (NP (NOUN -madoras+at+i-) (POSS_PRON -hi)))) (PUNC -LRB-) (PUNC -)))",
        "وكتب لمدرسته ( -",
        r"و/CONJ+كتب/PV\+PVSUFF_SUBJ:3MS ل/PREP+مدرست/NOUN+ه/POSS_PRON (/PUNC -/PUNC",
    ),
    ("(S (PP (IN ل-) (NN -البيت)) (FW Wi))", "للبيت Wi", "ل/IN+البيت/NN Wi/FW"),
    (
        "S/S و+/CONJ ال+ لغ +ة/DET+NOUN+NSUFF-FS يحب/V +ها/PRON //PUNC E/E",
        "واللغة يحبها /",
        r"و/CONJ+ال/DET+لغ/NOUN+ة/NSUFF يحب/V+ها/PRON \//PUNC",
    ),
    ("و/CC الولد/DTNN 1/2/CD -LRB-/PUNC", "و الولد 1/2 (", r"و/CC الولد/DTNN 1\/2/CD (/PUNC"),
    ("الولد_DTNN كل_NOUN_QUANT", "الولد كل", "الولد/DTNN كل/NOUN_QUANT"),
    ("الولد\tDTNN\nنام\tVBD\n", "الولد نام", "الولد/DTNN نام/VBD"),
    (
        '<pos>\n<sentence id="0">\n<word wid="0" pos="PUNC">&amp;</word>\n</sentence>\n</pos>',
        "&",
        "&/PUNC",
    ),
    (MADA, "وبكتابهم للبيت", "و/conj+ب/prep+كتاب/noun+هم/poss للبيت/noun"),
    (MADAMIRA_XML, "سامحني", "سامح/verb+ني/dobj"),
    ("ب\tB-P\nه\tB-N\nا\tI-N\n", "بها", "ب/P+ها/N"),
    (TREEBANK, "اشترى قلمه.\nنام", "اشترى/VERB قلم/NOUN+ه/PRON ./PUNCT نام/VERB"),
    (
        "(S (PV layos-+-a) (IV ya+bor+[nll]) (PV katab+(null)-) (PRON -hu)"
        " (PRON [nll]) (LATIN C++))",
        "ليس يبر كتبه C++",
        r"ليس/PV يبر/IV كتب/PV+ه/PRON C\+\+/LATIN",
    ),
    ("(S (PV لَيْس-+-َ) (IV يَ+نْمُ+[نلل]))", "ليس ينم", "ليس/PV ينم/IV"),
    (
        "(NP (NUM 3) (NUMERIC_COMMA r) (NUM 5) (PUNC r) (LATIN r))",
        "3 ر 5 ر r",
        "3/NUM ر/NUMERIC_COMMA 5/NUM ر/PUNC r/LATIN",
    ),
]


@pytest.mark.parametrize(
    ("content", "text", "expected"), SAMPLES, ids=[sample[2] for sample in SAMPLES]
)
def test_samples_are_recognised_and_read(file, content, text, expected):
    document = chartagger.read(file(content))
    check_lossless(document)
    assert document.text == text
    assert " ".join(show_parts(token.parts) for token in document.tokens) == expected


@pytest.mark.parametrize(
    ("word", "features", "pieces", "forms"),
    [
        ("وَبِقَلَمِهِمْ", "prc2:wa_conj prc1:bi_prep enc0:3mp_poss", "وَ بِ قَلَمِ هِمْ", "و ب قلم هم"),
        ("wabiqalamihi", "prc2:wa_conj prc1:bi_prep enc0:3ms_poss", "wa bi qalami hi", "w b qlm h"),
        ("قلمكم", "enc0:2p_poss", "قلم كم", "قلم كم"),
        ("قلمهن", "enc0:3p_poss", "قلم هن", "قلم هن"),
        ("قلمكي", "enc0:2fs_poss", "قلم كي", "قلم كي"),
        ("قلمكما", "enc0:2md_poss", "قلم كما", "قلم كما"),
        ("وطني", "enc0:1s_poss", "وطن ي", "وطن ي"),
        ("إنني", "pos:verb_pseudo lex:<in~a_1 enc0:1s_pron", "إن ني", "إن ني"),
        ("مني", "pos:prep lex:مِن_1 enc0:1s_pron", "من ي", "من ي"),
        ("عليك", "pos:prep lex:عَلَى_1 enc0:2ms_pron", "علي ك", "على ك"),
        ("مما", "pos:prep lex:مِن_1 enc0:mA_rel", "م ما", "من ما"),
        ("غرفتك", "lex:غُرْفَة_1 enc0:2ms_poss", "غرفت ك", "غرفة ك"),
        ("بيوتك", "lex:بَيْت_1 enc0:2ms_poss", "بيوت ك", "بيوت ك"),
        ("كتبوها", "pos:verb lex:katab-u_1 enc0:3fs_dobj", "كتبو ها", "كتبوا ها"),
        ("للجنة", "lex:لَجْنَة_1 prc1:li_prep prc0:Al_det", None, "ل ال لجنة"),
        ("للجنة", "lex:جَنَّة_1 prc1:li_prep prc0:Al_det", "ل ل جنة", "ل ال جنة"),
        ("للألوان", "lex:لَوْن_1 prc1:li_prep prc0:Al_det", "ل ل ألوان", "ل ال ألوان"),
        ("لله", "lex:{ll~`h_1 prc1:li_prep prc0:0", "ل له", "ل الله"),
        ("للذي", "lex:الَّذِي_1 prc1:li_prep prc0:0", "ل لذي", "ل الذي"),
        ("قلم", "prc2:wa_conj enc0:3fs_poss", "قلم", "قلم"),
    ],
)
def test_madamiras_clitics(file, word, features, pieces, forms):
    segments = chartagger.read(file(f";;WORD {word}\n*0.9 pos:noun {features}\n")).segments
    assert [segment.form for segment in segments] == forms.split()
    assert pieces in (None, " ".join(segment.text for segment in segments))


def test_madamiras_guess_for_an_unanalysed_word_cuts_nothing(file):
    guess = 'pos="noun_prop" prc2="wa_conj" enc0="3fs_poss"'
    content = MADAMIRA_XML.replace("سامحني", "وكها").replace('pos="noun"', guess)
    unanalysed = "\n".join(line for line in content.split("\n") if not line.startswith("<analysis"))
    assert analyses(chartagger.read(file(unanalysed))) == [[("وكها", "noun_prop")]]
    assert analyses(chartagger.read(file(content))) == [[("وكها", "verb")]]


@pytest.mark.parametrize(
    ("word", "lemma", "root", "features"),
    [
        (
            "yakotubu V STEM|POS:V|IMPF|LEM:kataba|ROOT:ktb|3MS",
            *("كتب", "كتب", "Aspect=Imp|Gender=Masc|Mood=Ind|Number=Sing|Person=3|Voice=Act"),
        ),
        (
            "nu&oxa*o V STEM|POS:V|IMPF|PASS|LEM:>axa*a|ROOT:Ax*|1P|MOOD:JUS",
            *("أخذ", "أخذ", "Aspect=Imp|Mood=Jus|Number=Plur|Person=1|Voice=Pass"),
        ),
        (
            "{lo DET PREFIX|Al+;kita`bi N STEM|POS:N|LEM:kita`b2|ROOT:ktb|M|GEN",
            *("كتاب", "كتب", "Case=Gen|Definite=Def|Gender=Masc|Number=Sing"),
        ),
        (
            "zakaw`tu N STEM|POS:N|LEM:zakaw`p|ROOT:zkw|F|NOM;hu PRON SUFFIX|PRON:3MS",
            *("زكاة", "زكو", "Case=Nom|Definite=Cons|Gender=Fem|Number=Sing"),
        ),
        (
            "'aAkiluwna N STEM|POS:N|ACT|PCPL|LEM:'aAkil|ROOT:Akl|MP|INDEF|NOM",
            *("آكل", "أكل", "Case=Nom|Definite=Ind|Gender=Masc|Number=Plur|Voice=Act"),
        ),
        ("ha`*aA DEM STEM|POS:DEM|LEM:ha`*aA|MS", "هذا", None, "Gender=Masc|Number=Sing"),
        ("humaA PRON STEM|POS:PRON|3D", None, None, "Number=Dual|Person=3"),
    ],
)
def test_the_qurans_lemmas_roots_and_features(file, word, lemma, root, features):
    lines = (
        f"(1:1:1:{number}) {row}\n".replace(" ", "\t")
        for number, row in enumerate(word.split(";"), 1)
    )
    host = chartagger.read(file("".join(lines))).tokens[0].host
    assert (host.lemma, host.root) == (lemma, root)
    assert "|".join(map("=".join, host.features.items())) == features


def test_the_tag_column_is_chosen_and_other_tags_go_to_xpos(file, tmp_path):
    document = chartagger.read(file(CONLLU), tags="xpos")
    assert [segment.tag for segment in document.segments] == list("PNNSG")
    chartagger.write(document, tmp_path / "out")
    assert "1\tل\t_\t_\tP\t_" in (tmp_path / "out").read_text(encoding="utf-8")
    assert analyses(chartagger.read(tmp_path / "out")) == analyses(document)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (CONLLU.replace("\tADP", " ADP"), 3, "expected 10 tab-separated columns, got 9"),
        (CONLLU.replace("5\t.", "x\t."), 9, "expected a word number"),
        (CONLLU.replace("5\t.", "7\t."), 9, "expected word 5"),
        (CONLLU.replace("3-4", "3-9"), 6, "words of this multi-word token are missing"),
        (QCRI + "1\tA\t1\t2\t\t\tPUNC\n", 3, "is empty"),
        (QCRI + "1\tA\t1\t2\tبه\tبه\tPREP+PRON\n", 3, "1 segments and 2 tags"),
        ("في/ADP بيت/NOUN\nفي/ADP بيت\n", 2, "expected form/TAG"),
        ("(S (NN bayt))\n(S (NN bayt)\n", 2, "never closed"),
        ("(1:1:1:1)\tbi\tP\tx\n(1:1)\tbi\tP\tx\n", 2, "expected a location"),
        ("ب\tS-P\n\nب\tB-P\nه\tE-N\n", 4, "E-N cannot follow B-P"),
        ('{"text":"","start":0,"tokens":[]}\n{"tokens":\n', 2, "not valid JSON"),
        ("S/S بيت/NOUN E/E\nS/S ال+ E/E\n", 2, "has no tag"),
    ],
    ids=lambda value: value if len(str(value)) < 45 else "",
)
def test_a_malformed_row_is_named_or_counted(file, capfd, content, line, cause):
    path = file(content)
    with pytest.raises(chartagger.ChartaggerError, match=rf"input\.txt, line {line}: .*{cause}"):
        chartagger.read(path)
    check_lossless(chartagger.read(path, skip_bad=True))
    assert "left out 1 malformed row;" in capfd.readouterr().err


def test_raw_text_is_not_a_corpus(file):
    with pytest.raises(chartagger.ChartaggerError, match="--from"):
        chartagger.read(file("هذا نص خام.\n"))


def test_xml_entities_are_not_expanded(file):
    with pytest.raises(chartagger.ChartaggerError, match="entity"):
        chartagger.read(file('<!DOCTYPE pos [<!ENTITY a "aaa">]>\n<pos>\n</pos>'))


def test_tag_maps(file):
    mapping = TagMap(file('# comment\n"V*"\t"verb"\nVN,noun\n'))
    assert [mapping.tag(tag) for tag in ("VBD", "VN", "JJ")] == ["verb", "noun", "JJ"]
    assert [TagMap("quran-four").tag(tag) for tag in ("PN", "V", "DEM", "INL")] == [
        "N",
        "V",
        "P",
        "INL",
    ]
    with pytest.raises(chartagger.ChartaggerError, match="line 2: A is already mapped"):
        TagMap(file("A B\nA C\n"))


@pytest.mark.parametrize(
    ("name", "sentences", "segments"),
    [
        ("padt/test.conllu", 680, 28_266),
        ("madar/test.conllu", 100, 789),
        ("quran/quranic-corpus-morphology-0.4.txt", 6236, 128_219 - 208),
    ],
)
def test_the_public_corpora_are_read_whole(data, name, sentences, segments):
    document = chartagger.read(data / name)
    check_lossless(document)
    assert (len(document.sentences), len(document.segments)) == (sentences, segments)


def test_the_tweets_are_read_whole(data):
    documents = [chartagger.read(path, skip_bad=True) for path in (data / "qcri").glob("*.txt")]
    assert [len(document.sentences) for document in documents] == [350] * 4
    assert sum(len(document.tokens) for document in documents) == 27_869 - 9


def test_a_table_that_a_spreadsheet_saved_again(file):
    header = "Tagged text\n\nSentence;Token;Start;End;Text;Form;Tag\r\n"
    rows = "1.0;1;1,000;1,001;ل;ل;ADP\r\n;;;;;;\r\n"
    rows += '１;1;1001;1002;ه;ه;PRON\r\n1;2;1003;1004;";";";";PUNCT'
    document = chartagger.read(file((header + rows).encode("utf-16")))
    assert analyses(document) == [[("ل", "ADP"), ("ه", "PRON")], [(";", "PUNCT")]]
    with pytest.raises(chartagger.ChartaggerError, match="line 4: sentence, token"):
        chartagger.read(file(header + rows.replace("1.0", "NaN")))


def test_a_table_without_a_needed_column_is_not_taken_for_segmented_text(file):
    with pytest.raises(chartagger.ChartaggerError, match="--from"):
        chartagger.read(file(QCRI.replace("Word", "Token")))
