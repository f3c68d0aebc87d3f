import csv
import json
import pickle
import random
import re
import unicodedata

import pytest

import chartagger
from chartagger.document import Morphology, Part, Sentence
from chartagger.formats.fields import SCHEMES, transliterated_text
from chartagger.speech.transliteration import transliterate
from chartagger.text.diacritics import without_marks

TAGS = {"V": "VERB", "N": "NOUN", "M": "PROPN", "P": "ADP", "R": "PRON", "A": "ADV", "D": "DET"}
FEATURES = {
    "c": "Definite=Cons",
    "d": "Definite=Def",
    "p": "Aspect=Perf",
    "i": "Mood=Imp",
    "r": "PronType=Rel",
    "s": "Number=Plur",
}


def analysed(item):
    """From `proclitic+host=pronoun/Tag and features/headword/root`. The default is a noun."""
    spelling, kind, headword, root = (*item.split("/"), "", "", "")[:4]
    *proclitics, rest = without_marks(spelling).split("+")
    host, _, pronoun = rest.partition("=")
    features = "|".join(FEATURES[letter] for letter in kind[1:])
    lemma = without_marks(headword or host).replace("\u0670", "")
    morphology = Morphology(lemma, headword or host, root or None, None, None, features)
    parts = [Part(1, form, "ADP") for form in proclitics]
    parts.append(Part(len(host), host, TAGS[kind[:1] or "N"], morphology))
    parts += [Part(len(pronoun), pronoun, "PRON")] * bool(pronoun)
    return re.sub("[+=]", "", spelling), tuple(parts)


def spelled(items, scheme):
    words = list(map(analysed, unicodedata.normalize("NFC", items).split()))
    sentence = Sentence.from_parts((without_marks(word), parts) for word, parts in words)
    for token, (word, _) in zip(sentence.tokens, words, strict=True):
        token.vowelled = word
    transliterate([sentence], scheme, lambda sentences: None)
    return transliterated_text(sentence.text, [sentence])


def cases(table):
    rows = [line.split(" | ") for line in table.strip().splitlines()]
    return pytest.mark.parametrize(("items", "expected"), rows, ids=[row[1] for row in rows])


# Words from the examples of the Library of Congress's table, in the order of its rules 4 to 26.
@cases("""
فَعَلُوا/Vp | faʻalū
أُولَئِكَ/D/أُولَٰئِكَ | ulāʼika
حَتَّى/P | ḥattá
مُصْطَفَى/M | Muṣṭafá
رَضِيُّ/Mc الدِّينِ/Md | Raḍī al-Dīn
الْمِصْرِيَّةُ/Md | al-Miṣrīyah
صَلَاةٌ | ṣalāh
مِرْآةُ/Nc الزَّمَانِ/Nd | mirʼāt al-zamān
وِزَارَةُ/Mc التَّرْبِيَةِ/Md | Wizārat al-Tarbiyah
فَجْأَةً | fajʼatan
أَسَدٌ مَسْأَلَةٌ مُؤْتَمَرٌ | asad masʼalah muʼtamar
خَطِئَ/Vp | khaṭiʼa
رِحْلَةُ/Nc ابْنِ/Mc جُبَيْرٍ/M | riḥlat Ibn Jubayr
الإِسْتِدْرَاكُ/Nd/اِسْتِدْرَاك | al-istidrāk
بِ+اهْتِمَامِ/Nc عَبْدِ/Mc الْمَجِيدِ/Md | bi-ihtimām ʻAbd al-Majīd
كُلِّيَّةُ/Mc الْآدَابِ/Md | Kullīyat al-Ādāb
عَدُوٌّ قُوَّةٌ جَوٌّ أَيَّامٌ | ʻadūw qūwah jaww ayyām
الْكَشَّافُ/Md | al-Kashshāf
قَاضٍ/N/قَاضِي/قضي مَعْنًى طَبْعًا | qāḍin maʻnan ṭabʻan
مَنْ/R وَلِيَ/Vp مِصْرَ/M | man waliya Miṣr
مَا/R يَجِبُ/V لَ=هُمْ/P | mā yajibu la-hum
صَلَّى/Vp اللَّهُ/M/اللَّٰه عَلَيْ=هِ/P وَ+سَلَّمَ/Vp | ṣallá Allāh ʻalayhi wa-sallam
عَمَّا/P سَ+يَكُونُ/V | ʻammā sa-yakūn
أَنَا/R وَ+أَنْتَ/R | anā wa-anta
هَذِهِ/D/هَٰذَا الْحَالُ/Nd | hādhihi al-ḥāl
حَيَاتُ=هُ وَ+عَصْرُ=هُ | ḥayātuhu wa-ʻaṣruh
بَيْنَ/P يَدَيْ=هِ | bayna yadayhi
بِ=هِ/P وَ+مَعَ=هُ/P ذَلِكَ/D/ذَٰلِكَ | bi-hi wa-maʻahu dhālika
بِ+التَّمَامِ/Nd وَ+الْكَمَالِ/Nd | bi-al-tamām wa-al-kamāl
لِ+لشِّرْبِينِيِّ/Md | lil-Shirbīnī
أَبُو/M اللَّيْثِ/Md | Abū al-Layth
دَاوُدُ/M | Dāwūd
أَدْهَمُ/M أَكْرَمَتْ=هَا/Vp | Adʹham akramatʹhā
بِ+اللَّهِ/M/اللَّٰه لِ+لَّهِ/M/اللَّٰه | billāh lillāh
بِ+سْمِ/Nc اللَّهِ/M/اللَّٰه | bismillāh
طَهُ/M/طَٰه عَمْرُو/M/عَمْرو | Ṭāhā ʻAmr
أَحْمَدُ/M بْنُ/Mc مُحَمَّدٍ/M | Aḥmad ibn Muḥammad
مِائَةٌ | miʼah
""")
def test_ala_lc(items, expected):
    assert spelled(items, "ala-lc") == expected


