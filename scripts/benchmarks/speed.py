"""Time whole processes against UDPipe 1, and rewrite the tables in docs/speed.md.

Run it on an idle Linux machine with two cores, GNU time and OPENBLAS_NUM_THREADS=1.
"""

from __future__ import annotations

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import chartagger
from chartagger.text.decoding import read_lines
from chartagger.text.tokens import find_tokens
from scripts import corpora
from scripts.docs import headline
from scripts.docs.headline import UD_MODELS
from scripts.docs.tables import publish
from scripts.experiments import udpipe_model

_SENTENCE = "وسيكتبونها للطلاب في مدرستهم."
_SIZES = (100_000, 1_000_000)
# Fewer rounds for the longer texts, on which UDPipe takes minutes.
_ROUNDS = (9, 3, 1)
_WORKER_ROUNDS = 3
_MODELS = (*UD_MODELS, "dialect", "quran")
_COMMANDS = (
    *(f"tag --model {model}" for model in _MODELS),
    *(f"tag --model {model} --format conllu" for model in UD_MODELS),
    "tag --format jsonl",
    "tag --format jsonl --fields entity",
    "diacritize",
)
_FLAG_ROUNDS = 3
_LEMMA_WORDS = 10_000
_FARAHIDI = """
import sys, farahidi
for line in open(sys.argv[1], encoding="utf-8"):
    print(*(word.lemma for word in farahidi.analyze_text(line)))
"""
_UDPIPE = """
import sys
from ufal.udpipe import Model, Pipeline
model = Model.load(sys.argv[1])
pipeline = Pipeline(model, "tokenize", Pipeline.DEFAULT, Pipeline.NONE, "conllu")
with open(sys.argv[2], encoding="utf-8") as text:
    while lines := text.readlines(60_000):
        sys.stdout.buffer.write(pipeline.process("".join(lines)).encode())
"""


class Run(NamedTuple):
    seconds: float
    megabytes: int


def paragraphs(words: int) -> Iterator[str]:
    """No line comes twice, so that no cache is flattered."""
    seen = set()
    for line in read_lines(corpora.wikipedia()[0]):
        if line not in seen and words > 0:
            seen.add(line)
            words -= len(line.split())
            yield line + "\n\n"
        elif words <= 0:
            return


