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

Clitic = tuple[str, str]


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
            tokens.append((word, to_parts(word, features)))
        else:
            source.reject(number, "the word is empty, or has no analysis with a pos feature")
    if tokens:
        yield Sentence.from_parts(tokens)


# The line, the word (None at a sentence's end) and the features of its best analysis.
Words = Iterator[tuple[int, str | None, Mapping[str, str]]]


def _guess(features: Mapping[str, str]) -> dict[str, str]:
    """The classifiers guess clitics for any word. MADAMIRA cuts only one that it has analysed."""
    return {"pos": features["pos"]} if "pos" in features else {}


def _mada_words(source: Source) -> Words:
    held: tuple[int, str, dict[str, str]] | None = None
    analysed = False
    for number, line in source.lines:
        line = line.strip()
        is_break = line == "SENTENCE BREAK"
        if held and (is_break or line.startswith(";;WORD")):
            yield held
            held = None
        if is_break:
            yield number, None, {}
        elif line.startswith(";;WORD"):
            held, analysed = (
                (number, line[len(";;WORD") :].strip().removeprefix("@@LAT@@"), {}),
                False,
            )
        elif held and not analysed and line.startswith(";;PASS"):
            held[2]["pos"] = "latin"
        elif held and not analysed and line.startswith(("*", ";;SVM_PREDICTIONS", ";;MADA:")):
            analysed = line.startswith("*")
            features = dict(item.partition(":")[::2] for item in line.split()[1:] if ":" in item)
            held[2].update(features if analysed else _guess(features))
    if held:
        yield held


def _xml_words(source: Source) -> Words:
    held: tuple[int, str, dict[str, str]] = (0, "", {})
    analysed = in_analysis = False
    for number, name, attributes, _ in xml_tags.events(source):
        if name == "word":
            held, analysed = (number, attributes.get("word", "").strip(), {}), False
            if attributes.get("type") == "LATIN":
                held[2]["pos"] = "latin"
        elif name in ("analysis", "/analysis"):
            in_analysis = name == "analysis"
        elif name == "morph_feature_set" and not analysed:
            analysed = in_analysis
            held[2].update(attributes if analysed else _guess(attributes))
        elif name == "/word":
            yield held
        elif name == "/out_seg":
            yield number, None, {}


def to_parts(word: str, features: Mapping[str, str]) -> Parts:
    """Values such as `wa_conj` and `3ms_poss` give a clitic's form and its tag."""
    in_arabic = bool(ARABIC_LETTER.search(word))
    arabic = word if in_arabic else to_arabic(word)
    before, stem = _proclitics(normalize(arabic), features)
    stem, after = _enclitic(stem, features)
    if not before and not after:
        return (Part(len(word), stem if in_arabic else word, features["pos"]),)
    stem = _with_lost_letters(stem, before, features)
    stem = _standing_alone(stem, features) if after else stem
    forms, tags = zip(*before, (stem, features["pos"]), *after, strict=True)
    parts = place_forms(arabic, forms, tags)
    return parts if in_arabic else tuple(it._replace(form=to_buckwalter(it.form)) for it in parts)


def _letters(value: str) -> str:
    return normalize(to_arabic(_LEMMA_ENDING.sub("", value)))


def _lemma(features: Mapping[str, str]) -> str:
    return _letters(features.get("lex") or features.get("lemma", ""))


def _proclitics(stem: str, features: Mapping[str, str]) -> tuple[list[Clitic], str]:
    """Only those that the word does begin with."""
    found: list[Clitic] = []
    for name in _PROCLITICS:
        code, _, tag = features.get(name, "").partition("_")
        form = written = _letters(code)
        if form == "ال" and found and found[-1][0] == "ل" and stem.startswith("ل"):
            written = "ل"
        if tag and form and fold(stem[:-1]).startswith(fold(written)):
            found.append((form, tag))
            stem = stem[len(written) :]
    return found, stem


def _enclitic(stem: str, features: Mapping[str, str]) -> tuple[str, list[Clitic]]:
    code, _, tag = features.get("enc0", "").partition("_")
    spellings = _PRONOUNS.get(re.sub("[mf]d$", "d", code), _letters(code)).split()
    # The ن of ساعدني and إنني is the pronoun's, and that of مني and وطني is not.
    if code == "1s" and (tag == "dobj" or (tag == "pron" and stem[:-2].endswith(("ن", "ت")))):
        spellings.insert(0, "ني")
    for form in spellings if tag else ():
        if fold(stem[1:]).endswith(fold(form)):
            return stem[: -len(form)], [(form, tag)]
    return stem, []


def _with_lost_letters(stem: str, before: list[Clitic], features: Mapping[str, str]) -> str:
    """Three lams are written as two, so only the analysis tells ل+ال+لجنة from ل+ال+جنة."""
    forms = [form for form, _ in before]
    own = _letters(features.get("stem", "")) or _lemma(features)
    if forms[-2:] == ["ل", "ال"] and own.startswith("ل") and not stem.startswith(("ل", "أ")):
        return "ل" + stem
    if forms[-1:] == ["ل"] and own.startswith("ال") and stem.startswith("ل"):
        return ("ال" if own.startswith("الل") and stem[:2] != "لل" else "ا") + stem
    return stem


def _standing_alone(stem: str, features: Mapping[str, str]) -> str:
    """The form of a stem that an enclitic follows."""
    lemma, pos = _lemma(features), features["pos"]
    if lemma and (pos.startswith(_FUNCTION_WORDS) or lemma == stem):
        return lemma
    if lemma[:-1] == stem[:-1] and lemma[-1:] + stem[-1] in ("ةت", "ىا", "ىي"):
        return lemma
    if lemma.endswith("ت") and stem.endswith("ت"):
        return stem  # a broken plural, such as بيوت
    return FormTable({}).restore([stem, "ه"], ["V" if pos == "verb" else "N", "PRON"])[0]
