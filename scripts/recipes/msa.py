"""The recipe for `msa`: news, tweets, and everyday and classical text, all in one scheme."""

from __future__ import annotations

from collections.abc import Callable

from chartagger import Document, Sentence
from chartagger.models.bundle import Bundle
from scripts import corpora, named_entities, treebank_morphology, vowelled
from scripts.recipes import partial_annotations, texts
from scripts.recipes.conventions import names, plurals, tweets
from scripts.recipes.conventions.treebank import Treebank
from scripts.recipes.mixture import FAR, NEAR, EntitySources, Mixture, Texts, finished
from scripts.recipes.steps import Dataset, Steps, with_calibration
from scripts.recipes.teachers.entity_teacher import EntityCorpus

_TASHKEELA_LINES = 700_000


def msa(steps: Steps) -> Bundle:
    treebank = Treebank(corpora.padt("train"))
    news, pud, dialects = _gold("train", treebank)
    mixture = Mixture("msa", steps, treebank)
    extras = [dialects, *[pud] * 2, *[corpora.everyday()] * 3]
    like = steps.untrained([news, *extras], mixture.added)

    # The first teacher settles the treebank's X tokens, and labels text for the second.
    first = steps.large_teacher("msa-open", [news, *extras], like, epochs=2, networks=1)
    news = steps.text("msa-news", names.fill_in, news, treebank, first)
    news = plurals.as_nouns(names.with_places(news))

    def labelled(
        step: str, teacher: Bundle, text: Callable[[], list[Sentence]], weight: float
    ) -> Document:
        return plurals.as_nouns(mixture.labelled(step, teacher, text, weight))

    datasets = [
        news,
        *extras,
        labelled("classical-1", first, texts.classical, FAR),
        mixture.generated(labelled("spoken-1", first, texts.everyday, FAR), 25_000, 0),
    ]
    second = steps.large_teacher("msa-full", datasets, like, epochs=3, networks=1)
    last_round = (
        labelled("classical-2", second, texts.classical, FAR),
        labelled("spoken-2", second, texts.everyday, FAR),
        labelled("egyptian", second, texts.egyptian, 0),
        labelled("wikipedia", second, texts.encyclopedia, NEAR),
    )
    checked = (names.without_doubtful(text, treebank) for text in last_round)
    student_datasets = [
        Dataset(
            partial_annotations.with_morphology_of(news, treebank_morphology.training_split()), 1
        ),
        Dataset(pud, 2, with_choice=False),
        Dataset(partial_annotations.pud("train"), 1),
        Dataset(partial_annotations.iahlt(), 1),
        # Classical text is by far the largest, so the final step turns it down in favour of modern
        # text.
        Dataset(vowelled.tashkeela(steps.scaled(_TASHKEELA_LINES)), 0.1, 0.04),
        Dataset(vowelled.without_verses(corpora.tashkeela("train")), 0.3),
        Dataset(vowelled.hadith(), 0.15, 0.05),
        Dataset(vowelled.bible(), 0.2, 0.1),
        Dataset(vowelled.aljazeera(), 1, 1.5),
        Dataset(vowelled.speech() + vowelled.stories(), 0.5),
    ]
    entities = EntitySources(
        [EntityCorpus(named_entities.anercorp("train"))],
        news.sentences,
        corpora.join([named_entities.free_dev(), named_entities.anercorp("dev")]),
    )
    dev = corpora.join(_gold("dev", treebank))
    student = mixture.student(
        Texts(dialects, *checked), student_datasets, entities, dev=dev, epochs=11
    )
    with_vowels = [
        treebank_morphology.with_vowels("morph-dev"),
        partial_annotations.everyday("dev"),
    ]
    student = with_calibration(student, corpora.join(with_vowels))
    return finished(student, news.sentences, "msa")


def _gold(split: str, treebank: Treebank) -> tuple[Document, Document, Document]:
    return (
        names.from_treebank(corpora.padt(split), treebank),
        names.from_pud(corpora.pud(split), treebank),
        tweets.convert(corpora.tweets(split), treebank),
    )
