"""Score restored vowels, and rewrite their tables in docs/vowels.md."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from chartagger import DiacriticScores
from chartagger.evaluation.scores import percent
from chartagger.evaluation.vowel_scores import score_diacritics
from chartagger.pipeline.loading import load_pipeline
from chartagger.pipeline.runner import Pipeline
from chartagger.pipeline.running_text import revowelled
from chartagger.text.decoding import read_lines
from chartagger.text.diacritics import without_marks
from scripts import corpora, treebank_morphology
from scripts.docs import headline
from scripts.docs.headline import UD_MODELS
from scripts.docs.tables import publish

# From lines without their marks to the same lines with a system's.
System = Callable[[Sequence[str]], Iterable[str]]

# Sukun, a fatha before alef, and whatever is on an alef without a hamza or on one with it below.
_BY_CONVENTION = re.compile("\u0652|\u064e(?=\u0651?[اى])|(?<=[اإ])[\u064e-\u0650]")
_HELPING_VOWEL = re.compile("\u0650$|م\u0650ن\u064e$|[مو]\u064f$")
WORD = re.compile("[ء-ْٰٱ]+")


def on_prose(pipeline: Pipeline, split: str) -> DiacriticScores:
    """Against the benchmark as it is written, with nothing folded."""
    gold = corpora.tashkeela(split)
    return score_diacritics(gold, revowelled(pipeline, gold))


def on_news(pipeline: Pipeline, split: str) -> DiacriticScores:
    """On the words that the treebank vowels, with conventions folded."""
    sentences = [sentence.tokens for sentence in treebank_morphology.with_vowels(split).sentences]
    lines = [" ".join(token.text.replace(" ", "") for token in tokens) for tokens in sentences]
    pairs = [
        (_BY_CONVENTION.sub("", token.vowelled), _BY_CONVENTION.sub("", found))
        for tokens, line in zip(sentences, revowelled(pipeline, lines), strict=True)
        for token, found in zip(tokens, line.split(" "), strict=True)
        if token.vowelled
    ]
    return score_diacritics(*zip(*pairs, strict=True))


def bare(text: str) -> str:
    return without_marks(text).replace("\u0670", "").replace("ٱ", "ا")


def _folded(word: str) -> str:
    """Without what `_BY_CONVENTION` matches, and with one spelling of dagger alef and fathatan."""
    word = unicodedata.normalize("NFC", word.replace("ـ", "")).replace("ٱ", "ا")
    word = re.sub("\u064e?(\u0651?)\u0670", "\u064e\\1", word.replace("ى\u0670", "ى"))
    word = re.sub("\u064e?(\u0651?)([اى])\u064b", "\u064b\\1\\2", word)
    return _BY_CONVENTION.sub("", word)


def is_right(gold: str, found: str, written: str, following: str) -> bool:
    """Whether two vowellings of a `written` word differ only by convention."""
    if following.startswith("ا"):
        # A helping vowel takes the place of a sukun before a joining alef.
        for one, other in ((gold, found), (found, gold)):
            is_helped = _HELPING_VOWEL.search(other) and _folded(other[:-1]) == _folded(one)
            if one.endswith("\u0652") and is_helped:
                return True
    return _folded(_as_written(gold, written)) == _folded(_as_written(found, written))


def _as_written(vowelled: str, written: str) -> str:
    """With a hamza that was restored to an alef taken off again."""
    letters = iter(written.replace("ـ", ""))
    return re.sub("[ء-غف-يٱ]", lambda m: "ا" if next(letters, "") == "ا" else m[0], vowelled)


def wild_rows() -> list[list[str]]:
    """Wild2Max's genre, context after, word, context before and gold."""
    lines = read_lines(corpora.path("vowelled-modern/wild2max-dev.tsv.xz"))
    return [line.split("\t") for line in lines][1:]


def on_wild_text(system: System) -> dict[str, float | None]:
    """The words wrong in each genre of Wild2Max's dev split, with no marks on the input."""
    rows = wild_rows()
    contexts = [[bare(cell).split() for cell in (row[3], row[2], row[1])] for row in rows]
    lines = [" ".join(word for side in context for word in side) for context in contexts]
    distinct = list(dict.fromkeys(lines))
    vowelled = dict(zip(distinct, system(distinct), strict=True))
    wrong = defaultdict(list)
    for row, (before, (word,), after), line in zip(rows, contexts, lines, strict=True):
        found = vowelled[line].split()[len(before)]
        wrong[row[0]].append(not is_right(row[4], found, word, "".join(after[:1])))
    return {genre: percent(found) for genre, found in wrong.items()} | {
        "all": percent(chain(*wrong.values()))
    }


def everyday_words(system: System) -> list[tuple[str, str, bool]]:
    """Each word of the project's dev sentences, the system's spelling, and whether they agree."""
    gold, results = corpora.everyday_vowelled("dev"), []
    for line, output in zip(gold, system(list(map(bare, gold))), strict=True):
        words = WORD.findall(line)
        for word, found, following in zip(
            words, WORD.findall(output), [*words[1:], ""], strict=True
        ):
            results.append((word, found, is_right(word, found, bare(word), following)))
    return results


def on_everyday_text(system: System) -> float | None:
    return percent(not right for *_, right in everyday_words(system))


def ours(model: str) -> System:
    return functools.partial(revowelled, load_pipeline(model))


def _text2tashkeel() -> System:
    from text2tashkeel import Diacritizer

    return functools.partial(map, Diacritizer().diacritize)


def main() -> None:
    rows = []
    for name in ("msa", "open"):
        pipeline = load_pipeline(name)
        prose, news = on_prose(pipeline, "test"), on_news(pipeline, "morph-test")
        for text, rates in (
            ("Tashkeela", prose.all_letters),
            ("Tashkeela, marked letters", prose.marked_letters),
            ("PADT", news.all_letters),
        ):
            rows.append([f"`{name}`, {text}", *vars(rates).values()])
    without = [f"{rate} without endings" for rate in ("DER", "WER")]
    publish("vowels", ["model and text", "DER", "WER", *without], rows, models=["msa", "open"])
    systems = {f"`{name}`": ours(name) for name in UD_MODELS}
    systems["text2tashkeel 0.1.0"] = _text2tashkeel()
    errors = [
        on_wild_text(system) | {"everyday": on_everyday_text(system)} for system in systems.values()
    ]
    rows = [[text, *(by_text[text] for by_text in errors)] for text in errors[0]]
    publish("modern vowels", ["text", *systems], rows, models=UD_MODELS)
    headline.main()


if __name__ == "__main__":
    main()
