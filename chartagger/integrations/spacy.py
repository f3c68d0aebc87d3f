"""A spaCy pipeline whose tokens are our segments: `nlp = chartagger.integrations.spacy.load()`."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast
from urllib.parse import unquote

import chartagger
from chartagger.api.tagger import Tagger, check_model, keywords_of
from chartagger.errors import ChartaggerError, import_extra
from chartagger.files import FilePath
from chartagger.integrations.spacy_docs import DocMaker, register_extensions
from chartagger.integrations.spacy_phrases import adapt_rulers

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.tokens import Doc
    from spacy.training import Example

__all__ = ["load"]

_TOKENIZER = "chartagger.Tokenizer.v1"


def load(
    model: Tagger | FilePath | None = None,
    *,
    entities: bool = True,
    names: FilePath | Mapping[str, str] | Iterable[str] | None = None,
    hashtags: bool = False,
    lexicon: FilePath | Iterable[str] | None = None,
    dictionary: FilePath | Iterable[str] | None = None,
    corrections: FilePath | Iterable[str] | None = None,
    vowels: bool = False,
) -> Language:
    """Make an Arabic spaCy pipeline whose tokens are a model's segments.

    The keywords are those of `chartagger.load`. They and your files are saved with the pipeline.

    Args:
        model: A tagger, a shipped model's name or a model file. The default is `msa`. A tagger
            keeps the keywords that it was loaded with, so pass no keywords with it.
        entities: Set `doc.ents`, if the model finds named entities.
        names: Your own names and their types.
        hashtags: Analyse the words inside hashtags, each as a token of its own.
        lexicon: Analyses in the inline format that the tagger must follow: a file, or its lines.
        dictionary: Your own entries for the dictionary: a file, or its lines.
        corrections: The model's `tsv` or `conllu` output as you have corrected it.
        vowels: Also set `token._.vowelled`.

    Returns:
        A pipeline that sets `pos_`, `tag_`, `norm_` (the form) and the sentence starts. If the
        model gives them, it also sets `lemma_`, `morph`, `_.root`, `_.gloss` and `_.headword`.

    Raises:
        ChartaggerError: spaCy is not installed, the model or one of your files cannot be loaded, or
            keywords are passed together with a tagger.
        TypeError: `model` is neither a tagger, a name nor a path.
    """
    spacy = import_extra("spacy", extra="spacy", purpose="the spaCy pipeline")
    check_model("model", model)
    keywords: dict[str, Any] = {
        "entities": bool(entities),
        "names": names,
        "hashtags": bool(hashtags),
        "lexicon": lexicon,
        "dictionary": dictionary,
        "corrections": corrections,
        "vowels": bool(vowels),
    }
    if isinstance(model, Tagger) and (extra := _without_defaults(keywords)):
        raise ChartaggerError(
            f"a tagger keeps the settings that it was loaded with: give {' and '.join(extra)} "
            "to chartagger.load, or give a model's name here"
        )
    tagger = model if isinstance(model, Tagger) else chartagger.load(model, **keywords)
    # The entry point registers this too, but only where the package is installed.
    spacy.registry.tokenizers.register(_TOKENIZER, func=make_tokenizer)
    name = None if model is None or isinstance(model, Tagger) else str(model)
    settings: dict[str, Any] = {"@tokenizers": _TOKENIZER, "model": name}
    for keyword, value in _without_defaults(keywords_of(tagger)).items():
        settings[keyword] = list(map(_for_config, value)) if isinstance(value, list) else value
    nlp: Any = spacy.blank("ar", config={"nlp": {"tokenizer": settings}})
    nlp.tokenizer.use(tagger)
    return cast("Language", nlp)


def _without_defaults(keywords: Mapping[str, Any]) -> dict[str, Any]:
    defaults = chartagger.load.__kwdefaults__ or {}
    return {name: value for name, value in keywords.items() if value is not defaults[name]}


def _for_config(line: str) -> str:
    """Escape a line as in a URL, since a spaCy config takes $ for the start of a variable."""
    return line.replace("%", "%25").replace("$", "%24")


def make_tokenizer(
    model: str | None = None,
    entities: bool = True,
    names: list[str] | None = None,
    hashtags: bool = False,
    lexicon: list[str] | None = None,
    dictionary: list[str] | None = None,
    corrections: list[str] | None = None,
    vowels: bool = False,
    morphology: bool = True,
    beam: int | None = None,
) -> Callable[[Any], Any]:
    """The factory that a spaCy config names.

    Its settings are the keywords of `chartagger.load`, with each file given as its lines.
    """
    files = {
        "names": names,
        "lexicon": lexicon,
        "dictionary": dictionary,
        "corrections": corrections,
    }
    keywords: dict[str, Any] = {
        "entities": entities,
        "hashtags": hashtags,
        "vowels": vowels,
        "morphology": morphology,
        "beam": beam,
        **{name: list(map(unquote, lines)) for name, lines in files.items() if lines is not None},
    }

    def create(nlp: Any) -> _Tokenizer:
        # Set here and not in a subclass, so that any config that names the tokenizer gets it.
        nlp.pipe = _BatchedPipe(nlp)
        register_extensions()
        return _Tokenizer(nlp, model, keywords)

    return create


class _Tokenizer:
    """A spaCy tokenizer that also tags, since the model chooses cuts and tags together."""

    # The keywords of `chartagger.load`. A pipeline that an earlier release pickled has none.
    _keywords: Mapping[str, Any] = MappingProxyType({})

    def __init__(self, nlp: Language, model: str | None, keywords: Mapping[str, Any]) -> None:
        self.vocab = nlp.vocab
        self._nlp = nlp
        self._model = model
        self._keywords = keywords
        # The model is loaded on first use, since a saved pipeline brings a copy and the named file
        # may be gone.
        self._loaded: chartagger.Tagger | None = None

    @property
    def _tagger(self) -> chartagger.Tagger:
        self._loaded = self._loaded or chartagger.load(self._model, **self._keywords)
        return self._loaded

    def use(self, tagger: Tagger) -> None:
        """Take a tagger that has the tokenizer's keywords, in place of loading the named model."""
        self._loaded = tagger

    def __call__(self, text: str) -> Doc:
        return DocMaker(self.vocab, self._left_to_components())(self._tagger.tag(text))

    def pipe(
        self, texts: Iterable[str], batch_size: int = 1000, disable: Collection[str] = ()
    ) -> Iterator[Doc]:
        """As spaCy's `Tokenizer.pipe`. `disable` names the components that will not be run."""
        documents = self._tagger.pipe(texts)
        while batch := list(itertools.islice(documents, batch_size)):
            yield from list(map(DocMaker(self.vocab, self._left_to_components(disable)), batch))

    def _left_to_components(self, disable: Collection[str] = ()) -> set[str]:
        """The attributes to leave unset, for later components that never overwrite a value."""
        left_unset: set[str] = set()
        for name, component in self._nlp.pipeline:
            settings = getattr(component, "cfg", None)
            in_settings = settings.get("overwrite") if isinstance(settings, dict) else None
            overwrites = getattr(component, "overwrite", in_settings)
            assigns = () if name in disable else self._nlp.get_pipe_meta(name).assigns
            if overwrites is False:
                left_unset.update(assigns)
            elif "doc.ents" in assigns and not overwrites:
                left_unset.add("doc.ents")  # spaCy's recogniser keeps the entities that it is given
        return left_unset

    def score(self, examples: Iterable[Example], **_: object) -> dict[str, Any]:
        """`nlp.evaluate`'s scores for all that is set here, under spaCy's usual names."""
        from spacy.scorer import Scorer

        examples = list(examples)
        scores = Scorer.score_tokenization(examples)
        for attribute in ("tag", "pos", "lemma"):
            scores |= Scorer.score_token_attr(examples, attribute)
        scores |= Scorer.score_token_attr(examples, "morph", getter=_morph_key)
        scores |= Scorer.score_spans(
            examples, "sents", has_annotation=lambda doc: doc.has_annotation("SENT_START")
        )
        del scores["sents_per_type"]
        if any(example.predicted.has_annotation("ENT_IOB") for example in examples):
            scores |= Scorer.score_spans(
                examples, "ents", has_annotation=lambda doc: doc.has_annotation("ENT_IOB")
            )
        return scores

    def to_disk(self, path: FilePath, **_: object) -> None:
        self._tagger.save(path)

    def from_disk(self, path: FilePath, **_: object) -> _Tokenizer:
        self._loaded = chartagger.load(Path(path), **self._keywords)
        return self

    def to_bytes(self, **_: object) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            self.to_disk(path := Path(folder) / "model")
            return path.read_bytes()

    def from_bytes(self, data: bytes, **_: object) -> _Tokenizer:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "model").write_bytes(data)
            return self.from_disk(path)


