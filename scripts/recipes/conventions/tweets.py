"""QCRI's tweets in the cuts and tags of `msa`: inflections are joined, and clitics stay cut."""

from __future__ import annotations

from chartagger import Document, Sentence, Token
from chartagger.document import UNTAGGED
from chartagger.labels import pieces
from chartagger.text.cutting import normal_lengths
from chartagger.text.normalize import is_plain, normalize
from chartagger.text.tokens import shape_of
from scripts.recipes.conventions.closed_classes import key, listed_tag
from scripts.recipes.conventions.treebank import NAME, Treebank, is_listed_name
from scripts.recipes.relabelling import Word, of_pieces, without_analysis

_TAGS = {
    "V": "VERB",
    "PREP": "ADP",
    "CONJ": "CCONJ",
    "NEG_PART": "PART",
    "FUT_PART": "AUX",
    "EMOT": "INTJ",
    **{tag: tag for tag in ("NOUN", "ADJ", "ADV", "PRON", "PART", "NUM")},
}
_PREFIXES = ("DET", "PROG_PART")
_SUFFIXES = ("NSUFF", "CASE")
# The corpus calls a verb's own endings pronouns too.
_SUBJECTS = ("ت", "تي", "تو", "توا", "تم", "يت", "و", "وا", "ون", "ي", "ين", "ا", "ن", "نا")
_PRONOUNS = ("ها", "هم", "ك", "كم", "نا")
_NEGATIONS = ("ما", "م", "لا")


def convert(tweets: Document, treebank: Treebank) -> Document:
    """Convert the tweets, without their hashtags, mentions, links and emoji, which a rule tags."""
    converted = ([_word(token, treebank) for token in tweet.tokens] for tweet in tweets.sentences)
    return Document.from_sentences(
        Sentence.from_parts(filter(None, words)) for words in converted if any(words)
    )


def _word(token: Token, treebank: Treebank) -> Word | None:
    if shape_of(token.text) == "punctuation":
        return of_pieces((token.text, "PUNCT"))
    if shape_of(token.text) == "number":
        return None if token.parts[0].tag == "PUNC" else of_pieces((token.text, "NUM"))
    if not is_plain(word := normalize(token.text)):
        return None
    cut = pieces(word, tuple((length, None) for length in normal_lengths(token.text, token.parts)))
    joined = _joined(
        [(piece, part.tag) for piece, part in zip(cut, token.parts, strict=True) if piece]
    )
    if any(tag not in _TAGS for _, tag in joined) or word == "لي":
        return token.text, without_analysis(token)
    return of_pieces(
        *((piece, _tag(piece, tag, place, treebank)) for place, (piece, tag) in enumerate(joined))
    )


def _joined(tagged: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Join the article, the progressive prefix and the inflectional endings to their stems."""
    joined: list[tuple[str, str]] = []
    has_subject = False
    for piece, tag in tagged:
        last, last_tag = joined[-1] if joined else ("", "")
        is_subject = last_tag == "V" and tag in ("PRON", "NSUFF") and key(piece) in _SUBJECTS
        # After an imperfect, or after another ending, نا is the object.
        is_subject = is_subject and not (piece == "نا" and (has_subject or last[0] in "يتب"))
        if last_tag in _PREFIXES:
            joined[-1] = last + piece, tag
        elif tag in _SUFFIXES and piece in _PRONOUNS and not is_subject:
            joined.append((piece, "PRON"))
        elif joined and (is_subject or tag in _SUFFIXES):
            joined[-1] = last + piece, last_tag
            has_subject = is_subject and piece != "ي"
        else:
            joined.append((piece, tag))
    return joined


def _tag(piece: str, tag: str, place: int, treebank: Treebank) -> str:
    if tag == "NOUN":
        if is_listed_name(piece) or piece == "لله":
            return NAME
        usual = listed_tag(piece) or treebank.function_tag(piece, surely=True)
        return usual if usual in ("VERB", "ADP", "ADV") else tag
    if len(piece) == 1 or piece in _NEGATIONS or (tag == "PRON" and place and len(piece) < 3):
        return _TAGS[tag]
    if tag in ("PART", "PRON", "ADV", "CONJ"):
        # The dialects' اللي may be spelled like إلى or لي, which are far commoner.
        listed = UNTAGGED if key(piece) in ("الي", "لي") else listed_tag(piece)
        if tag == "ADV" and listed not in ("DET", "ADP"):
            return tag
        return listed or treebank.function_tag(piece, surely=True) or _TAGS[tag]
    return _TAGS[tag]
