"""Time the other long jobs as whole processes on one core, and rewrite their table."""

from __future__ import annotations

import itertools
import tempfile
from pathlib import Path
from typing import Any

import chartagger
from chartagger import Document
from scripts import corpora
from scripts.benchmarks.speed import count_tokens, measure, paragraphs
from scripts.docs.tables import publish

_SIZES = (100_000, 1_000_000)


def main() -> None:
    rows = []

    def add(job: str, *arguments: Any, text: Path | None = None) -> None:
        run = measure(["-m", "chartagger", *arguments])
        rows.append(
            [job, run.seconds, text and int(count_tokens(text) / run.seconds), run.megabytes]
        )

    with tempfile.TemporaryDirectory() as scratch:
        folder, treebank = Path(scratch), corpora.path("padt/train.conllu")
        few = Document.from_sentences(corpora.padt("train").sentences[:1500])
        chartagger.write(few, folder / "few")
        texts = {size: folder / f"{size}.txt" for size in _SIZES}
        for size, path in texts.items():
            path.write_text("".join(paragraphs(size)), encoding="utf-8")
        small = texts[_SIZES[0]]
        add(
            "train maxent, 1,500 sentences",
            "train",
            folder / "few",
            "--kind",
            "maxent",
            "-o",
            folder / "m",
        )
        for kind in ("maxent", "hmm"):
            add(f"train {kind}, PADT", "train", treebank, "--kind", kind, "-o", folder / kind)
            add(
                f"tag 100,000 words, {kind}",
                "tag",
                small,
                "--model",
                folder / kind,
                "-o",
                folder / f"{kind}.out",
                text=small,
            )
        for size, path in texts.items():
            add(
                f"adapt the HMM once, {size:,} words",
                "adapt",
                folder / "hmm",
                path,
                "-o",
                folder / "new",
                text=path,
            )
        for copies in (1, 10):
            outputs = [folder / f"{kind}-{copies}" for kind in ("maxent", "hmm")]
            for kind, output in zip(("maxent", "hmm"), outputs, strict=True):
                output.write_bytes((folder / f"{kind}.out").read_bytes() * copies)
            add(f"align those two outputs, {copies} × 100,000 words", "align", *outputs)
        words = (word for line in paragraphs(_SIZES[1]) for word in line.split())
        (line := folder / "line").write_text(
            " ".join(filter(str.isalpha, itertools.islice(words, _SIZES[1]))), encoding="utf-8"
        )
        add("tag one line of 9 MB without punctuation", "tag", line, "--lines", text=line)
    publish("commands", ["job", "seconds", "tokens/s", "MB"], rows, models=["msa"])


if __name__ == "__main__":
    main()