def _morph_key(token: Any, _: str) -> Any:
    return token.morph.key


class _BatchedPipe:
    """Stands in for `nlp.pipe`, since spaCy's own calls the tokenizer for one text at a time."""

    def __init__(self, nlp: Language) -> None:
        self._nlp = nlp

    def __call__(self, texts: Iterable[Any], **options: Any) -> Iterator[Any]:
        nlp = self._nlp
        if isinstance(nlp.tokenizer, _Tokenizer):
            adapt_rulers(nlp)  # a ruler pipes its phrases just before it stores them
            texts = self._with_docs(texts, nlp.tokenizer, options)
            if not nlp.pipe_names:
                options["n_process"] = 1  # nothing is left for other processes to do
        piped: Iterator[Any] = type(nlp).pipe(nlp, texts, **options)
        return piped

    def _with_docs(
        self, inputs: Iterable[Any], tokenizer: _Tokenizer, options: dict[str, Any]
    ) -> Iterator[Any]:
        """Tag the texts in batches, and yield a `Doc` in the place of each."""

        def is_text(text: object) -> bool:
            """Whether to tag this input. Anything else is left for spaCy to take or refuse."""
            return isinstance(text, str) and len(text) <= self._nlp.max_length

        paired = options.get("as_tuples")
        pairs = iter(inputs) if paired else ((text, None) for text in inputs)
        size = options.get("batch_size") or self._nlp.batch_size
        while batch := list(itertools.islice(pairs, size)):
            texts = [text for text, _ in batch if is_text(text)]
            docs = tokenizer.pipe(texts, disable=options.get("disable", ()))
            for text, context in batch:
                doc = next(docs) if is_text(text) else text
                yield (doc, context) if paired else doc
