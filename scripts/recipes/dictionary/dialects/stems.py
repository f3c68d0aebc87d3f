"""The dialects' entries: the sources' words, joined to each other and to the standard lexemes."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from chartagger.morphology.regular import Paradigm, imperfect_of, nominal_stem
from chartagger.morphology.spelling import letters_of, lookup_key
from scripts.recipes.dictionary.dialects import sources
from scripts.recipes.dictionary.dialects.affixes import ALSO_STANDARD, dialect_paradigm
from scripts.recipes.dictionary.dialects.sources import Word
from scripts.recipes.dictionary.dialects.verbs import verb_stems
from scripts.recipes.dictionary.entry import Entry, rows, transliterated

_NOMINAL_TAGS = ("NOUN", "ADJ", "NUM")
_STANDARD_ENDINGS = {"#-iy": "iy", "#-uw": "iy", "#-aY": "aY", "#-ay": "aY", "#-a>": "a>"}
_LEAST_VERB_FORMS = 2
# These affixes may stand around a stem in a word that shows the stem to be in use.
_BEFORE_IMPERFECT = re.compile("و?(?:ما?|[حهغ])?(?:[بك]?[يتن]|ب)")
_BEFORE_OTHERS = re.compile("و?(?:[بفع]?ه?ال|لل)?")
_AFTER_STEM = re.compile("(?:[يهت]|وا?|ين|ات|نا)?(?:ل?(?:[يكهو]|ها|هم|نا|كم)|ني)?ش?")


def dialect_entries(
    standard: Sequence[Entry], common_verbs: Collection[str], text: Collection[str]
) -> list[Entry]:
    """Return entries for the project's words, for UniMorph's, and for other words that are in use.

    UniMorph's words come from corpora, so they need no further proof of use.

    Args:
        standard: The standard entries.
        common_verbs: The headwords of the standard verbs that take the dialects' affixes.
        text: The distinct words of some dialect text, which show what is in use.
    """
    imperfects, others = (_stems_in(text, before) for before in (_BEFORE_IMPERFECT, _BEFORE_OTHERS))

    def is_used(word: Word) -> bool:
        if word.tag != "VERB":
            # The nouns without a gloss were made by rule, and few are real.
            return bool(word.gloss and others[_letters(word.headword).removesuffix("ه")])
        forms = max((imperfects[_letters(form)[1:]] for form in word.others), default=0)
        # A short perfect is too like a noun to be a sign of the verb.
        perfect = _letters(word.headword)
        return forms + others[perfect] * (len(perfect) > 4) >= _LEAST_VERB_FORMS

    listed = [*sources.maknuune(), *sources.egyptian_verbs(), *sources.egyptian_nominals()]
    from_corpora = [*sources.unimorph("arz"), *sources.unimorph("afb")]
    in_corpora = set(map(_identity, from_corpora))

    def is_displaced(verb: Word) -> bool:
        """Tell whether the corpora have this form IV verb only in form I.

        The dialects have mostly given up form IV for form I, whose imperfect looks the same.
        """
        key = letters, _, is_doubled = _identity(verb)
        if not verb.headword.startswith(">a") or is_doubled or key in in_corpora:
            return False
        form_one = re.sub("^(.)[وي](.)$", r"\1ا\2", letters[1:])  # راح, from أروح
        return (form_one, *key[1:]) in in_corpora

    words = [
        *sources.project_words(),
        *(word for word in listed if is_used(word) or _identity(word) in in_corpora),
        *from_corpora,
    ]
    verbs = _standard_verbs(standard)
    common = [verb for verb in verbs if verb.headword in common_verbs]
    return [
        *_function_words(standard),
        *_verbs(
            [word for word in words if word.tag == "VERB" and not is_displaced(word)],
            verbs,
            [verb for verb in common if not is_displaced(verb)],
        ),
        *_nominals([word for word in words if word.tag != "VERB"], standard),
    ]


def _letters(vowelled: str) -> str:
    return lookup_key(letters_of(vowelled))


def _stems_in(text: Collection[str], before: re.Pattern[str]) -> Counter[str]:
    """Count, for each string that could be a stem, the words that could contain it."""
    stems = Counter[str]()
    for word in map(lookup_key, text):
        starts = [start for start in range(min(6, len(word))) if before.fullmatch(word, 0, start)]
        ends = [
            end for end in range(2, len(word) + 1) if starts and _AFTER_STEM.fullmatch(word, end)
        ]
        stems.update(word[start:end] for start in starts for end in ends)
    return stems


def _identity(word: Word) -> tuple[str, bool, bool]:
    """Return a key that all spellings of a word share, such as اتكلّم and تكلّم, or قرا and قرأ.

    The key has the word's letters, whether it is a verb, and whether a letter inside it is doubled.
    """
    if word.tag != "VERB":
        return _letters(word.headword), False, False
    is_doubled = bool(re.search("~.", word.headword))
    letters = re.sub("[اي]$", "ي", _letters(word.headword))
    if re.match(r"\{ito?[^aiu~]", word.headword) and (is_doubled or len(letters) > 5):
        letters = letters[1:]
    return letters, True, is_doubled


def _merged(words: Iterable[Word]) -> dict[tuple[str, bool, bool], Word]:
    """Merge the spellings of each word. The first headword, root and gloss that are given win."""
    by_identity: dict[tuple[str, bool, bool], Word] = {}
    for word in words:
        if (first := by_identity.setdefault(key := _identity(word), word)) is not word:
            by_identity[key] = first._replace(
                root=first.root or word.root,
                gloss=first.gloss or word.gloss,
                forms=first.forms + word.forms,
                others=first.others + word.others,
            )
    return by_identity


def _standard_verbs(standard: Sequence[Entry]) -> list[Word]:
    imperfects = defaultdict[tuple[str, str], list[str]](list)
    for headword, _, root, _, stem, paradigm in standard:
        if paradigm.kind == "imperfect" and paradigm.features == "Voice=Act":
            sets = paradigm.sets.split()
            ending = next(
                (_STANDARD_ENDINGS[term] for term in sets if term in _STANDARD_ENDINGS), ""
            )
            imperfects[headword, root].append("yi" + stem + ending)

    def of_dialect(headword: str, forms: list[str]) -> str:
        """Pick the imperfect that the dialects use: a doubled stem whole, and a hollow one long."""
        doubled = [form for form in forms if form.endswith("~") == headword.endswith("~")]
        return max(doubled or forms, key=lambda form: len(letters_of(form)))

    return [
        Word(headword, "VERB", root, "", (headword,), (of_dialect(headword, forms),))
        for (headword, root), forms in imperfects.items()
    ]


def _verbs(words: list[Word], standard: list[Word], common: list[Word]) -> Iterator[Entry]:
    """Yield the verbs' entries. One that is also standard shares that lexeme, and so its gloss."""
    homographs = defaultdict[tuple[str, bool, bool], list[Word]](list)
    for verb in standard:
        homographs[_identity(verb)].append(verb)
    irregular = set(map(_identity, sources.project_words()))
    in_common = _merged(common)
    for key, word in (in_common | _merged(words)).items():
        imperfects = [form for form in word.others if form.startswith("y")]
        # A hamza that is pronounced is no spelling of a joining alef: اِدَّى is not أَدَّى.
        alike = [verb for verb in homographs[key] if verb.headword[0] + word.headword[0] != ">{"]
        lexeme = max(alike, key=lambda verb: _likeness(verb, word), default=word)
        if lexeme is not word and (key in in_common or not imperfects):
            imperfects += lexeme.others
        root = lexeme.root or _plain_root(lexeme.headword)
        for stem, paradigm in verb_stems(word.forms, imperfects or [imperfect_of(word.headword)]):
            # A stem of one letter is found in too many other words.
            if len(letters_of(stem)) > 1 or key in irregular:
                yield Entry(lexeme.headword, "VERB", root, lexeme.gloss, stem, paradigm)


