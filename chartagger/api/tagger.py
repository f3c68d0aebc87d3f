"""The tagger that users hold."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from chartagger.caching import cached_property
from chartagger.checks import check_iterable, check_probability, check_whole_number
from chartagger.document import UNTAGGED, Document, Sentence
from chartagger.errors import ChartaggerError, wrong_type
from chartagger.files import FilePath
from chartagger.pipeline.loading import load_pipeline
from chartagger.pipeline.runner import Pipeline
from chartagger.search.term_finder import TermFinder
from chartagger.search.terms import Term
from chartagger.text.cutting import join_forms, place_forms
from chartagger.text.decoding import NamedLines, file_or_lines

if TYPE_CHECKING:
    from chartagger.pipeline.running_text import Diacritizer, Transliterator

_BATCH_CHARACTERS = 40_000
_BATCH_TEXTS = 500


class Tagger:
    """Cuts and tags text. It may be shared between threads and pickled. Get one from `load`."""

    def __init__(self, pipeline: Pipeline, files: Mapping[str, list[str]] | None = None) -> None:
        self._pipeline = pipeline
        # The lines of the user's files, by their keywords of `load`.
        self._files = dict(files or {})
        # One of each is made for each set of options, when it is first asked for.
        self._diacritizers: dict[tuple[bool, ...], Diacritizer] = {}
        self._transliterators: dict[str, Transliterator] = {}

    def __reduce__(self) -> tuple[type[Tagger], tuple[Pipeline, dict[str, list[str]]]]:
        return Tagger, (self._pipeline, self._files)

    def __repr__(self) -> str:
        return f"<Tagger: {self.kind}, {len(self.tags)} tags>"

    @property
    def kind(self) -> str:
        """The kind of model, such as `neural` or `hmm`."""
        return self._pipeline.bundle.kind

    @property
    def tags(self) -> tuple[str, ...]:
        """Every tag that the model can give."""
        return tuple(self._pipeline.bundle.tags)

    def tag(self, text: str, *, one_sentence: bool = False) -> Document:
        """Analyse a text.

        Args:
            text: Raw text, in any spelling.
            one_sentence: Treat the whole text as one sentence.

        Returns:
            The document, whose offsets index `text`.

        Raises:
            TypeError: `text` is not a `str`.
        """
        return _tag_batch(self._pipeline, one_sentence, [_checked(text, "tag")])[0]

    def pipe(
        self, texts: Iterable[str], *, workers: int = 1, one_sentence: bool = False
    ) -> Iterator[Document]:
        """Analyse many texts in batches, which is much quicker than one at a time.

        Args:
            texts: The texts. They are read lazily, a few batches ahead.
            workers: The number of processes that share the batches.
            one_sentence: Treat each text as one sentence.

        Returns:
            An iterator with a document for each text, in order.

        Raises:
            TypeError: `texts` is one string, or holds something other than a `str`; or `workers`
                is not a whole number.
            ChartaggerError: `workers` is below 1, or a worker process died.
        """
        from chartagger.pipeline.workers import map_in_order

        _refuse_string(texts, "pipe", "texts; for one text call tag(text)")
        check_iterable("texts", texts, "texts")
        if workers != 1:  # 1.0 is accepted too
            check_whole_number("workers", workers)
        if workers < 1:
            raise ChartaggerError(f"workers: expected at least 1, got {workers}")
        tag_batch = functools.partial(_tag_batch, self._pipeline, one_sentence)
        batches = map_in_order(tag_batch, _batches(texts), workers)
        return (document for batch in batches for document in batch)

    def tag_tokens(self, tokens: Iterable[str]) -> Sentence:
        """Analyse one sentence that is already split into tokens.

        Args:
            tokens: The words and marks, as written.

        Returns:
            The sentence, whose offsets index `" ".join(tokens)`.

        Raises:
            TypeError: `tokens` is one string, or holds something other than a `str`.
            ChartaggerError: A token is empty.
        """
        _refuse_string(tokens, "tag_tokens", "tokens; for raw text call tag(text)")
        check_iterable("tokens", tokens, "tokens")
        sentence = Sentence.from_parts((_non_empty(token, "tag_tokens"), ()) for token in tokens)
        self._pipeline.tag([sentence])
        return sentence

    def tag_segments(self, tokens: Iterable[Iterable[str]]) -> Sentence:
        """Tag one sentence that is already cut into segments. The cuts are kept.

        Args:
            tokens: For each token, the forms of its segments.

        Returns:
            The sentence. Each token is spelled from its forms.

        Raises:
            TypeError: A string stands where a list should, or a form is not a `str`.
            ChartaggerError: A token or a form is empty.
        """
        _refuse_string(tokens, "tag_segments", "tokens, each a list of forms")
        check_iterable("tokens", tokens, "tokens, each a list of forms")
        spelled = []
        for token in tokens:
            _refuse_string(token, "tag_segments", "forms for each token")
            check_iterable("tokens", token, "forms for each token")
            forms = tuple(_non_empty(form, "tag_segments") for form in token)
            text = _non_empty(join_forms(forms), "tag_segments")
            spelled.append((text, place_forms(text, forms, (UNTAGGED,) * len(forms))))
        sentence = Sentence.from_parts(spelled)
        self._pipeline.tag([sentence], given_cuts=True)
        return sentence

    def diacritize(
        self,
        text: str,
        endings: bool = True,
        *,
        pausal: bool = False,
        numbers: bool = False,
        min_confidence: float = 0.0,
    ) -> str:
        """Restore a text's vowels. Only diacritics are added, unless `numbers` is set.

        Args:
            text: Raw text. Any diacritics in it are kept, and guide the rest.
            endings: Also write the vowels of case and mood.
            pausal: Write the word before each stop as it is spoken.
            numbers: Spell out digits as vowelled words.
            min_confidence: A probability from 0 to 1. Vowels that are less likely than this to be
                right are left off, either from the whole word or from its ending alone.

        Returns:
            The same text with its diacritics.

        Raises:
            TypeError: `text` is not a `str`, or `min_confidence` is not a number.
            ChartaggerError: The model is not for Arabic, `pausal` is asked for without `endings`,
                or `min_confidence` is out of range.
        """
        from chartagger.pipeline.running_text import Diacritizer, rewrite_text

        if not isinstance(text, str):
            raise TypeError(f"diacritize expected a str, got {type(text).__name__}")
        check_probability("min_confidence", min_confidence)
        key = (endings, pausal, numbers, min_confidence > 0)
        if key not in self._diacritizers:
            self._diacritizers[key] = Diacritizer(
                self._pipeline, endings, pausal, numbers, min_confidence
            )
        return rewrite_text(self._diacritizers[key].with_min_confidence(min_confidence), text)

    def transliterate(self, text: str, scheme: str = "ala-lc") -> str:
        """Write a text's Arabic words in Latin letters, by way of their analysis.

        Args:
            text: Raw text, with or without vowels. Words in other scripts stay as they are.
            scheme: `ala-lc`, as in libraries; `din`, for DIN 31635; `simple`, for plain ASCII as in
                the press; or `ipa`, for the sounds of the text as it is read aloud.

        Returns:
            The text in that scheme, with its spaces and lines as they were.

        Raises:
            TypeError: `text` or `scheme` is not a `str`.
            ChartaggerError: The scheme is unknown, or the model is not for Arabic.
        """
        from chartagger.pipeline.running_text import Transliterator, rewrite_text

        if not isinstance(text, str):
            raise TypeError(f"transliterate expected a str, got {type(text).__name__}")
        if not isinstance(scheme, str):
            raise wrong_type("scheme", "a scheme's name", scheme)
        if scheme not in self._transliterators:
            self._transliterators[scheme] = Transliterator(self._pipeline, scheme)
        return rewrite_text(self._transliterators[scheme], text)

    def terms(
        self, text: str | Document, by: str = "lemma", content_only: bool = False
    ) -> list[Term]:
        """The terms to index a text under, for a search engine.

        Args:
            text: Raw text, or a document from `pipe`, which is quicker for many texts.
            by: `lemma`, `root` or `stem`. A word without a root gives its lemma.
            content_only: Leave out prepositions, pronouns and other function words.

        Returns:
            A term for each word, in order, with the word's offsets. Punctuation has none.

        Raises:
            TypeError: `text` is neither a `str` nor a `Document`.
            ChartaggerError: `by` is unknown, the document was tagged without morphology, or
                `content_only` is asked of a model with an unfamiliar tag set.
        """
        return self._term_finder.terms(text, by, content_only=content_only)

    def query_terms(
        self, text: str | Document, by: str = "lemma", content_only: bool = False
    ) -> list[set[str]]:
        """The terms to look for in an index that `terms` has filled.

        Args:
            text: A query, or its document from `pipe`.
            by: `lemma`, `root` or `stem`, as for the index.
            content_only: Leave out function words, as for the index.

        Returns:
            For each word, in order, the few terms that it may stand for. Any of them is a match.

        Raises:
            TypeError: `text` is neither a `str` nor a `Document`.
            ChartaggerError: As for `terms`.
        """
        return self._term_finder.query_terms(text, by, content_only=content_only)

    @cached_property
    def _term_finder(self) -> TermFinder:
        return TermFinder(self._pipeline)

    def explain(self, sentence: Sentence) -> list[str | None]:
        """Name the rule behind each tag.

        Args:
            sentence: A sentence that this tagger has tagged.

        Returns:
            For each segment, the name of the rule that gave its tag, or None.

        Raises:
            ChartaggerError: The model is not of the `rules` or `hybrid` kind.
            TypeError: `sentence` is not a `Sentence`.
        """
        if not isinstance(sentence, Sentence):
            raise wrong_type("sentence", "one of a document's sentences", sentence)
        return self._pipeline.explain(sentence)

    def save(self, path: FilePath) -> None:
        """Write the model file. The keywords of `load` are not stored.

        Args:
            path: The file to write. It is replaced only once the whole model is written.

        Raises:
            ChartaggerError: The file cannot be written.
        """
        self._pipeline.bundle.save(path)


def load(
    model: FilePath | None = None,
    *,
    beam: int | None = None,
    nbest: int = 0,
    lexicon: FilePath | Iterable[str] | None = None,
    dictionary: FilePath | Iterable[str] | None = None,
    morphology: bool = True,
    vowels: bool = False,
    entities: bool = True,
    names: FilePath | Mapping[str, str] | Iterable[str] | None = None,
    hashtags: bool = False,
    corrections: FilePath | Iterable[str] | None = None,
    scheme: str | None = None,
) -> Tagger:
    """Load a model.

    Args:
        model: A shipped model's name, or the path of a model file. The default is `msa`.
        beam: Decode with a beam of this width, in place of the model's default search.
        nbest: Give each token this many analyses in `token.nbest`.
        lexicon: Analyses in the inline format that the tagger must follow: a file, or its lines.
        dictionary: Your own entries for the dictionary: a file, or its lines.
        morphology: Give lemmas, roots and features. Without them tagging is quicker.
        vowels: Also give each token its diacritics, in `token.vowelled`.
        entities: Find named entities, if the model can. Without them tagging is quicker.
        names: Your own names, which are found as entities by any model: a mapping from each name to
            its type, a file with a name, a tab and a type on each line, or that file's lines.
        hashtags: Analyse the words inside hashtags, each as a token of its own.
        corrections: This model's `tsv` or `conllu` output, in which you have corrected some rows:
            a file, or its lines. The same words get those corrections in any text.
        scheme: Fill `token.transliterated` in this scheme, which is one that `Tagger.transliterate`
            takes. This also turns `vowels` on.

    Returns:
        The tagger.

    Raises:
        ChartaggerError: The model is missing, damaged or needs a newer chartagger; its kind has no
            `beam` or `nbest`; or the lexicon, dictionary, names or corrections have a malformed
            entry.
        TypeError: `model` is neither a name nor a path, `beam` or `nbest` is not a whole number, or
            `lexicon`, `dictionary`, `names` or `corrections` is neither a path nor lines of text.
    """
    if not isinstance(model, str | os.PathLike | None):
        raise wrong_type("model", "a model's name or path", model)
    for argument, value in (("beam", beam), ("nbest", nbest or None)):
        if value is not None:
            check_whole_number(argument, value)
    given = {"lexicon": lexicon, "dictionary": dictionary, "corrections": corrections}
    files = {
        name: NamedLines(*file_or_lines(source, name))
        for name, source in given.items()
        if source is not None
    }
    pipeline = load_pipeline(
        model,
        beam=beam,
        nbest=nbest,
        lexicon=files.get("lexicon"),
        dictionary=files.get("dictionary"),
        morphology=morphology,
        vowels=vowels,
        entities=entities,
        names=names,
        hashtags=hashtags,
        corrections=files.get("corrections"),
    )
    if scheme is not None:
        pipeline = pipeline.with_scheme(scheme, entities=entities)
    return Tagger(pipeline, {name: list(lines) for name, lines in files.items()})


def keywords_of(tagger: Tagger) -> dict[str, Any]:
    """What `load` needs beside the saved model to give the same analyses, as JSON values."""
    pipeline = tagger._pipeline
    search, names = pipeline.search, pipeline.names
    return {
        "beam": None if search.beam is None else int(search.beam),
        "morphology": bool(search.morphology),
        "vowels": bool(search.vowels),
        "entities": bool(search.entities),
        "hashtags": bool(pipeline.hashtags),
        "names": None if names is None else ["\t".join(name) for name in names],
        **tagger._files,
    }


def check_model(argument: str, model: object) -> None:
    if not isinstance(model, Tagger | str | os.PathLike | None):
        raise wrong_type(argument, "a tagger, or a model's name or path", model)


def as_pipeline(model: Tagger | FilePath | None) -> Pipeline:
    """The pipeline of a tagger, or of a model that is loaded by its name or path."""
    check_model("model", model)
    return model._pipeline if isinstance(model, Tagger) else load_pipeline(model)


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
    type_name = type(text).__name__
    advice = {
        "bytes": ": decode it first",
        "list": ": use pipe for texts, or tag_tokens for tokens",
    }
    raise TypeError(f"{method} expected a str, got {type_name}{advice.get(type_name, '')}")


def _non_empty(text: object, method: str) -> str:
    if not (checked := _checked(text, method)):
        raise ChartaggerError(f"{method} got an empty token or form: leave it out")
    return checked


def _refuse_string(items: object, method: str, expected: str) -> None:
    if isinstance(items, str | bytes):
        raise TypeError(
            f"{method} got one {type(items).__name__}, and expected a list of {expected}"
        )
