import bz2
import gzip
import lzma
import os

import pytest

from chartagger import ChartaggerError
from chartagger.files import read_chunks, refuse_overwriting, write_text


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression_is_known_by_content_and_damage_is_named(file, module):
    packed = module.compress("نص".encode() * 1000)
    assert b"".join(read_chunks(file(packed))) == "نص".encode() * 1000
    for damaged in (packed[:-10], packed[:14] + bytes(len(packed) - 14)):
        with pytest.raises(ChartaggerError, match=r"input\.txt: the compressed data is damaged"):
            list(read_chunks(file(damaged)))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(file, tmp_path):
    def failing():
        yield "new"
        raise KeyboardInterrupt

    path = file("old")
    with pytest.raises(KeyboardInterrupt):
        write_text(path, failing())
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_output_is_compressed_by_its_suffix_and_survives_a_surrogate(tmp_path):
    write_text(tmp_path / "out.gz", ["أ\ud800ب"])
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()).decode() == "أ\ufffdب"


def test_an_input_is_known_under_another_name(file, tmp_path):
    os.symlink(file("text"), tmp_path / "link")
    with pytest.raises(ChartaggerError, match="also an input"):
        refuse_overwriting(tmp_path / "link", [tmp_path / "input.txt"])
