"""What the tags of the shipped models mean, and the UD tag that is nearest to each."""

from __future__ import annotations

UNIVERSAL = {
    "NOUN": "noun",
    "PROPN": "name",
    "VERB": "verb",
    "ADJ": "adjective",
    "ADP": "preposition",
    "PRON": "pronoun",
    "CCONJ": "conjunction",
    "SCONJ": "subordinating conjunction",
    "DET": "determiner",
    "AUX": "auxiliary",
    "PART": "particle",
    "ADV": "adverb",
    "NUM": "number",
    "INTJ": "interjection",
    "SYM": "symbol",
    "X": "other",
    "PUNCT": "punctuation",
}
QCRI = {
    "V": "verb",
    "PREP": "preposition",
    "CONJ": "conjunction",
    "NSUFF": "noun suffix",
    "CASE": "case ending",
    "PROG_PART": "progressive particle",
    "FUT_PART": "future particle",
    "NEG_PART": "negative suffix",
    "FOREIGN": "foreign word",
    "HASH": "hashtag",
    "MENTION": "mention",
    "EMOT": "emoji or emoticon",
    "URL": "web address",
    "PUNC": "punctuation",
}
QURANIC = {
    "N": "noun",
    "PN": "name",
    "IMPN": "imperative verbal noun",
    "DEM": "demonstrative",
    "REL": "relative pronoun",
    "T": "adverb of time",
    "LOC": "adverb of place",
    "P": "preposition",
    "SUB": "subordinating conjunction",
    "INL": "Quranic initials",
    "ACC": "accusative particle",
    "AMD": "particle of amendment",
    "ANS": "answer particle",
    "AVR": "particle of aversion",
    "CAUS": "particle of cause",
    "CERT": "particle of certainty",
    "CIRC": "circumstantial particle",
    "COM": "comitative particle",
    "COND": "conditional",
    "EMPH": "particle of emphasis",
    "EQ": "particle of equalisation",
    "EXH": "particle of exhortation",
    "EXL": "particle of explanation",
    "EXP": "particle of exception",
    "FUT": "future particle",
    "IMPV": "imperative particle",
    "INC": "inceptive particle",
    "INT": "particle of interpretation",
    "INTG": "interrogative",
    "NEG": "negative particle",
    "PREV": "preventive particle",
    "PRO": "particle of prohibition",
    "PRP": "particle of purpose",
    "REM": "particle of resumption",
    "RES": "particle of restriction",
    "RET": "particle of retraction",
    "RSLT": "particle of result",
    "SUP": "supplemental particle",
    "SUR": "particle of surprise",
    "VOC": "vocative particle",
}
MEANINGS = UNIVERSAL | QCRI | QURANIC

_NEAREST_UNIVERSAL = {
    "NOUN": "N IMPN",
    "PROPN": "PN MENTION",
    "VERB": "V",
    "ADP": "P PREP",
    "PRON": "DEM REL",
    "CCONJ": "CONJ REM",
    "SCONJ": "SUB COND",
    "ADV": "T LOC",
    "SYM": "EMOT URL",
    "PUNCT": "PUNC",
    "X": "FOREIGN HASH INL NSUFF CASE",
}
_UNIVERSAL_OF = {tag: ud for ud, tags in _NEAREST_UNIVERSAL.items() for tag in tags.split()}


def to_universal(tag: str) -> str:
    """The nearest UD tag. A shipped tag that the table leaves out is PART, and any other is X."""
    if tag in UNIVERSAL:
        return tag
    return _UNIVERSAL_OF.get(tag, "PART" if tag in MEANINGS else "X")
