"""Putting words in place of the digits in vowelled sentences."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from chartagger.document import Part, Sentence, Token
from chartagger.speech import numerals
from chartagger.speech.number_phrases import Phrase, find_phrases, is_feminine
from chartagger.speech.spoken_tokens import features_of, relabelled
from chartagger.text import diacritics
from chartagger.text.diacritics import SHADDA
from chartagger.text.tokens import shape_of

# A function that tags sentences in place.
Tag = Callable[[Sequence[Sentence]], None]

# A number's case depends little on words further after it than this, and reading them takes time.
_TOKENS_AFTER_PROBE = 6
_DIGITS = re.compile(r"\d+")
# A noun's ending in each case: in the construct, and with a tanwin.
_ENDINGS = {
    "Acc": (diacritics.FATHA, diacritics.FATHATAN),
    "Gen": (diacritics.KASRA, diacritics.KASRATAN),
}


def spell_numbers(sentences: Sequence[Sentence], tag: Tag, *, endings: bool = True) -> None:
    """Replace each number by one token, whose `vowelled` is its words.

    That token also covers the signs and letters that are spoken with the number.

    Args:
        sentences: Sentences with their morphology and vowels.
        tag: The tagger that gave them those.
        endings: Also write the vowels of case.
    """
    probed = []
    for sentence in sentences:
        if not _DIGITS.search(sentence.text):
            continue
        phrases = find_phrases(sentence.tokens, {})
        if unsettled := [phrase for phrase in phrases if not phrase.is_settled]:
            probed.append((sentence, unsettled, *_probe(sentence.tokens, unsettled)))
        else:
            _replace(sentence, phrases, endings)
    tag([probe for _, _, probe, _ in probed])
    for sentence, unsettled, probe, places in probed:
        cases = _read_probe(sentence, unsettled, probe, places)
        _replace(sentence, find_phrases(sentence.tokens, cases), endings)


def _probe(tokens: Sequence[Token], phrases: list[Phrase]) -> tuple[Sentence, list[int]]:
    """The sentence with a number word for each phrase, and the places of those words.

    Digits have no case, but the model can tell that of a word in their place.
    """
    texts, places, done = list[str](), [], 0
    for phrase in phrases:
        texts += [token.text for token in tokens[done : phrase.first]]
        noun = None if phrase.noun is None else tokens[phrase.noun]
        if noun and features_of(noun).get("Number") != "Plur":
            word = "مئة"
        else:
            word = "خمس" if noun and is_feminine(noun) else "خمسة"
        places.append(len(texts))
        texts.append("و" * tokens[phrase.first].text.startswith("و") + word)
        done = phrase.last + 1
    texts += [token.text for token in tokens[done : done + _TOKENS_AFTER_PROBE]]
    return Sentence.from_parts((text, ()) for text in texts), places


def _read_probe(
    sentence: Sentence, phrases: list[Phrase], probe: Sentence, places: list[int]
) -> dict[int, str]:
    """The case of each phrase, by the place of its first token, as the tagged probe gives it.

    The sentence also takes the probe's analysis of the words before the first phrase, so that they
    agree with that case.
    """
    for place, token in enumerate(probe.tokens[: places[0]]):
        token.start = sentence.tokens[place].start
        sentence.tokens[place] = token
    cases = (features_of(probe.tokens[place]).get("Case", "Nom") for place in places)
    return {phrase.first: case for phrase, case in zip(phrases, cases, strict=True)}


def _replace(sentence: Sentence, phrases: list[Phrase], endings: bool) -> None:
    tokens, replaced, done = sentence.tokens, list[Token](), 0
    for token in tokens:
        if token.text[0].isascii() and _DIGITS.search(token.text):
            _spell_code(token, endings)
    for phrase in phrases:
        if endings and phrase.noun is not None and phrase.noun_case:
            _put_in_case(tokens[phrase.noun], phrase.noun_case)
        start, end = (
            tokens[phrase.first].start - sentence.start,
            tokens[phrase.last].end - sentence.start,
        )
        text, words = sentence.text[start:end], numerals.finished(phrase.words, endings=endings)
        # Digits may be written against a word, but the words that replace them need a space.
        is_touched = bool(replaced or done < phrase.first) and sentence.text[start - 1].isalpha()
        words = " " * is_touched + words + " " * sentence.text[end : end + 1].isalnum()
        number = Token(text, tokens[phrase.first].start, (Part(len(text), text, "NUM"),))
        number.vowelled = words
        replaced += [*tokens[done : phrase.first], number]
        done = phrase.last + 1
    sentence.tokens = replaced + tokens[done:]


def _spell_code(token: Token, endings: bool) -> None:
    """Spell out the digits of a word such as A320, but not of a URL, an address or a hashtag."""
    if shape_of(token.text) == "latin":
        words = _DIGITS.sub(lambda match: f" {numerals.digit_by_digit(match[0])} ", token.text)
        token.vowelled = numerals.finished(words.strip(), endings=endings)


def _put_in_case(noun: Token, case: str) -> None:
    """Mend the ending of a counted noun, where that takes no other letters."""
    features = features_of(noun)
    if features.get("Case", case) == case or features.get("Number") == "Dual":
        return

    def change(word: str, labels: bytearray) -> None:
        vowel = labels[-1] % SHADDA
        has_tanwin, is_construct = vowel > diacritics.SUKUN, features.get("Definite") == "Cons"
        is_sound_plural = features.get("Number") == "Plur" and word.endswith(("ون", "ين", "ات"))
        if vowel in (diacritics.BARE, diacritics.SUKUN) or (is_sound_plural and word[-1] == "ن"):
            return
        if case == "Acc" and (is_sound_plural or (has_tanwin and word[-1] not in "ةء")):
            return
        # Without a tanwin or a genitive after it, the noun is a diptote.
        ending = _ENDINGS[case][has_tanwin] if has_tanwin or is_construct else diacritics.FATHA
        labels[-1] = ending + (labels[-1] & SHADDA)

    noun.vowelled = relabelled(noun.text, noun.vowelled or noun.text, change)
    noun.vowel_confidence = noun.inner_vowel_confidence
