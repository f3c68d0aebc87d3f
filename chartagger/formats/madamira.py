"""MADAMIRA's `.mada` and XML output. It tags whole words, so the cuts come from its features."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from chartagger.document import Part, Parts, Sentence
from chartagger.formats import xml_tags
from chartagger.formats.base import Source
from chartagger.text.buckwalter import to_arabic, to_buckwalter
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.cutting import place_forms
from chartagger.text.forms import FormTable
from chartagger.text.normalize import fold, normalize

# How each pronoun may be written, in the standard language and then in Egyptian.
_PRONOUNS = {
    "1s": "ي يا",
    "1p": "نا",
    "2ms": "ك",
    "2fs": "ك كي",
    "2d": "كما",
    "2p": "كم كن كوا كو",
    "2mp": "كم كوا كو",
    "2fp": "كن",
    "3ms": "ه و",
    "3fs": "ها",
    "3d": "هما",
    "3p": "هم هن",
    "3mp": "هم",
    "3fp": "هن",
}
_PROCLITICS = ("prc3", "prc2", "prc1", "prc0")
_FUNCTION_WORDS = ("prep", "conj", "part", "verb_pseudo")
# A lemma ends in its number, and a verb's in the vowel of its imperfect too: katab-u_1.
_LEMMA_ENDING = re.compile("[-_].*")

# A clitic's form and its tag.
Clitic = tuple[str, str]
# For each word: its line, its text (None at a sentence's end) and its best analysis's features.
Words = Iterator[tuple[int, str | None, Mapping[str, str]]]


def recognises(lines: Sequence[str]) -> bool:
    return any(line.startswith(";;WORD ") or "<madamira_output" in line for line in lines)


def read(source: Source) -> Iterator[Sentence]:
    tokens: list[tuple[str, Parts]] = []
    for number, word, features in (
        _xml_words(source) if xml_tags.is_xml(source) else _mada_words(source)
    ):
        if word is None:
            yield Sentence.from_parts(tokens)
            tokens = []
        elif word and features.get("pos"):
            tokens.append((word, _parts(word, features)))
        else:
            source.reject(number, "the word is empty, or has no analysis with a pos feature")
    if tokens:
        yield Sentence.from_parts(tokens)


def _pos_only(features: Mapping[str, str]) -> dict[str, str]:
    """Keep only the part of speech, for a word that MADAMIRA has no analysis of.

    Its classifiers guess clitics for every word, but it cuts only the words that it has analysed.
    """
    return {"pos": features["pos"]} if "pos" in features else {}


def _mada_words(source: Source) -> Words:
    current_word: tuple[int, str, dict[str, str]] | None = None
    analysed = False
    for number, line in source.lines:
        line = line.strip()
        is_break = line == "SENTENCE BREAK"
        if current_word and (is_break or line.startswith(";;WORD")):
            yield current_word
            current_word = None
        if is_break:
            yield number, None, {}
        elif line.startswith(";;WORD"):
            current_word, analysed = (
                (number, line[len(";;WORD") :].strip().removeprefix("@@LAT@@"), {}),
                False,
            )
        elif current_word and not analysed and line.startswith(";;PASS"):
            current_word[2]["pos"] = "latin"
        elif (
            current_word and not analysed and line.startswith(("*", ";;SVM_PREDICTIONS", ";;MADA:"))
        ):
            analysed = line.startswith("*")
            features = dict(
                feature.partition(":")[::2] for feature in line.split()[1:] if ":" in feature
            )
            current_word[2].update(features if analysed else _pos_only(features))
    if current_word:
        yield current_word


def _xml_words(source: Source) -> Words:
    current_word: tuple[int, str, dict[str, str]] = (0, "", {})
    analysed = in_analysis = False
    for number, name, attributes, _ in xml_tags.events(source):
        if name == "word":
            current_word, analysed = (number, attributes.get("word", "").strip(), {}), False
            if attributes.get("type") == "LATIN":
                current_word[2]["pos"] = "latin"
        elif name in ("analysis", "/analysis"):
            in_analysis = name == "analysis"
        elif name == "morph_feature_set" and not analysed:
            analysed = in_analysis
            current_word[2].update(attributes if analysed else _pos_only(attributes))
        elif name == "/word":
            yield current_word
        elif name == "/out_seg":
            yield number, None, {}


def _parts(word: str, features: Mapping[str, str]) -> Parts:
    """Cut a word by its features.

    A value such as `wa_conj` or `3ms_poss` names a clitic and tag.
    """
    in_arabic = bool(ARABIC_LETTER.search(word))
    arabic = word if in_arabic else to_arabic(word)
    proclitics, stem = _proclitics(normalize(arabic), features)
    stem, enclitics = _enclitic(stem, features)
    if not proclitics and not enclitics:
        return (Part(len(word), stem if in_arabic else word, features["pos"]),)
    stem = _with_lost_letters(stem, proclitics, features)
    stem = _standing_alone(stem, features) if enclitics else stem
    forms, tags = zip(*proclitics, (stem, features["pos"]), *enclitics, strict=True)
    parts = place_forms(arabic, forms, tags)
    return (
        parts
        if in_arabic
        else tuple(part._replace(form=to_buckwalter(part.form)) for part in parts)
    )


def _to_letters(value: str) -> str:
    """The Arabic letters of a lemma or clitic in Buckwalter: `katab-u_1` gives كتب."""
    return normalize(to_arabic(_LEMMA_ENDING.sub("", value)))


def _lemma(features: Mapping[str, str]) -> str:
    return _to_letters(features.get("lex") or features.get("lemma", ""))


def _proclitics(stem: str, features: Mapping[str, str]) -> tuple[list[Clitic], str]:
    """The proclitics that the features name and the word begins with, and the rest of the word."""
    proclitics: list[Clitic] = []
    for name in _PROCLITICS:
        code, _, tag = features.get(name, "").partition("_")
        form = written = _to_letters(code)
        if form == "ال" and proclitics and proclitics[-1][0] == "ل" and stem.startswith("ل"):
            written = "ل"
        if tag and form and fold(stem[:-1]).startswith(fold(written)):
            proclitics.append((form, tag))
            stem = stem[len(written) :]
    return proclitics, stem


def _enclitic(stem: str, features: Mapping[str, str]) -> tuple[str, list[Clitic]]:
    """The stem without its enclitic, and a list that holds the enclitic if there is one."""
    code, _, tag = features.get("enc0", "").partition("_")
    spellings = _PRONOUNS.get(re.sub("[mf]d$", "d", code), _to_letters(code)).split()
    # The ن of ساعدني and إنني is the pronoun's, and that of مني and وطني is not.
    if code == "1s" and (tag == "dobj" or (tag == "pron" and stem[:-2].endswith(("ن", "ت")))):
        spellings.insert(0, "ني")
    for form in spellings if tag else ():
        if fold(stem[1:]).endswith(fold(form)):
            return stem[: -len(form)], [(form, tag)]
    return stem, []


def _with_lost_letters(stem: str, proclitics: list[Clitic], features: Mapping[str, str]) -> str:
    """Restore the letters that a stem loses after the preposition ل.

    For example, three lams are written as two, so only the analysis tells ل+ال+لجنة from ل+ال+جنة.
    """
    forms = [form for form, _ in proclitics]
    full_stem = _to_letters(features.get("stem", "")) or _lemma(features)
    if forms[-2:] == ["ل", "ال"] and full_stem.startswith("ل") and not stem.startswith(("ل", "أ")):
        return "ل" + stem
    if forms[-1:] == ["ل"] and full_stem.startswith("ال") and stem.startswith("ل"):
        return ("ال" if full_stem.startswith("الل") and stem[:2] != "لل" else "ا") + stem
    return stem


def _standing_alone(stem: str, features: Mapping[str, str]) -> str:
    """How a stem is spelled without its enclitic: مدرسة for the مدرست of مدرستهم."""
    lemma, pos = _lemma(features), features["pos"]
    if lemma and (pos.startswith(_FUNCTION_WORDS) or lemma == stem):
        return lemma
    if lemma[:-1] == stem[:-1] and lemma[-1:] + stem[-1] in ("ةت", "ىا", "ىي"):
        return lemma
    if lemma.endswith("ت") and stem.endswith("ت"):
        return stem  # a broken plural, such as بيوت
    return FormTable({}).restore([stem, "ه"], ["V" if pos == "verb" else "N", "PRON"])[0]
