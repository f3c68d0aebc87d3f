"""Bringing the contents of a file in an older format version to today's layout."""

from __future__ import annotations

from typing import Any

import numpy as np

from chartagger.arrays import Arrays
from chartagger.text.normalize import is_arabic

Header = dict[str, Any]

# Version 1 kept the Quran's conventions inside the network.
_MOVED_IN_2 = {
    "model/inputs/conventions/clues": "stages/conventions/features",
    "model/inputs/conventions/weights": "stages/conventions/weights",
    "model/inputs/conventions/bias": "stages/conventions/bias",
    "model/weights/from_convention.weight": "model/weights/from_sentence.weight",
}


def migrate(version: int, header: Header, arrays: Arrays) -> tuple[Header, Arrays]:
    """Update a file's header and arrays in place, and return them.

    Only a tagger needs this, and only its header has `tags`. Other tables keep their first layout.
    """
    if version < 2 and "tags" in header:
        _name_stages(header, arrays, "")
    if version < 3 and "tags" in header:
        _use_chooser(header, arrays, "")
    return header, arrays


def _name_stages(header: Header, arrays: Arrays, prefix: str) -> None:
    """Version 1 to 2: list the stages of a tagger, and of any taggers that it combines.

    The names of this tagger's arrays start with `prefix`.
    """
    for old, new in _MOVED_IN_2.items():
        if prefix + old in arrays:
            arrays[prefix + new] = arrays.pop(prefix + old)
    conventions = ["conventions"] * (f"{prefix}stages/conventions/bias" in arrays)
    header["stages"] = {name: {} for name in ("words", *conventions, "tags", "forms")}
    if is_arabic(arrays[f"{prefix}vocabulary"].tobytes().decode()):
        header["stages"]["analysis"] = {"dictionary": True}
    if header["kind"] == "combination":
        for number, member in enumerate(header["settings"]["members"]):
            _name_stages(member, arrays, f"{prefix}model/{number}/")


def _use_chooser(header: Header, arrays: Arrays, prefix: str) -> None:
    """Version 2 to 3: a feature network that came from a shipped model gives way to a chooser.

    The affix tries also gain their `groups`. `prefix` is as for `_name_stages`.
    """
    for side in ("prefixes", "suffixes"):
        trie = f"{prefix}model/inputs/evidence/{side}"
        if f"{trie}/costs" in arrays:
            arrays[f"{trie}/groups"] = np.arange(len(arrays[f"{trie}/costs"]), dtype=np.int32)
    analysis = header["stages"].get("analysis", {})
    # Such a network came from `msa`, `open` or `padt`, and a chooser now does its job.
    if analysis.pop("bound_by_spelling", False):
        del analysis["features"]
        for name in [name for name in arrays if name.startswith(f"{prefix}stages/analysis/")]:
            del arrays[name]
        analysis["lender"] = "open" if _comes_from_open(header["about"]) else "msa"
    if header["kind"] == "combination":
        for number, member in enumerate(header["settings"]["members"]):
            _use_chooser(member, arrays, f"{prefix}model/{number}/")


def _comes_from_open(about: Header | None) -> bool:
    """Whether a model is `open` or was fine-tuned from it. Only `open` had `"vowels": "open"`."""
    return bool(about and (about.get("vowels") == "open" or _comes_from_open(about.get("init"))))
