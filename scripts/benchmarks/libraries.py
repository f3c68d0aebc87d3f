"""Weighs charset-normalizer, rapidfuzz and loky against the code that each could replace.

python -m scripts.benchmarks.libraries
"""

from __future__ import annotations

import ast
import contextlib
import functools
import importlib.metadata
import inspect
import io
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any
from unittest import mock

import charset_normalizer
from rapidfuzz.distance import Levenshtein

import chartagger
from chartagger.pipeline.workers import pool
from chartagger.text import cutting, distance, forms, legacy, token_alignment
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.decoding import read_text
from scripts import corpora
from scripts.benchmarks import worker_pools
from scripts.docs.tables import publish

_ENCODINGS = {"utf-8": "UTF-8", **legacy.NAMES}
_TEXTS_OF_EACH_LENGTH = 100
_SENTENCES_IN_A_PARAGRAPH = 5
_REPEATS = 5
# For each library: the distributions that it installs, the module to import, and ours in its place.
_LIBRARIES = {
    "charset-normalizer": (["charset-normalizer"], "charset_normalizer", "chartagger.text.legacy"),
    "rapidfuzz": (["rapidfuzz"], "rapidfuzz.distance", "chartagger.text.distance"),
    "loky": (["loky", "cloudpickle"], "loky", "chartagger.pipeline.workers.pool"),
}
# NumPy and the package are imported first, since every command has paid for them already.
_TIMED_IMPORT = (
    "import time, numpy, chartagger; start = time.process_time(); "
    "import {}; print(time.process_time() - start)"
)


def _cpu_seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def _import_milliseconds(module: str) -> float:
    command = [sys.executable, "-c", _TIMED_IMPORT.format(module)]
    return 1000 * min(float(subprocess.check_output(command)) for _ in range(_REPEATS))


def _installed_megabytes(distributions: Iterable[str]) -> float:
    files = (file for name in distributions for file in importlib.metadata.files(name) or ())
    return sum(Path(file.locate()).stat().st_size for file in files if file.suffix != ".pyc") / 1e6


def measure_weights() -> None:
    rows = [
        [
            f"{name} {importlib.metadata.version(name)}",
            _installed_megabytes(distributions),
            _import_milliseconds(module),
            _import_milliseconds(our_module),
        ]
        for name, (distributions, module, our_module) in _LIBRARIES.items()
    ]
    columns = ["Library", "Installed, MB", "Import, ms", "Import of ours, ms"]
    publish("library weights", columns, rows, models=[])


