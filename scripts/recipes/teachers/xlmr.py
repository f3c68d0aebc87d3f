"""XLM-R's reading of each word in its sentence: the extra input of a large teacher.

The encoder stays frozen. Fine-tuning it costs three times as much for each pass, and needs several
passes where this needs one.
"""

from __future__ import annotations

import functools
import hashlib
import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from chartagger.errors import import_extra
from chartagger.files import write_atomically, write_text
from chartagger.progress import track

# [words, width]: XLM-R's state for each word of a sentence.
States = NDArray[np.float16]


class Encoder(NamedTuple):
    """The bottom `layers` of a model, of which the last `averaged_layers` are averaged."""

    name: str
    width: int
    layers: int
    averaged_layers: int


BASE = Encoder("xlm-roberta-base", width=768, layers=8, averaged_layers=3)
LARGE = Encoder("xlm-roberta-large", width=1024, layers=16, averaged_layers=5)

# This many words, of at most _PIECES_OF_A_WORD pieces each, fit the encoder's 512 positions.
MAX_WORDS = 120
_PIECES_OF_A_WORD = 4
_PIECES_AT_ONCE = 1000
_SENTENCES_IN_A_FILE = 1000


def stretches(sentences: Iterable[Sequence[str]]) -> Iterator[tuple[int, slice]]:
    """Split long sentences evenly. Yield each stretch's sentence index and its slice of words."""
    for index, words in enumerate(sentences):
        size = -(-len(words) // -(-len(words) // MAX_WORDS))
        yield from ((index, slice(at, at + size)) for at in range(0, len(words), size))


def states(sentences: Sequence[Sequence[str]], encoder: Encoder, folder: Path) -> list[States]:
    """Return [words, width] for each sentence. The states are cached in `folder`."""
    kept: dict[tuple[str, ...], States] = {}
    for index in sorted(folder.glob(f"{encoder.name}-*.json")):
        kept |= _read(index)
    missing = [words for words in dict.fromkeys(map(tuple, sentences)) if words not in kept]
    starts = range(0, len(missing), _SENTENCES_IN_A_FILE)
    for first in track(starts, "encoding", unit="files", total=len(starts)):
        group = [list(words) for words in missing[first : first + _SENTENCES_IN_A_FILE]]
        digest = hashlib.sha256(repr(group).encode()).hexdigest()[:16]
        index = folder / f"{encoder.name}-{digest}.json"
        with write_atomically(index.with_suffix(".npy")) as stream:
            np.save(stream, np.concatenate(_encode(group, encoder)))
        # Last, so that an index never names states that are missing.
        write_text(index, [json.dumps(group)])
        kept |= _read(index)
    return [kept[tuple(words)] for words in sentences]


@functools.cache
def _read(index: Path) -> dict[tuple[str, ...], States]:
    """Map the words of each sentence in a cached file to its [words, width] states."""
    group = json.loads(index.read_bytes())
    rows = np.asarray(np.load(index.with_suffix(".npy"), mmap_mode="r"))
    ends = np.cumsum([len(words) for words in group])
    return dict(zip(map(tuple, group), np.split(rows, ends[:-1]), strict=True))


@functools.cache
def _load(encoder: Encoder) -> tuple[Any, Any]:
    transformers = import_extra("transformers", extra="teacher", purpose="the large teacher")
    transformers.logging.set_verbosity_error()  # it would list the layers that are left out
    transformers.logging.disable_progress_bar()
    name = f"FacebookAI/{encoder.name}"
    model = transformers.AutoModel.from_pretrained(
        name, num_hidden_layers=encoder.layers, add_pooling_layer=False, use_safetensors=True
    )
    # Twice as quick where the processor has instructions for it, and far slower elsewhere.
    if torch.cpu._is_avx512_bf16_supported():
        model = model.to(torch.bfloat16)
    return transformers.AutoTokenizer.from_pretrained(name), model.eval()


@functools.cache
def _pieces(word: str, encoder: Encoder) -> list[int]:
    tokenizer = _load(encoder)[0]
    pieces = tokenizer.encode(word, add_special_tokens=False) or [tokenizer.unk_token_id]
    # Clitics stand at both ends of a word, so a long one loses its middle.
    return [*pieces[:-1][: _PIECES_OF_A_WORD - 1], pieces[-1]]


def _encode(sentences: list[list[str]], encoder: Encoder) -> list[States]:
    """Return [words, width] for each sentence, encoding those of like length together."""
    sizes = [sum(len(_pieces(word, encoder)) for word in words) for words in sentences]
    waiting = sorted(range(len(sentences)), key=sizes.__getitem__, reverse=True)
    encoded: dict[int, States] = {}
    while waiting:
        count = max(1, _PIECES_AT_ONCE // sizes[waiting[0]])
        batch, waiting = waiting[:count], waiting[count:]
        batch_states = _encode_batch([sentences[index] for index in batch], encoder)
        encoded.update(zip(batch, batch_states, strict=True))
    return [encoded[index] for index in range(len(sentences))]


def _encode_batch(sentences: list[list[str]], encoder: Encoder) -> list[States]:
    """Return [words, width] for each sentence: the mean of the states of each word's pieces."""
    tokenizer, model = _load(encoder)
    bags = [[_pieces(word, encoder) for word in words] for words in sentences]
    rows = [
        [tokenizer.cls_token_id, *itertools.chain(*sentence), tokenizer.sep_token_id]
        for sentence in bags
    ]
    pad = tokenizer.pad_token_id
    ids = torch.nn.utils.rnn.pad_sequence(list(map(torch.tensor, rows)), True, pad)
    with torch.inference_mode():
        layers = model(ids, attention_mask=ids != pad, output_hidden_states=True).hidden_states
    pieces = torch.stack(layers[-encoder.averaged_layers :]).float().mean(dim=0).numpy()
    means = []
    for row, sentence in zip(pieces, bags, strict=True):
        counts = np.array([len(bag) for bag in sentence])
        sums = np.add.reduceat(row[1 : 1 + counts.sum()], np.cumsum(counts) - counts)
        means.append((sums / counts[:, None]).astype(np.float16))
    return means
