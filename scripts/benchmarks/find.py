"""Time `chartagger find` as whole processes, by their CPU time, and rewrite its table."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from scripts.benchmarks.speed import count_tokens, paragraphs
from scripts.docs.tables import publish

WORDS = 300_000
_RARE, _COMMON = "root=كتب,tag=VERB", "tag=VERB tag=NOUN"


def measure(*arguments: Any) -> tuple[float, int]:
    """The seconds of CPU and the megabytes of memory, by GNU time."""
    line = ["time", "-f", "%U %S %M", sys.executable, "-m", "chartagger", *map(str, arguments)]
    done = subprocess.run(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    user, system, kilobytes = done.stderr.split()[-3:]
    return float(user) + float(system), int(kilobytes) // 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=WORDS, help="how much of Wikipedia to use")
    words = parser.parse_args().words
    with tempfile.TemporaryDirectory() as scratch:
        text, tagged = Path(scratch, "text.txt"), Path(scratch, "tagged.conllu")
        text.write_text("".join(paragraphs(words)), encoding="utf-8")
        measure("tag", text, "--format", "conllu", "-o", tagged)
        jobs: dict[str, list[Any]] = {
            "`tag --format lemmas`": ["tag", text, "--format", "lemmas"],
            f"`find '{_COMMON}'`, raw text": ["find", _COMMON, text],
            f"`find '{_COMMON}'`, CoNLL-U": ["find", _COMMON, tagged],
            f"`find '{_RARE}'`, CoNLL-U": ["find", _RARE, tagged],
        }
        tokens, rows = count_tokens(text), []
        for name, arguments in jobs.items():
            seconds, megabytes = measure(*arguments)
            rows.append([name, seconds, int(tokens / seconds), megabytes])
    publish(
        "find-speed",
        [f"{tokens:,} tokens", "CPU seconds", "Tokens a second", "MB"],
        rows,
        models=["msa"],
    )


if __name__ == "__main__":
    main()
