"""From the winner of a token's choice to its segments' forms, lemmas, roots and features."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

from chartagger.annotators.disambiguation.shortlist import Shortlist
from chartagger.annotators.form_stage import HostForms
from chartagger.caching import BatchCache
from chartagger.document import Morphology, Part, Parts
from chartagger.labels import pieces
from chartagger.morphology.dictionary import Clitic, Dictionary
from chartagger.morphology.features import STATES, merged, possible
from chartagger.morphology.fit import ADP, ENDING_TAGS, IS_CLOSED, NAME, OTHER, tag_number
from chartagger.morphology.guessing import Guesser
from chartagger.morphology.isolated_hosts import Isolated, isolate
from chartagger.morphology.morphs import TAGS
from chartagger.morphology.segments import SHORTENED, form_of, lexeme_morphology, morphology_of
from chartagger.morphology.spelling import lookup_key

# A pronoun after one of these is an object. After any other host it is in the genitive.
_TAKE_OBJECTS = ("VERB", "AUX", "SCONJ", "CCONJ", "PART")
# The dialects' enclitics that are not pronouns: the ل of an indirect object, and the negation.
_FOLLOW_VERBS = ("ل", "ش")
_REMEMBERED_GUESSES = 2000


def as_itself(part: Part, *, guessed: bool = False) -> Morphology:
    """The morphology of a segment whose form is its lemma and its headword."""
    return Morphology(part.form, part.form, guessed=guessed)


def as_themselves(parts: Parts) -> Parts:
    """The parts, each with its form as its lemma and its headword."""
    return tuple([Part(*part[:3], as_itself(part)) for part in parts])


class WinnerReader:
    def __init__(
        self, dictionary: Dictionary, forms: HostForms, is_fixed: Callable[[str], bool]
    ) -> None:
        """`is_fixed` says whether a token's forms come from the user's lexicon."""
        self._dictionary, self._forms, self._is_fixed = dictionary, forms, is_fixed
        guess = Guesser(dictionary).guess
        # Each guess is wrapped in a tuple, since the cache cannot hold None.
        self._guesses = BatchCache[Isolated, tuple[Morphology | None]](
            lambda hosts: zip(guess(hosts), strict=True), _REMEMBERED_GUESSES
        )
        self._other_segment = functools.lru_cache(1 << 11)(self._read_other_segment)

    def parts(self, picked: Sequence[tuple[Shortlist, int]], *, given_cuts: bool) -> list[Parts]:
        """The analysis of each token, given its shortlist and its pick from `Choices`."""
        unlisted = [
            _isolated(shortlist) for shortlist, pick in picked if pick < 0 and shortlist.word
        ]
        guesses = iter(self._guesses(unlisted))
        analyses = []
        for shortlist, pick in picked:
            if pick >= 0:
                parts = self._listed(shortlist, pick, given_cuts)
            elif shortlist.word:
                parts = self._unlisted(shortlist, STATES[-1 - pick], *next(guesses))
            else:
                parts = as_themselves(shortlist.parts)
            analyses.append(parts)
        return analyses

    def _listed(self, shortlist: Shortlist, pick: int, given_cuts: bool) -> Parts:
        """The analysis of a token whose winner is one of its candidates."""
        dictionary, parts, place = self._dictionary, shortlist.parts, shortlist.host.place
        prefix, stem, suffix = cell = shortlist.cell(pick)
        before, after = dictionary.affixes_of(prefix, suffix)
        clitics = (*before.clitics, None, *after.clitics)
        if is_cut_alike := len(clitics) == len(parts):
            place = len(before.clitics)
        elif len(parts) > 1 and not _has_host_of(shortlist, before.clitics, after.clitics):
            # The scheme cuts a word that the dictionary lists whole, such as عندما.
            return self._with_others(shortlist, -1, parts[place], ())
        length, form, tag, _ = parts[place]
        # A preposition of two letters has no case, even if a noun that is spelled alike has won.
        word_class = TAGS[dictionary.stem_tags.item(stem)] if len(form) > 2 else ""
        features = possible(dictionary.features_of(*cell), tag, word_class)
        may_respell = is_cut_alike and not given_cuts and place == shortlist.host.place
        if may_respell and (len(parts) > 1 or shortlist.word[-1] == "ه"):
            cut = pieces(shortlist.word, tuple((size, None) for size in shortlist.lengths))
            isolated = self._forms.doubtful(parts, cut, place)
            if isolated and not self._is_fixed(shortlist.text):
                form = self._forms.respelled(parts, isolated, form_of(dictionary, *cell))
        host = Part(length, form, tag, morphology_of(dictionary, *cell, features))
        if len(parts) == 1:
            return (host,)
        others = self._with_others(shortlist, place, host, clitics if is_cut_alike else ())
        end = len(shortlist.word) - sum(clitic.size for clitic in after.clitics)
        if shortlist.host.end < end == shortlist.host.later_end and place + 1 < len(parts):
            # The scheme calls the verb's inflection, such as وا, a pronoun. It has no lemma.
            ending = Part(*parts[place + 1][:3], as_itself(parts[place + 1]))
            return (*others[: place + 1], ending, *others[place + 2 :])
        return others

    def _unlisted(self, shortlist: Shortlist, state: str, guess: Morphology | None) -> Parts:
        """The analysis of a token for which "none of these" won, in the case that `state` names."""
        part = shortlist.parts[place := shortlist.host.place]
        guess = guess or as_itself(part, guessed=True)
        features = possible(merged(state, guess.features), part.tag, "")
        host = Part(*part[:3], guess._replace(features=features))
        return self._with_others(shortlist, place, host, ())

    def _with_others(
        self, shortlist: Shortlist, place: int, host: Part, clitics: Sequence[Clitic | None]
    ) -> Parts:
        """The token's parts: `host` at `place`, and each other segment with its morphology.

        `clitics` has the winner's clitic for each segment, or is empty if their cuts differ.
        """
        case = "Case=Acc" if TAGS[shortlist.host.tag] in _TAKE_OBJECTS else "Case=Gen"
        parts = []
        for number, (length, form, tag, _) in enumerate(shortlist.parts):
            if number == place:
                parts.append(host)
                continue
            clitic, follows = clitics[number] if clitics else None, number > shortlist.host.place
            morphology = self._other_segment(form, tag, clitic, case if follows else "")
            parts.append(Part(length, form, tag, morphology))
            if follows and tag_number(tag) == ADP:
                case = "Case=Gen"
        return tuple(parts)

    def _read_other_segment(
        self, form: str, tag: str, clitic: Clitic | None, case: str
    ) -> Morphology:
        """A segment other than the winner's host. It has a `case` if it follows the host."""
        part, key = Part(0, form, tag), lookup_key(form)
        if tag in ENDING_TAGS:
            return as_itself(part)
        if clitic is None or not _spells(clitic, key):
            alike = [
                other
                for other in self._dictionary.clitics
                if _spells(other, key)
                and (other.lexeme.tag == "PRON") == (bool(case) and key not in _FOLLOW_VERBS)
            ]
            universal = TAGS[tag_number(tag)]
            clitic = max(alike, key=lambda other: other.lexeme.tag == universal, default=None)
        if clitic:
            return lexeme_morphology(
                clitic.lexeme, possible(merged(clitic.features, case), tag, "")
            )
        if case and tag == "PRON":
            return as_itself(part)  # a verb's inflection, which the dictionary has no entry for
        ((guess,),) = self._guesses([Isolated("", form, "", TAGS[tag_number(tag)])])
        if guess is None:
            return as_itself(part, guessed=len(form) > 2)
        return guess._replace(features=possible(guess.features, tag, ""))


