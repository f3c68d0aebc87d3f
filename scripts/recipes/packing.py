"""Writing a shipped model, which names the tables that it shares in place of holding copies."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from chartagger import modelfile
from chartagger.arrays import Arrays, nest, unnest
from chartagger.models.bundle import Bundle
from chartagger.shipped_files import DICTIONARY
from scripts.recipes.hashing import digest

_VECTORS, _EVIDENCE = "model/inputs/vectors", "model/inputs/evidence"


def ship(bundle: Bundle, path: Path) -> None:
    """Save a model without its word vectors and without its copy of the dictionary's index.

    The vectors go in a file beside it, which is named after their content. The model then takes its
    evidence from whichever dictionary is shipped with it.
    """
    header, arrays = bundle.store()
    vectors = unnest(_VECTORS, arrays)
    shared = {_VECTORS: [_vectors_file(vectors, path.parent), "vectors"]}
    if unnest(_EVIDENCE, arrays):
        shared[_EVIDENCE] = [DICTIONARY.name, "index"]
    kept = {name: array for name, array in arrays.items() if not name.startswith(tuple(shared))}
    modelfile.save(path, header | {"shared": shared}, kept)


def _vectors_file(vectors: Arrays, folder: Path) -> str:
    contents = {name: np.asarray(vectors[name]) for name in sorted(vectors)}
    path = folder / f"wikipedia-{digest(contents)[:6]}.vectors"
    if not path.exists():
        modelfile.save(path, {"kind": "vectors"}, nest("vectors", contents))
    return path.name
