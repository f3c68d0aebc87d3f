import errno
import gc
import io
import os
import sys

import pyarrow.parquet as pq
import pytest

from chartagger import ChartaggerError, files
from chartagger.tables import ReadOptions
from chartagger.tables.opening import open_table, write_table


def copy(source, target):
    with open_table(source, ReadOptions("text")) as table:
        write_table(target, table, ["copy"], ((row, [row.text]) for row in table.rows))
    return target


@pytest.mark.parametrize(
    ("source", "target"),
    [("csv", "xlsx"), ("xlsx", "xlsx"), ("csv", "parquet"), ("parquet", "parquet")],
)
def test_a_disk_that_fills_at_any_point(file, tmp_path, monkeypatch, source, target):
    path = copy(file("text\nكتب\nقرأ\n", "first.csv"), tmp_path / f"in.{source}")
    size = copy(path, tmp_path / f"whole.{target}").stat().st_size
    before = set(tmp_path.iterdir())

    class SmallFile(io.FileIO):
        def write(self, content):
            if self.tell() + len(content) > room:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return super().write(content)

    def small_open(name, mode):
        return (SmallFile if "x" in mode else open)(name, mode)

    unraisable = []
    monkeypatch.setattr(sys, "unraisablehook", unraisable.append)
    monkeypatch.setattr(files, "open", small_open, raising=False)
    for room in range(0, size, size // 25):
        with pytest.raises(ChartaggerError, match=r"cannot write .*No space left"):
            copy(path, tmp_path / f"out.{target}")
        assert set(tmp_path.iterdir()) == before, room
    gc.collect()
    assert not unraisable


def nested(depth):
    return "[" * depth + "]" * depth


def test_a_deep_value_is_written_to_parquet_as_text(file, tmp_path):
    path = file(f'{{"text": "كتب", "deep": {nested(600)}}}', "in.jsonl")
    assert pq.read_table(copy(path, tmp_path / "out.parquet"))["deep"][0].as_py() == nested(600)


@pytest.mark.parametrize("ending", ["csv", "jsonl", "xlsx", "parquet"])
def test_the_depth_at_which_python_gives_up_is_reported(file, tmp_path, ending):
    # Bisection ends at the least depth that fails, where a value may be read but not written.
    written, refused = 1, 200_000
    while refused - written > 1:
        depth = (written + refused) // 2
        path = file(f'{{"text": "كتب"}}\n{{"deep": {nested(depth)}}}', "in.jsonl")
        try:
            copy(path, tmp_path / f"out.{ending}")
            written = depth
        except ChartaggerError as error:
            assert "in.jsonl, line 2" in str(error)
            refused = depth
    assert written >= 600