@cases("""
اِلَى/P/إِلَى مَدْرَسَهٍ/N/مَدْرَسَة | ilá madrasah
الْاَنَ/Nd/آن فِى/P | al-ān fī
عَلَي/P/عَلَى وَجْهٍ/N/وَجْه | ʻalá wajh
الْتِزَامٌ/N/اِلْتِزَام الَّذِي/Dr | iltizām alladhī
اللَّهُمَّ/M اغْفِرْ/Vi/غَفَر | Allāhumma ighfir
عَبْدُاللَّهِ/M | ʻAbdallāh
لِ+لَّيْلِ/Nd لِ=ي/P | lil-layl lī
""")
def test_careless_and_hidden_spellings(items, expected):
    assert spelled(items, "ala-lc") == expected


@cases("""
الشَّمْسُ/Nd وَ+الْقَمَرُ/Nd | aš-šams wa-l-qamar
مَدِينَةُ/Nc الْخَلِيجِ/Nd | madīnat al-ḫalīǧ
فِي/P الثَّقَافَةِ/Nd الْعَرَبِيَّةِ/Nd | fī ṯ-ṯaqāfa l-ʿarabīya
مُصْطَفَى/M غَرْبِيٌّ ذَكِيٌّ | Muṣṭafā ġarbī ḏakī
حَيَاةٌ مَسْأَلَةٌ | ḥayāh masʾala
""")
def test_din(items, expected):
    assert spelled(items, "din") == expected


@cases("""
مُحَمَّدٌ/M بْنُ/Mc سَعْدٍ/M | Muhammad bin Saad
بَشَّارٌ/M عَلِيٌّ/M | Bashar Ali
قَنَاةُ/Nc الْعَرَبِيَّةِ/Md | qanat al-Arabiya
وَ+الْجَزِيرَةُ/Md لِ+لشَّرْقِ/Nd | wal-Jazira lil-sharq
""")
def test_simple(items, expected):
    assert spelled(items, "simple") == expected


@cases("""
الشَّمْسُ/Nd وَ+الْقَمَرُ/Nd | ʔaʃʃamsu walqamar
فِي/P الْبَيْتِ/Nd | fi lbajt
مِنْ/P الْمَدْرَسَةِ/Nd | mina lmadrasa
مِنْ/P ابْنِ=هِ | mini bnih
كَتَبَتْ/Vp الْبِنْتُ/Nd كِتَابًا | katabati lbintu kitaːbaː
عَلَيْ=كُمْ/P السَّلَامُ/Nd | ʕalajkumu ssalaːm
رَأَوْا/Vp الِاسْمَ/Nd | raʔawu lism
مُحَمَّدٌ/M الطَّوِيلُ/Nd | muħammaduni tˤtˤawiːl
هَذَا/D/هَٰذَا عَبْدُ/Nc اللَّهِ/M/اللَّٰه | haːðaː ʕabdu ɫɫaːh
بِ+سْمِ/Nc اللَّهِ/M/اللَّٰه | bismi llaːh
اكْتُبْ/Vi/كَتَب ، امْشُوا/Vi/مَشَى | ʔuktub , ʔimʃuː
شُكْرًا | ʃukran
شِتَاءً | ʃitaːʔ
عَمْرٌو/M كَتَبُوا/Vp مِائَةً | ʕamrun katabuː miʔa
مَدْرَسَةٌ جَدِيدَةٌ . هُوَ/R | madrasatun d͡ʒadiːda . huː
""")
def test_ipa(items, expected):
    assert spelled(items, "ipa") == expected


