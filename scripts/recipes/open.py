"""The recipe for `open`: the scheme of `msa`, learned from sources that companies may use."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable

from chartagger import Document, Sentence
from chartagger.formats.base import spell_token
from chartagger.models.bundle import Bundle
from scripts import corpora, named_entities, vowelled
from scripts.recipes import partial_annotations, texts
from scripts.recipes.conventions import pud, tweets
from scripts.recipes.conventions.function_words import ListedTreebank, fused_words, in_scheme
from scripts.recipes.mixture import FAR, EntitySources, Mixture, Texts, finished
from scripts.recipes.steps import Dataset, Steps, with_calibration

# All that the recipe reads in the folder of corpora. A test runs it with nothing else there.
# Tanzil's text serves only to keep the Quran's held-out verses out.
SOURCES = (
    *("camel-morph", "pud", "qcri", "tatoeba", "vowelled/darimi.txt", "wikipedia"),
    *("vowelled-modern/van-dyck.txt.xz", "vowelled-modern/speech-corpus.txt"),
    *("names/aqmar", "names/wojood", "names/darnercorp", "names/idrisi", "names/gazetteers"),
    *("dialect-id", "dialects/maknuune", "dialects/unimorph"),
    "quran/tanzil-simple-clean.txt",
)

# These teachers have seen little gold, so the dictionary counts for more than it does for `msa`.
_WEIGHT = 0.4
_FIRST_ROUND_TOKENS = 100_000


def open_model(steps: Steps) -> Bundle:
    train, dev = (
        pud.convert(corpora.pud(split), corpora.pud(split, "xpos")) for split in ("rest", "dev")
    )
    everyday = corpora.everyday()
    treebank = ListedTreebank(corpora.join([train, everyday]))
    dialects, dialects_dev = (
        tweets.convert(corpora.tweets(split), treebank) for split in ("train", "dev")
    )
    mixture = Mixture("open", steps, treebank)
    gold = [dialects, *[train, everyday] * 3]
    # The rules give labelled text the tag X, which the gold may lack.
    initial = Document.from_sentences([Sentence.from_parts([spell_token(["م"], ["X"])])])
    like = steps.untrained([initial, *gold], mixture.added)

    def labelled(
        step: str, teacher: Bundle, text: Callable[[], list[Sentence]], weight: float
    ) -> Document:
        return in_scheme(mixture.labelled(step, teacher, text, weight))

    # The second teacher learns what the dictionary has made of the first one's guesses.
    first = steps.large_teacher("open-first", gold, like, epochs=6, networks=2)
    some_wikipedia = functools.partial(texts.encyclopedia, _FIRST_ROUND_TOKENS)
    datasets = [
        *gold,
        labelled("wikipedia-1", first, some_wikipedia, _WEIGHT),
        labelled("classical-1", first, texts.hadith, FAR),
        labelled("spoken-1", first, texts.everyday, FAR),
    ]
    second = steps.large_teacher("open-second", datasets, like, epochs=2, networks=1)
    wikipedia = labelled("wikipedia-2", second, texts.encyclopedia, _WEIGHT)
    sources = Texts(
        dialects,
        labelled("classical-2", second, texts.hadith, FAR),
        labelled("spoken-2", second, texts.everyday, FAR),
        mixture.labelled("egyptian", second, texts.egyptian, 0),
        wikipedia,
    )
    student_datasets = [
        Dataset(train, 3),
        Dataset(partial_annotations.pud("rest"), 2),
        Dataset(vowelled.hadith(), 0.4, 0.2),
        Dataset(vowelled.bible(), 0.5, 0.25),
        Dataset(vowelled.speech(), 1.5),
    ]
    names, dev = EntitySources([], [], named_entities.free_dev()), corpora.join([dev, dialects_dev])
    student = mixture.student(sources, student_datasets, names, dev=dev, epochs=8)
    student = with_calibration(student, partial_annotations.everyday("dev"))
    return finished(student, [_function_words()], "open")


def _function_words() -> Sentence:
    """Return the function words whose forms differ from their written pieces, as one sentence.

    The dictionary spells the other words.
    """
    pairs = itertools.product(("علي", "إلي", "لدي"), ("ه", "نا"))
    bound = (spell_token(pair, ["ADP", "PRON"]) for pair in pairs)
    return Sentence.from_parts([*fused_words(), *bound])
