"""Looking a word up in the dictionary."""

from __future__ import annotations

from collections.abc import Iterable

from chartagger.document import Analysis, Token
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.morphology.additions import dictionary_with, read_additions
from chartagger.morphology.readings import list_readings


def analyze(word: str, *, dictionary: FilePath | Iterable[str] | None = None) -> list[Analysis]:
    """List what a word can be, by the dictionary alone.

    Args:
        word: One word. If it has vowels, only the readings that fit them are listed.
        dictionary: Your own entries for the dictionary: a file, or its lines.

    Returns:
        The standard readings and then the dialect readings, each with the likeliest first. The list
        is empty if the dictionary lacks the word. The tags are UD's. A feature that only the
        sentence could settle, such as most cases, is left out.

    Raises:
        TypeError: `word` is not a `str`, or `dictionary` is neither a path nor lines of text.
        ChartaggerError: `word` is several words, or `dictionary` has a malformed entry.
    """
    if not isinstance(word, str):
        raise TypeError(f"analyze expected a str, got {type(word).__name__}")
    if len(word.split()) > 1:
        raise ChartaggerError(f"analyze takes one word, got {word[:40]!r}: for text, use a tagger")
    full_dictionary = dictionary_with([] if dictionary is None else read_additions(dictionary))
    text = word.strip()
    ranked = [reading[:2] for reading in list_readings(text, full_dictionary)]
    return list(Token(text, word.index(text), (), ranked_parts=ranked).nbest)
