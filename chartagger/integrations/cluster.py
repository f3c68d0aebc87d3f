"""`chartagger tag --scheduler`: files tagged on a Dask cluster, into a folder of parts.

Only this process reads and writes, so the workers need no shared disk. The parts, joined in the
order of their names, are what one process would have written.
"""

from __future__ import annotations

import hashlib
import itertools
import json
import os
import pickle
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from chartagger.errors import ChartaggerError, import_extra
from chartagger.files import FilePath, write_text
from chartagger.formats.base import Piece
from chartagger.integrations.dask import Parcel
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.workers import look_ahead
from chartagger.progress import notify, track
from chartagger.text.blocks import Block

PART_CHARACTERS = 500_000
_PARTS_AHEAD_FOR_EACH_THREAD = 3
_CONNECT_SECONDS = 15


def tag_files(
    tagger: BlockTagger,
    paths: Sequence[FilePath],
    folder: FilePath,
    scheduler: str,
    encoding: str | None,
) -> None:
    distributed = import_extra("distributed", extra="dask", purpose="--scheduler")
    parts = _Parts(Path(folder), tagger)
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise ChartaggerError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        # A task's result, unlike scattered data, is made again if its worker dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # the model is sent once
            parcel = client.submit(Parcel, pickle.dumps(tagger), pure=False)

        def started() -> Iterator[tuple[int, str, Any]]:
            blocks = (block for path in paths for block in tagger.blocks(path, encoding))
            for number, group in enumerate(_grouped(blocks), 1):
                digest = parts.digest(group)
                finished = parts.record(number, digest)
                yield (
                    number,
                    digest,
                    finished or client.submit(_tag_part, parcel, group, pure=False),
                )

        parts_ahead = _PARTS_AHEAD_FOR_EACH_THREAD * max(1, sum(client.nthreads().values()))
        for number, digest, record_or_future in track(
            look_ahead(started(), parts_ahead), "tagging", unit="parts"
        ):
            if isinstance(record_or_future, dict):
                parts.skip(record_or_future)
                continue
            try:
                piece = record_or_future.result()
            except Exception as error:
                cause = f"{type(error).__name__}: {error}".splitlines()[0]
                raise ChartaggerError(
                    f"part {number} failed on the cluster ({cause}); run the command again to go on"
                ) from error
            parts.write(number, digest, piece)
    parts.finish()


def _tag_part(parcel: Parcel, blocks: list[Block]) -> Piece:
    pieces = list(map(parcel.open(), blocks))
    sentences = [sentence for piece in pieces for sentence in piece.sentences]
    return Piece(sentences, {tag for piece in pieces for tag in piece.tags})


def _grouped(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    remaining = iter(blocks)
    for first in remaining:
        group, size = [first], len(first.text)
        while size < PART_CHARACTERS and (block := next(remaining, None)):
            group.append(block)
            size += len(block.text)
        yield group


class _Parts:
    """The output folder. Beside each part is a hidden record of what it was made from."""

    def __init__(self, folder: Path, tagger: BlockTagger) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ChartaggerError(f"cannot make the folder {folder}: {error.strerror}") from error
        self._folder, self._writer, self._suffix = folder, tagger.writer, tagger.format
        self._history = hashlib.sha256(tagger.fingerprint())
        self._sentences = self._written = self._skipped = 0
        self._tags: set[str] = set()

    def _path(self, number: int) -> Path:
        return self._folder / f"part-{number:07d}.{self._suffix}"

    def _record_path(self, number: int) -> Path:
        return self._folder / f".part-{number:07d}.json"

    def digest(self, blocks: list[Block]) -> str:
        """Add the blocks to a running hash of the settings and the text, and return it.

        The hash covers the earlier parts too, since a part's sentence numbers depend on them.
        """
        for block in blocks:
            self._history.update(
                f"{block.start} {len(block.text)} {block.text}".encode(errors="replace")
            )
        return self._history.hexdigest()

    def record(self, number: int, digest: str) -> dict[str, Any] | None:
        """The record of a part that an earlier run finished, or None if it must be made again."""
        try:
            record = json.loads(self._record_path(number).read_bytes())
            intact = (record["digest"], record["bytes"]) == (
                digest,
                os.path.getsize(self._path(number)),
            )
            return (
                {"sentences": int(record["sentences"]), "tags": set(record["tags"])}
                if intact
                else None
            )
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def skip(self, record: dict[str, Any]) -> None:
        self._sentences += record["sentences"]
        self._tags |= record["tags"]
        self._skipped += 1

    def write(self, number: int, digest: str, piece: Piece) -> None:
        header = self._writer.header if number == 1 else ""
        write_text(self._path(number), [header, self._writer.join(piece, self._sentences + 1)])
        size = os.path.getsize(self._path(number))
        record = {
            "digest": digest,
            "bytes": size,
            "sentences": len(piece.sentences),
            "tags": sorted(piece.tags),
        }
        write_text(self._record_path(number), [json.dumps(record)])
        self._sentences += len(piece.sentences)
        self._tags |= piece.tags
        self._written += 1

    def finish(self) -> None:
        count = self._written + self._skipped
        # Parts left by a run on longer input would be taken for the end of this one.
        for stale in itertools.takewhile(
            lambda number: self._path(number).exists(), itertools.count(count + 1)
        ):
            self._path(stale).unlink()
            self._record_path(stale).unlink(missing_ok=True)
        if ending := self._writer.header * (not count) + self._writer.ending(self._tags):
            write_text(self._path(count + 1), [ending])
        notify(
            f"{self._folder}: wrote {self._written} parts and kept {self._skipped} finished ones"
        )