def _likeness(standard: Word, word: Word) -> tuple[bool, bool, bool]:
    return (
        _letters(standard.headword) == _letters(word.headword),
        standard.root == word.root,
        standard.headword == word.headword,
    )


def _plain_root(headword: str) -> str:
    """Return the root of a verb that is only its radicals, perhaps after ان, ات or ت."""
    consonants = re.sub("[aiuo~]", "", headword)
    match = re.fullmatch(r"(?:\{[nt]|t)?([^AYwy{>t][^AYwy{]{2,3})", consonants)
    return match[1] if match else ""


def _nominals(words: list[Word], standard: Sequence[Entry]) -> Iterator[Entry]:
    """Yield the singulars and the broken plurals that the standard dictionary lacks."""
    lexemes: dict[str, Entry] = {}
    spelled, function_words = set[tuple[str, str]](), set[str]()
    for entry in standard:
        if entry.tag in _NOMINAL_TAGS:
            lexemes.setdefault(lemma := _letters(entry.headword), entry)
            spelled.add((lemma, _letters(entry.stem)))
        elif entry.paradigm.kind == "other":
            function_words.add(_letters(entry.stem))
    of_dialects = {_letters(entry.stem) for entry in _function_words(standard)}
    # The project's spellings of standard words, such as كتير, are no lexemes of their own.
    variants = {_letters(form) for word in sources.project_words() for form in word.forms}
    variants -= {_letters(word.headword) for word in sources.project_words()}
    for (lemma, _, _), word in _merged(words).items():
        # The sources call many a preposition or adverb a noun.
        if lemma in variants or lemma in function_words or (lemma in of_dialects and not word.root):
            continue
        listed = lexemes.get(lemma)
        lexeme = (*listed[:3], "") if listed else word[:4]
        singular = "adjective" if word.tag == "ADJ" else "noun"
        forms = [(form, singular) for form in word.forms if not listed or _letters(form) != lemma]
        forms += [(form, "plural") for form in word.others if not _is_sound(form, lemma)]
        for form, kind in forms:
            # A final ي is taken for that of a relative adjective, which keeps it before an ending.
            stem, paradigm = nominal_stem(re.sub("(?<=..)iy$", "iy~", form), kind)
            if (lemma, _letters(stem)) not in spelled:
                spelled.add((lemma, _letters(stem)))
                yield Entry(*lexeme, stem, dialect_paradigm(paradigm))


