"""From a user's text or document to its search terms, with the arguments checked."""

from __future__ import annotations

from chartagger.document import Document, Token
from chartagger.errors import ChartaggerError, wrong_type
from chartagger.pipeline.runner import Pipeline
from chartagger.pipeline.token_terms import check_content_tags
from chartagger.search.queries import QueryExpander
from chartagger.search.terms import Term, check_kind_of_term, index_terms


class TermFinder:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline.for_output(confidence=False, morphology=True)
        self._expander = QueryExpander(pipeline)

    def terms(self, text: str | Document, by: str, *, content_only: bool) -> list[Term]:
        return index_terms(self._tokens(text, by, content_only), by, content_only=content_only)

    def query_terms(self, text: str | Document, by: str, *, content_only: bool) -> list[set[str]]:
        tokens = self._tokens(text, by, content_only)
        return self._expander.terms(tokens, by, content_only=content_only)

    def _tokens(self, text: str | Document, by: str, content_only: bool) -> list[Token]:
        check_kind_of_term(by)
        if content_only:
            check_content_tags(self._pipeline.bundle.tags)
        if isinstance(text, str):
            (sentences,) = self._pipeline.tag_texts([(text, 0)], split=True)
            return Document(text, sentences).tokens
        if not isinstance(text, Document):
            raise wrong_type("text", "a str or a Document", text)
        tagged = (sentence for sentence in text.sentences if sentence.tagset and sentence.tokens)
        analyses = [part.morphology for sentence in tagged for part in sentence.tokens[0].parts]
        if analyses and not any(analyses):
            raise ChartaggerError(
                "this document was tagged without morphology, so it has no lemmas: give its text"
            )
        return text.tokens
