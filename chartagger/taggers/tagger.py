"""The tagger that users hold."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Iterator

from chartagger.document import UNTAGGED, Document, Sentence
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.lexicon import read_lexicon
from chartagger.taggers.model import Search
from chartagger.taggers.pipeline import Pipeline
from chartagger.taggers.shipped import find_model
from chartagger.text.cutting import join_forms, place_forms

MAX_BEAM = 1000

_BATCH_CHARACTERS = 40_000
_BATCH_TEXTS = 500


class Tagger:
    """Cuts and tags text. It may be shared between threads and pickled. Get one from `load`."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline

    def __repr__(self) -> str:
        return f"<Tagger: {self.kind}, {len(self.tags)} tags>"

    @property
    def kind(self) -> str:
        return self._pipeline.bundle.kind

    @property
    def tags(self) -> tuple[str, ...]:
        return tuple(self._pipeline.bundle.model.tags)

    def tag(self, text: str, *, one_sentence: bool = False) -> Document:
        """Analyse a text. `one_sentence` turns sentence splitting off."""
        return _tag_batch(self._pipeline, one_sentence, [_checked(text, "tag")])[0]

    def pipe(
        self, texts: Iterable[str], *, workers: int = 1, one_sentence: bool = False
    ) -> Iterator[Document]:
        """Analyse many texts, lazily and in order, in batches shared among `workers` processes."""
        from chartagger.workers import map_in_order

        _refuse_string(texts, "pipe", "texts; for one text call tag(text)")
        if workers < 1:
            raise ChartaggerError(f"workers: expected at least 1, got {workers}")
        tag_batch = functools.partial(_tag_batch, self._pipeline, one_sentence)
        batches = map_in_order(tag_batch, _batches(texts), workers)
        return (document for batch in batches for document in batch)

    def tag_tokens(self, tokens: Iterable[str]) -> Sentence:
        """Analyse one sentence whose tokens are given. Offsets index `" ".join(tokens)`."""
        _refuse_string(tokens, "tag_tokens", "tokens; for raw text call tag(text)")
        sentence = Sentence.from_parts((_filled(token, "tag_tokens"), ()) for token in tokens)
        self._pipeline.tag([sentence])
        return sentence

    def tag_segments(self, tokens: Iterable[Iterable[str]]) -> Sentence:
        """Tag one sentence whose tokens are given as lists of forms. The cuts are kept."""
        _refuse_string(tokens, "tag_segments", "tokens, each a list of forms")
        spelled = []
        for token in tokens:
            _refuse_string(token, "tag_segments", "forms for each token")
            forms = tuple(_filled(form, "tag_segments") for form in token)
            text = _filled(join_forms(forms), "tag_segments")
            spelled.append((text, place_forms(text, forms, (UNTAGGED,) * len(forms))))
        sentence = Sentence.from_parts(spelled)
        self._pipeline.retag([sentence])
        return sentence

    def explain(self, sentence: Sentence) -> list[str | None]:
        """The rule behind each segment of a sentence that this tagger has tagged, or None.

        Only the rules and hybrid kinds have rules.
        """
        return self._pipeline.explain(sentence)

    def save(self, path: FilePath) -> None:
        """Write the model file. The `beam`, `nbest` and `lexicon` of `load` are not part of it."""
        self._pipeline.bundle.save(path)


def load(
    model: FilePath | None = None,
    *,
    beam: int | None = None,
    nbest: int = 0,
    lexicon: FilePath | Iterable[str] | None = None,
) -> Tagger:
    """Load the default model, a shipped model by name, or a model file.

    `beam` decodes with a beam of that width. `nbest` fills `token.nbest`. `lexicon` is a file, or
    a list, of analyses in the inline format that the tagger must follow.
    """
    bundle = Bundle.load(find_model(model))
    for name, value, least in (("beam", beam, 1), ("nbest", nbest or None, 1)):
        if value is not None and name not in bundle.model.supports:
            raise ChartaggerError(f"a {bundle.kind} model has no {name} setting: leave it out")
        if value is not None and not least <= value <= MAX_BEAM:
            raise ChartaggerError(f"{name}: expected {least} to {MAX_BEAM}, got {value}")
    entries = {} if lexicon is None else read_lexicon(lexicon, bundle.model.tags)
    return Tagger(Pipeline(bundle, Search(beam, nbest), entries))


def tagger_of(bundle: Bundle) -> Tagger:
    return Tagger(Pipeline(bundle, Search(), {}))


def pipeline_of(model: Tagger | FilePath | None) -> Pipeline:
    """The inner workings of a tagger, or of a model that is named, for the rest of the package."""
    return (model if isinstance(model, Tagger) else load(model))._pipeline


def _tag_batch(pipeline: Pipeline, one_sentence: bool, texts: list[str]) -> list[Document]:
    sentences = pipeline.tag_texts([(text, 0) for text in texts], split=not one_sentence)
    return list(map(Document, texts, sentences))


def _batches(texts: Iterable[str]) -> Iterator[list[str]]:
    remaining = iter(texts)
    while True:
        batch, size = [], 0
        for text in itertools.islice(remaining, _BATCH_TEXTS):
            batch.append(_checked(text, "pipe"))
            size += len(text)
            if size >= _BATCH_CHARACTERS:
                break
        if not batch:
            return
        yield batch


def _checked(text: object, method: str) -> str:
    if isinstance(text, str):
        return text
    found = type(text).__name__
    advice = {
        "bytes": ": decode it first",
        "list": ": use pipe for texts, or tag_tokens for tokens",
    }
    raise TypeError(f"{method} expected a str, got {found}{advice.get(found, '')}")


def _filled(text: object, method: str) -> str:
    if not (checked := _checked(text, method)):
        raise ChartaggerError(f"{method} got an empty token or form: leave it out")
    return checked


def _refuse_string(items: object, method: str, expected: str) -> None:
    if isinstance(items, str | bytes):
        raise TypeError(
            f"{method} got one {type(items).__name__}, and expected a list of {expected}"
        )