def measure(command: list[Any], cores: int = 1) -> Run:
    """A new process each time, so every cache of words starts cold."""
    pinned = ["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))]
    # GNU time measures the memory: a child of this process would inherit its peak.
    line = ["time", "-f", "%M", *pinned, sys.executable, *map(str, command)]
    began = time.perf_counter()
    done = subprocess.run(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return Run(time.perf_counter() - began, int(done.stderr.split()[-1]) // 1024)


def _ours(path: Path, *flags: Any) -> list[Any]:
    return ["-m", "chartagger", "tag", path, *flags]


def _udpipe(path: Path) -> list[Any]:
    return ["-c", _UDPIPE, udpipe_model(), path]


def _median(runs: list[Run]) -> Run:
    return Run(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def count_tokens(path: Path) -> int:
    return sum(len(find_tokens(line)) for line in read_lines(path))


def against_udpipe(texts: dict[str, Path]) -> None:
    rows = []
    for (name, path), rounds in zip(texts.items(), _ROUNDS, strict=True):
        pairs = [(measure(_ours(path)), measure(_udpipe(path))) for _ in range(rounds)]
        ratio = statistics.median(peer.seconds / ours.seconds for ours, peer in pairs)
        tokens, runs = (
            count_tokens(path),
            [_median(list(side)) for side in zip(*pairs, strict=True)],
        )
        cells = [
            cell for run in runs for cell in (run.seconds, int(tokens / run.seconds), run.megabytes)
        ]
        rows.append([name, *cells, ratio])
    columns = [
        f"{system} {unit}" for system in ("our", "UDPipe") for unit in ("s", "tokens/s", "MB")
    ]
    publish("udpipe", ["input", *columns, "median ratio"], rows, models=["msa"])


def settings(path: Path) -> None:
    commands = {f"`{line}`": ["-m", "chartagger", *line.split(), path] for line in _COMMANDS}
    commands["UDPipe"] = _udpipe(path)
    # In turn, so that a slow spell of the machine does not fall on one row alone.
    rounds = [list(map(measure, commands.values())) for _ in range(_FLAG_ROUNDS)]
    rows, words = [], len(path.read_text(encoding="utf-8").split())
    for index, name in enumerate(commands):
        run = _median([runs[index] for runs in rounds])
        ratio = statistics.median(runs[-1].seconds / runs[index].seconds for runs in rounds)
        rows.append([name, int(words / run.seconds), ratio, run.megabytes])
    publish(
        "settings", ["command", "words/s", "median ratio to UDPipe", "MB"], rows, models=_MODELS
    )


def against_farahidi(sentence: Path, text: Path) -> None:
    rows = []
    for name, path, rounds in (("1 sentence", sentence, 5), (f"{_LEMMA_WORDS:,} words", text, 1)):
        commands = _ours(path, "--format", "lemmas"), ["-c", _FARAHIDI, path]
        ours, peer = (_median([measure(command) for _ in range(rounds)]) for command in commands)
        rows.append([name, *ours, *peer, peer.seconds / ours.seconds])
    publish(
        "farahidi",
        ["input", "our s", "our MB", "farahidi s", "farahidi MB", "ratio"],
        rows,
        models=["msa"],
    )


def workers(large: Path) -> None:
    pairs = [
        [measure(_ours(large, "--workers", count), count).seconds for count in (1, 2)]
        for _ in range(_WORKER_ROUNDS)
    ]
    row = [*map(statistics.median, zip(*pairs, strict=True))]
    ratio = statistics.median(one / two for one, two in pairs)
    publish(
        "workers",
        ["one worker, s", "two workers, s", "median ratio"],
        [[*row, ratio]],
        models=["msa"],
    )


def latency(path: Path) -> None:
    tagger, words = chartagger.load(), path.read_text(encoding="utf-8").split()
    times = []
    for first in range(0, len(words) - 20, 20):
        began = time.perf_counter()
        tagger.tag(" ".join(words[first : first + 20]), one_sentence=True)
        times.append(1000 * (time.perf_counter() - began))
    row = [statistics.median(times), statistics.quantiles(times, n=10)[-1]]
    publish("latency", ["20 words: median, ms", "90th percentile, ms"], [row], models=["msa"])


def memory(small: Path, larger: Path) -> None:
    runs = [("inline", small), ("inline", corpora.wikipedia()[0])]
    runs += [("conllu", small), ("conllu", larger)]
    rows = []
    for name, path in runs:
        size = sum(len(line.encode()) + 1 for line in read_lines(path))
        rows.append([f"`{name}`", size // 10**6, measure(_ours(path, "--format", name)).megabytes])
    publish("memory", ["format", "text, MB", "peak, MB"], rows, models=["msa"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="only these tables, by name")
    chosen = parser.parse_args().tables
    # As pip does on installing. A checkout may have no bytecode, and would compile at each start.
    compileall.compile_dir(Path(chartagger.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:

        def text(words: int) -> Path:
            path = Path(folder) / str(words)
            path.write_text("".join(paragraphs(words)) or _SENTENCE, encoding="utf-8")
            return path

        tables = {
            "settings": lambda: settings(text(300_000)),
            "farahidi": lambda: against_farahidi(text(0), text(_LEMMA_WORDS)),
            "latency": lambda: latency(text(100_000)),
            "udpipe": lambda: against_udpipe(
                {f"{size:,} words" if size else "1 sentence": text(size) for size in (0, *_SIZES)}
            ),
            "memory": lambda: memory(text(1_000_000), text(2_500_000)),
            "workers": lambda: workers(text(1_000_000)),
        }
        if unknown := set(chosen) - set(tables):
            parser.error(f"no such table: {', '.join(unknown)}; choose from {', '.join(tables)}")
        for name in chosen or tables:
            tables[name]()
    headline.main()


if __name__ == "__main__":
    main()
