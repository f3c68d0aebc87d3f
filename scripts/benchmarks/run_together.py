"""How often words run together are split, and how often other words are.

python -m scripts.benchmarks.run_together [--show N]
"""

from __future__ import annotations

import argparse
import itertools
import random
from collections import Counter
from typing import Any

from chartagger.models.shipped import shipped_bundle
from chartagger.morphology.run_together import SETTINGS, Cuts
from chartagger.pipeline.retokenizing import word_finder
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import normalize
from scripts import corpora
from scripts.docs.tables import publish
from scripts.recipes.run_together import TRAINING_LINES, joined_runs, phrases

_LINES = 20_000
_RUNS = 2_000


def _names(name: str) -> Counter[str]:
    rows = (line.split("\t") for line in read_lines(corpora.path(f"names/{name}")))
    return Counter(normalize(row[0]) for row in rows if row[1:] and row[1] != "O")


def _spaced(word: str, cuts: Cuts) -> str:
    return " ".join(word[start:end] for start, end in itertools.pairwise([0, *cuts, len(word)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--show", type=int, default=0, help="print this many partings of each text")
    shown = parser.parse_args().show
    finder = word_finder(shipped_bundle("msa"))
    lines = read_lines(corpora.wikipedia()[0])
    text = phrases(itertools.islice(lines, TRAINING_LINES, TRAINING_LINES + _LINES))
    rows: list[list[Any]] = []
    for label, words in {
        "names in the gazetteer": _names("gazetteers/wikidata.tsv.xz"),
        "words of names in AQMAR's training part": _names("aqmar/train.tsv.xz"),
        "words of Wikipedia": Counter(word for phrase in text for word in phrase),
    }.items():
        rows.append([f"split, of {words.total():,} {label}"])
        for setting in SETTINGS:
            cuts = finder.cuts(list(words), setting)
            rows[-1].append(sum(words[word] for word in cuts))
            if sample := random.Random(1).sample(sorted(cuts), min(shown, len(cuts))):
                print(
                    f"{label}, {setting}:", ", ".join(_spaced(word, cuts[word]) for word in sample)
                )
    right, wrong = [f"split rightly, % of {_RUNS:,} joined on purpose"], ["split wrongly, %"]
    for setting in SETTINGS:
        runs = joined_runs(text, setting, _RUNS)
        cuts = finder.cuts(list(runs), setting)
        hits = sum(runs[run] == found for run, found in cuts.items())
        right.append(f"{100 * hits / len(runs):.1f}")
        wrong.append(f"{100 * (len(cuts) - hits) / len(runs):.1f}")
    publish("run-together", ["", "in text", "in a hashtag"], [*rows, right, wrong], models=["msa"])


if __name__ == "__main__":
    main()
