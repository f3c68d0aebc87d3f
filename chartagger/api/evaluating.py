"""Scoring against gold."""

from __future__ import annotations

from chartagger import formats
from chartagger.api.tagger import Tagger, as_pipeline
from chartagger.checks import check_corpus, check_optional_path
from chartagger.errors import ChartaggerError
from chartagger.evaluation.comparison import compare
from chartagger.evaluation.scores import Scores, score
from chartagger.evaluation.tagging_gold import checked_gold, run
from chartagger.evaluation.vowel_scores import DiacriticScores, score_diacritics
from chartagger.files import FilePath, check_path
from chartagger.formats import Corpus
from chartagger.pipeline.running_text import revowelled
from chartagger.text.decoding import read_lines


def evaluate(
    gold: Corpus,
    model: Tagger | FilePath | None = None,
    *,
    system: Corpus | None = None,
    given_segments: bool = False,
) -> Scores:
    """Score a model on the raw text of each gold sentence, or score another system's output.

    Args:
        gold: The right analysis: a corpus file or a document.
        model: A tagger, a shipped model's name or a model file. The default is `msa`.
        system: An analysis of the gold text to score, in place of running a model.
        given_segments: Hand the model the gold cuts, and score only its tags.

    Returns:
        The scores.

    Raises:
        ChartaggerError: A file cannot be read, gold is empty, the two texts differ, gold marks only
            entities and the system gives none, or both `model` and `system` are given.
        TypeError: `gold` or `system` is neither a path nor a document, or `model` is not a model.
    """
    check_corpus("gold", gold)
    if system is not None:
        check_corpus("system", system)
    document = checked_gold(formats.as_document(gold), "the gold corpus")
    if system is None:
        return score(run(document, as_pipeline(model), given_segments=given_segments))
    if model is not None:
        raise ChartaggerError("give a model or a system's output, not both")
    return score(compare(document, formats.as_document(system), given_segments=given_segments))


def evaluate_diacritics(
    gold: FilePath, model: Tagger | FilePath | None = None, *, system: FilePath | None = None
) -> DiacriticScores:
    """Strip a vowelled text, have a model restore its vowels, and score them.

    Args:
        gold: A text file with its right diacritics.
        model: A tagger, a shipped model's name or a model file. The default is `msa`.
        system: A file with another system's vowels on the same text, in place of a model.

    Returns:
        The diacritic and word error rates.

    Raises:
        ChartaggerError: A file cannot be read, gold has no diacritics, `system` holds a different
            text, or both `model` and `system` are given.
        TypeError: `gold` or `system` is not a path, or `model` is not a model.
    """
    check_path(gold, "gold")
    check_optional_path("system", system)
    if model is not None and system is not None:
        raise ChartaggerError("give a model or a system's output, not both")
    lines = list(read_lines(gold))
    predicted = revowelled(as_pipeline(model), lines) if system is None else read_lines(system)
    return score_diacritics(lines, predicted, (str(gold), str(system)))