def _spells(clitic: Clitic, key: str) -> bool:
    """Whether a segment with this lookup key may be the clitic, as it is written or in full."""
    in_full = SHORTENED.get((clitic.form, clitic.lexeme.tag), clitic.form)
    return key in (lookup_key(clitic.form), lookup_key(in_full))


def _has_host_of(
    shortlist: Shortlist, proclitics: Sequence[Clitic], enclitics: Sequence[Clitic]
) -> bool:
    """Whether the winner's lemma is that of the token's host, though their segments differ."""
    host = shortlist.host
    if not IS_CLOSED[host.tag]:
        return True
    end = len(shortlist.word) - sum(clitic.size for clitic in enclitics)
    return sum(clitic.size for clitic in proclitics) == host.start and end in host[2:4]


def _isolated(shortlist: Shortlist) -> Isolated:
    """The host to guess a lemma for. What follows it is kept only if it is tagged as a pronoun."""
    word, (place, start, _, end, tag, _) = shortlist.word, shortlist.host
    has_pronoun = end < len(word) and shortlist.parts[-1].tag == "PRON"
    if tag in (NAME, OTHER):
        # A name that the dictionary has was among the candidates, and lost.
        return Isolated("", "", "", TAGS[tag])
    previous = word[start - 1 : start] if place else ""
    return isolate(previous, word[start:end], word[end:] * has_pronoun, TAGS[tag])