TEXT = "ذهب الولد إلى المدرسة في القاهرة."


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        ("ala-lc", "dhahaba al-walad ilá al-madrasah fī al-Qāhirah."),
        ("din", "ḏahaba l-walad ilā l-madrasa fī l-Qāhira."),
        ("simple", "dhahaba al-walad ila al-madrasa fi al-Qahira."),
        ("ipa", "ðahaba lwaladu ʔila lmadrasati fi lqaːhira."),
    ],
)
def test_unvowelled_text(tagger, run, scheme, expected):
    assert tagger.transliterate(TEXT, scheme) == expected
    assert run("transliterate", "--text", TEXT, "--scheme", scheme).out == expected + "\n"


def test_other_scripts_and_the_layout_pass_through(tagger):
    text = "\ufeff Café 東京\thttps://a.org/٣ 🙂\r\n\nفي ٢٠٢٠، أين؟ ﺍﻷﻣﻢ "
    expected = "\ufeff Café 東京\thttps://a.org/٣ 🙂\r\n\nfī 2020, ayna? al-umam "
    assert tagger.transliterate(text).lower() == expected.lower()


def test_ipa_speaks_numbers(tagger):
    assert tagger.transliterate("في 20 % من", "ipa") == "fiː ʕiʃriːna bilmiʔati min"
    assert tagger.transliterate("في 012", "ipa") == "fiː sˤifr waːħid ʔiθnaːn"


def test_any_arabic_letters_come_out_as_latin_ones(tagger):
    draw = random.Random(0)
    letters = [*map(chr, range(0x621, 0x63B)), *map(chr, range(0x641, 0x653)), *"اااللويٱپ\u0670"]
    words = ["".join(draw.choices(letters, k=draw.randint(0, 5))) for _ in range(400)]
    text = " ".join(draw.choice(["ا", "ال", "لل", "و", "ب", "ة", "ء"]) + word for word in words)
    for scheme in SCHEMES:
        output = tagger.transliterate(text, scheme)
        assert not re.search("[\u0600-\u06ff_°]", output)
        assert len(output.split()) == len(words)
    assert tagger.transliterate(text, "simple").isascii()


def test_bad_arguments(tagger, run):
    with pytest.raises(chartagger.ChartaggerError, match="did you mean 'ala-lc'"):
        tagger.transliterate("بيت", "alalc")
    with pytest.raises(TypeError, match="transliterate expected a str"):
        tagger.transliterate(["بيت"])
    assert "ala-lc" in run("transliterate", "--text", "بيت", "--scheme", "iso").failure()
    assert "--fields transliterated" in run("tag", "--text", "بيت", "--scheme", "din").failure()


def test_a_table_gets_a_column(tagger, run, file, tmp_path):
    table, output = file(f"id,text\n1,{TEXT}\n", "table.csv"), tmp_path / "out.csv"
    flags = "--column", "text", "--fields", "transliterated", "--scheme", "din"
    assert run("tag", table, *flags, "-o", output).status == 0
    (row,) = csv.DictReader(output.read_text(encoding="utf-8-sig").splitlines())
    assert list(row.values())[-1] == tagger.transliterate(TEXT, "din")


@pytest.mark.parametrize("format", ["tsv", "jsonl"])
def test_the_field_is_written_and_read_back(run, file, format):
    flags = "--fields", "vowelled,transliterated", "--no-endings", "--format", format
    written = run("tag", "--text", "في بيتهم الكبير", *flags).out
    tokens = chartagger.read(file(written), format=format).tokens
    assert [token.transliterated for token in tokens] == ["fī", "baytihim", "al-kabīr"]
    assert format == "tsv" or json.loads(written)["tokens"][0]["transliterated"] == "fī"


def test_a_tagger_keeps_its_scheme_in_another_process():
    tagger = pickle.loads(pickle.dumps(chartagger.load(scheme="simple")))
    assert [token.transliterated for token in tagger.tag("في البيت").tokens] == ["fi", "al-bayt"]
