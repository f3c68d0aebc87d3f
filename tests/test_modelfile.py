import pickle
import struct
import zlib

import numpy as np
import pytest

import chartagger
from chartagger import modelfile
from chartagger.models.shipped import find_model


@pytest.fixture
def saved(trained, tmp_path):
    trained("frequent").save(tmp_path / "good.model")
    return (tmp_path / "good.model").read_bytes()


def test_arrays_and_header_come_back(tmp_path):
    arrays = {
        "odd": np.arange(3, dtype=np.uint8),
        "none": np.zeros((1, 0)),
        "big": np.eye(2, dtype=">f4"),
    }
    modelfile.save(tmp_path / "file", {"kind": "نوع"}, arrays)
    with modelfile.opened(tmp_path / "file") as (header, found):
        assert header == {"kind": "نوع"}
        assert {name: array.tolist() for name, array in found.items()} == {
            name: array.tolist() for name, array in arrays.items()
        }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data[:-20], "is truncated"),
        (lambda data: data[:5], "is truncated"),
        (lambda data: b"", "is not a chartagger model"),
        (lambda data: pickle.dumps({"a": 1}), "is not a chartagger model"),
        (lambda data: data[:12] + struct.pack("<I", 9) + data[16:], "newer format version 9"),
        (lambda data: data[:100] + bytes(50) + data[150:], "is damaged"),
        (lambda data: data[:32] + struct.pack("<Q", 1 << 40) + data[40:], "oversized"),
    ],
)
def test_a_bad_file_is_told_for_what_it_is(saved, file, change, message):
    with pytest.raises(chartagger.ChartaggerError, match=rf"bad\.model .*{message}"):
        chartagger.load(file(change(saved), "bad.model"))


def test_an_object_array_is_refused(file):
    text = b'{"arrays":{"a":["|O",[1]]}}'
    body = zlib.compress(text + bytes(8))
    preamble = b"\x89CHARTAGGER\n" + struct.pack("<IQQQ", 1, len(body), len(text), 8)
    with pytest.raises(chartagger.ChartaggerError, match="invalid type"):
        chartagger.load(file(preamble + body))


def rewritten(source, target, change):
    with modelfile.opened(source) as (header, arrays):
        change(header)
    modelfile.save(target, header, arrays)
    return target


@pytest.mark.parametrize(
    ("kind", "owner"),
    [
        ("frequent", lambda header: header),
        ("combination", lambda header: header["settings"]["members"][1]),
    ],
)
def test_an_unknown_stage_is_named(trained, tmp_path, kind, owner):
    trained(kind).save(path := tmp_path / "new.model")
    rewritten(path, path, lambda header: owner(header)["stages"].update(parse={}))
    with pytest.raises(chartagger.ChartaggerError, match=r"new\.model: .*stage 'parse'.*upgrade"):
        chartagger.load(path)


@pytest.mark.parametrize("stage", ["conventions", "forms"])
def test_a_model_never_runs_without_a_stage_that_it_needs(tmp_path, stage):
    path = rewritten(
        find_model("quran"), tmp_path / "m", lambda header: header["stages"].pop(stage)
    )
    with pytest.raises(chartagger.ChartaggerError, match=r"is damaged .*stage"):
        chartagger.load(path)
