"""The one file format for models and learned tables. It holds JSON and numbers, never code."""

from __future__ import annotations

import contextlib
import functools
import json
import math
import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import nest, unnest
from chartagger.errors import ChartaggerError, missing_library
from chartagger.files import FilePath, write_atomically
from chartagger.migration import migrate
from chartagger.shipped_files import FOLDER

FORMAT_VERSION = 3
MAX_UNPACKED_BYTES = 1 << 30

_MAGIC = b"\x89CHARTAGGER\n"
# The magic bytes, the format version; the sizes of the compressed body, its JSON and its arrays.
_PREAMBLE = struct.Struct(f"<{len(_MAGIC)}sIQQQ")
_MAX_JSON_BYTES = 1 << 26
_DTYPES = ("|u1", "|i1", "<u2", "<i2", "<u4", "<i4", "<i8", "<f2", "<f4", "<f8")
_ALIGNMENT = 8
_PIECE_BYTES = 1 << 16
_ZLIB_HEADER = b"\x78\x9c"
# An array is stored compressed only if it shrinks to less than this share of its size.
_WORTH_PACKING = 0.7


def save(path: FilePath, header: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
    """Write `header`, which names the `kind`, and the arrays."""
    layout = {}
    blobs = []
    for name, array in arrays.items():
        little_endian = array.astype(array.dtype.newbyteorder("<"), copy=False)
        layout[name] = [little_endian.dtype.str, list(array.shape)]
        blobs.append(little_endian.tobytes() + bytes(-array.nbytes % _ALIGNMENT))
    text = json.dumps(header | {"arrays": layout}, separators=(",", ":")).encode()
    text += b" " * (-len(text) % _ALIGNMENT)
    size = sum(map(len, blobs))
    if len(text) > _MAX_JSON_BYTES or len(text) + size > MAX_UNPACKED_BYTES:
        raise ChartaggerError(f"cannot write {path}: the model is larger than the format allows")
    body = _compress([text, *blobs])
    with write_atomically(path) as stream:
        stream.write(_PREAMBLE.pack(_MAGIC, FORMAT_VERSION, len(body), len(text), size))
        stream.write(body)


def _compress(blobs: list[bytes]) -> bytes:
    """One zlib stream. Weights hardly shrink, and load much sooner when stored as they are."""

    def deflate(blob: bytes, level: int, ending: int = zlib.Z_FULL_FLUSH) -> bytes:
        deflater = zlib.compressobj(level, wbits=-zlib.MAX_WBITS)
        return deflater.compress(blob) + deflater.flush(ending)

    blocks, checksum = [_ZLIB_HEADER], 1
    for blob in blobs:
        packed = deflate(blob, 6)
        blocks.append(packed if len(packed) < _WORTH_PACKING * len(blob) else deflate(blob, 0))
        checksum = zlib.adler32(blob, checksum)
    return b"".join([*blocks, deflate(b"", 0, zlib.Z_FINISH), checksum.to_bytes(4, "big")])


@contextlib.contextmanager
def opened(path: FilePath) -> Iterator[tuple[dict[str, Any], dict[str, NDArray[Any]]]]:
    """The header and arrays, in today's layout. Any failure in using them is blamed on the file."""
    version, body, json_size, array_size = _read(path)
    try:
        data = _inflate(body, json_size + array_size)
        del body
        header = json.loads(data[:json_size].tobytes())
        arrays = {}
        offset = json_size
        for name, (dtype, shape) in header.pop("arrays").items():
            if dtype not in _DTYPES or min(shape, default=0) < 0:
                raise ValueError(f"the array {name!r} has an invalid type or shape")
            array = np.frombuffer(data, dtype, math.prod(shape), offset).reshape(shape)
            offset += array.nbytes + -array.nbytes % _ALIGNMENT
            arrays[name] = array
        for prefix, (name, source) in header.pop("shared", {}).items():
            arrays |= nest(prefix, unnest(source, shared(name)[1]))
        with np.errstate(all="ignore"):
            yield migrate(version, header, arrays)
    except ChartaggerError as error:
        raise ChartaggerError(f"{path}: {error}") from error
    except ImportError as error:
        raise missing_library(error.name or "a library", f"reading {path}") from error
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0][:120]
        raise ChartaggerError(f"{path} is damaged ({cause}): copy or train it again") from error


@functools.cache
def shared(name: str) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """The header and arrays of a table that comes with the package, read only once.

    A shipped model's header names such tables under `shared`, in place of holding copies.
    """
    if Path(name).name != name or Path(name).suffix not in (".vectors", ".dictionary"):
        raise ValueError(f"{name!r} is not the name of a shared table")
    with opened(FOLDER / name) as contents:
        return contents


def _inflate(body: NDArray[np.uint8], size: int) -> NDArray[np.uint8]:
    """Decompress `body`, [compressed bytes], to an array of [size] bytes.

    Small pieces are copied straight into place, since fresh memory is most of what loading costs.
    """
    data, filled = np.empty(size, np.uint8), 0
    inflater = zlib.decompressobj()
    for start in range(0, len(body), _PIECE_BYTES):
        piece = inflater.decompress(body[start : start + _PIECE_BYTES].data, size - filled + 1)
        if inflater.unused_data or (filled := filled + len(piece)) > size:
            break
        data[filled - len(piece) : filled] = np.frombuffer(piece, np.uint8)
    if not inflater.eof or inflater.unused_data or filled != size:
        raise ValueError("its size is not the one that it states")
    data.flags.writeable = False
    return data


def is_model_file(path: FilePath) -> bool:
    # Only a regular file can be looked into without using up its first bytes.
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as stream:
        return stream.read(len(_MAGIC)) == _MAGIC


def _read(path: FilePath) -> tuple[int, NDArray[np.uint8], int, int]:
    """The format version, the body as [compressed bytes], and the sizes of its JSON and arrays."""
    try:
        with open(path, "rb") as stream:
            preamble = stream.read(_PREAMBLE.size)
            if not preamble or not _MAGIC.startswith(preamble[: len(_MAGIC)]):
                raise ChartaggerError(f"{path} is not a chartagger model: check the path")
            truncated = ChartaggerError(f"{path} is truncated: copy or train it again")
            if len(preamble) < _PREAMBLE.size:
                raise truncated
            _, version, body_size, json_size, array_size = _PREAMBLE.unpack(preamble)
            if version > FORMAT_VERSION:
                raise ChartaggerError(
                    f"{path} has the newer format version {version}, and this chartagger reads "
                    f"up to {FORMAT_VERSION}: upgrade chartagger"
                )
            largest = max(body_size, json_size + array_size)
            if largest > MAX_UNPACKED_BYTES or json_size > _MAX_JSON_BYTES:
                raise ChartaggerError(f"{path} is damaged or oversized: a model is at most 1 GiB")
            if os.fstat(stream.fileno()).st_size < _PREAMBLE.size + body_size:
                raise truncated
            return version, np.fromfile(stream, np.uint8, body_size), json_size, array_size
    except OSError as error:
        raise ChartaggerError(f"cannot read {path}: {error.strerror}; check the path") from error