def _is_sound(plural: str, lemma: str) -> bool:
    stem = re.sub("(ين|ون|ات)$", "", _letters(plural)).rstrip("ي")
    return stem in (lemma.rstrip("ي"), lemma.removesuffix("ه").rstrip("ي"))


def _function_words(standard: Sequence[Entry]) -> Iterator[Entry]:
    """Yield the listed function words. One with a standard headword and tag shares that lexeme."""
    closed = [entry for entry in standard if entry.paradigm.kind == "other"]
    spelled = {(entry.headword, letters_of(entry.stem)) for entry in closed}
    roots = {entry[:2]: entry.root for entry in reversed(standard)}
    for written, tag, gloss, stems, clitics, features in rows("dialects/function_words.tsv", 6):
        headword = transliterated(written)
        for stem in map(transliterated, stems.split() or [written]):
            sets = [
                ALSO_STANDARD * (bool(clitics) and (headword, letters_of(stem)) in spelled),
                "vowel" * bool("pron" in clitics and re.search("(A|iy|ayo|uw)$", stem)),
            ]
            root = roots.get((headword, tag), "")
            for needs in _alone_and_bound(clitics):
                paradigm = Paradigm("other", "", needs, " ".join(filter(None, sets)), features)
                yield Entry(headword, tag, root, gloss, stem, dialect_paradigm(paradigm))


def _alone_and_bound(clitics: str) -> list[str]:
    """Split a word's clitics into those of its use alone and those of its use with a pronoun.

    Each use then gets its own prior, since some words nearly always have a pronoun.
    """
    if "pron" not in clitics or "bound" in clitics:
        return [clitics]
    return [clitics.replace("pron", "").strip(), f"{clitics} bound"]