def _texts_by_length() -> dict[str, list[str]]:
    """News and everyday sentences in equal shares. Our letter pairs were counted from neither."""
    rng = random.Random(0)
    texts: dict[str, list[str]] = {"word": [], "sentence": [], "paragraph": []}
    news = [sentence.text for sentence in corpora.padt("dev").sentences]
    for source in (news, corpora.tatoeba()):
        sentences = list(filter(ARABIC_LETTER.search, source))
        for _ in range(_TEXTS_OF_EACH_LENGTH // 2):
            first = rng.randrange(len(sentences) - _SENTENCES_IN_A_PARAGRAPH)
            words = list(filter(ARABIC_LETTER.search, sentences[first].split()))
            texts["word"].append(rng.choice(words))
            texts["sentence"].append(sentences[first])
            texts["paragraph"].append(" ".join(sentences[first:][:_SENTENCES_IN_A_PARAGRAPH]))
    return texts


def _decoded_by_us(data: bytes) -> str | None:
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        path = Path(folder, "text")
        path.write_bytes(data)
        try:
            return "".join(read_text(path))
        except chartagger.ChartaggerError:
            return None


def _decoded_by_library(data: bytes, **settings: Any) -> str | None:
    match = charset_normalizer.from_bytes(data, **settings).best()
    return None if match is None else str(match)


def measure_encodings() -> None:
    decoders: dict[str, Callable[[bytes], str | None]] = {
        "ours": _decoded_by_us,
        "charset-normalizer": _decoded_by_library,
        # At this threshold it gives its best guess, where it would otherwise give none.
        "restricted to these five": functools.partial(
            _decoded_by_library, cp_isolation=list(_ENCODINGS), threshold=1.0
        ),
    }
    rows = []
    for length, texts in _texts_by_length().items():
        for name, decode in decoders.items():
            shares = []
            for encoding in _ENCODINGS:
                # A character that an encoding lacks is left out, as it would be from a real file.
                files = [text.encode(encoding, "ignore") for text in texts]
                right = sum(decode(data) == data.decode(encoding) for data in files)
                shares.append(round(100 * right / len(files)))
            rows.append([length, name, *shares])
    publish("library encodings", ["Text", "Decoder", *_ENCODINGS.values()], rows, models=[])


def _library_prefix_distances(text: str, target: str) -> list[int]:
    return [Levenshtein.distance(text[:end], target) for end in range(len(text) + 1)]


def _distance_row(name: str, job: Callable[[], object]) -> list[Any]:
    """Record the edit distances that a job asks for, and compute them again in both ways."""
    prefix_pairs: list[tuple[str, str]] = []
    whole_pairs: list[tuple[str, str]] = []

    def prefix_distances(text: str, target: str) -> list[int]:
        prefix_pairs.append((text, target))
        return distance.prefix_distances(text, target)

    def edit_distance(first: str, second: str) -> int:
        whole_pairs.append((first, second))
        return distance.edit_distance(first, second)

    cutting.place_forms.cache_clear()
    with (
        mock.patch.object(cutting, "prefix_distances", prefix_distances),
        mock.patch.object(token_alignment, "edit_distance", edit_distance),
        mock.patch.object(forms, "edit_distance", edit_distance),
    ):
        job_seconds = _cpu_seconds(job)

    def replayed(of_prefixes: Callable[..., object], of_whole: Callable[..., object]) -> list[Any]:
        results = [of_prefixes(*pair) for pair in prefix_pairs]
        return results + [of_whole(*pair) for pair in whole_pairs]

    ours = functools.partial(replayed, distance.prefix_distances, distance.edit_distance)
    library = functools.partial(replayed, _library_prefix_distances, Levenshtein.distance)
    our_seconds, library_seconds = (
        min(_cpu_seconds(replay) for _ in range(_REPEATS)) for replay in (ours, library)
    )
    return [
        name,
        len(prefix_pairs) + len(whole_pairs),
        "yes" if ours() == library() else "no",
        *(round(1000 * seconds) for seconds in (job_seconds, our_seconds, library_seconds)),
        100 * (our_seconds - library_seconds) / job_seconds,
    ]


def measure_distances() -> None:
    uthmani, simple = (corpora.quran("dev", spelling) for spelling in ("uthmani", "simple"))
    jobs: dict[str, Callable[[], object]] = {
        "Read PADT train": lambda: chartagger.read(corpora.path("padt/train.conllu")),
        "Evaluate `msa` on PADT dev": lambda: chartagger.evaluate(corpora.path("padt/dev.conllu")),
        "Score one spelling of Quran dev against another": lambda: chartagger.evaluate(
            uthmani, system=simple
        ),
    }
    columns = ["Job", "Calls", "Same results", "Job, ms", "Ours, ms", "rapidfuzz, ms", "Saved, %"]
    rows = [_distance_row(name, job) for name, job in jobs.items()]
    publish("library distances", columns, rows, models=["msa"])


def _statements(definitions: Sequence[Any]) -> int:
    """The statements of some functions and classes, not counting docstrings."""
    trees = (ast.parse(inspect.getsource(definition)) for definition in definitions)
    return sum(
        isinstance(node, ast.stmt)
        and not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        for tree in trees
        for node in ast.walk(tree)
    )


def measure_pools() -> None:
    names = list(worker_pools.POOLS)
    answers = [worker_pools.promises(name) for name in names]
    rows = [[promise, *(answer[promise] for answer in answers)] for promise in answers[0]]
    seconds = [min(worker_pools.start_up_seconds(name) for _ in range(_REPEATS)) for name in names]
    rows.append(["CPU time to start two workers, ms", *(f"{1000 * cpu:.0f}" for cpu in seconds)])
    ours = _statements([pool._Worker, pool.Pool, pool.serve])
    rows.append(["Statements that we keep", str(ours), "-", str(_statements(worker_pools.WRAPPER))])
    publish("library pools", ["", *names], rows, models=[])


def main() -> None:
    measure_weights()
    measure_encodings()
    measure_distances()
    measure_pools()


if __name__ == "__main__":
    main()
