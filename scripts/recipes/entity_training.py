"""How `msa` and `open` learn named entities: the text, and the last fitting of the head."""

from __future__ import annotations

import functools
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence

import torch

from chartagger import Document, Sentence
from chartagger.document import EntitySpan, Parts, host_index
from chartagger.models.bundle import Bundle
from chartagger.models.neural.entity_head import PERSON, EntityHead
from chartagger.models.shapes import ShapeRules
from chartagger.text.normalize import is_plain
from chartagger.training import train_entities
from chartagger.training.entity_examples import annotate_entities
from chartagger.training.examples import Example, to_examples
from chartagger.training.neural.torch_entity_head import Encoded, TorchEntityHead, fit_head
from chartagger.training.neural.trainer import Schedule
from chartagger.training.sampling import Source, draw
from scripts import named_entities
from scripts.named_entities import TYPES
from scripts.recipes.conventions.treebank import NAME
from scripts.recipes.networks import model_of, with_weights
from scripts.recipes.relabelling import without_analysis

_HEAD = "entities."
# Inside a person's name these keep their class, as they do in the treebank.
_KINSHIP = frozenset(("بن", "ابن", "بنت", "أبو", "أبي", "أبا", "ابو", "ابي", "أم", "ام", "آل"))
_FROM_GAZETTEER = 0.15
_DROPOUT = 0.1
_LEARNING_RATE = 4e-3
_BATCH_TOKENS = 1500


def examples(sentences: Sequence[Sentence], shapes: ShapeRules) -> list[Example]:
    """Make training examples from tagged sentences that have entities.

    A token keeps a tag only where that tells a name from an ordinary word of the same spelling. So
    the tagger also learns from the entities: no word of a person's name is a verb.
    """
    names = [dict(_as_names(sentence)) for sentence in sentences]
    forms = {parts[-1].form for by_place in names for parts in by_place.values()}
    results = []
    for sentence, name_parts in zip(sentences, names, strict=True):
        spans = sentence.entity_spans or ()
        inside = {place for span in spans for place in range(span.first_token, span.last_token + 1)}
        words = []
        for place, token in enumerate(sentence.tokens):
            is_namesake = token.parts[-1].form in forms and token.parts[-1].tag != NAME
            usual = token.parts if is_namesake and place not in inside else without_analysis(token)
            words.append((token.text, name_parts.get(place, usual)))
        for example in to_examples([Sentence.from_parts(words)], shapes):
            results.append(example._replace(entities=annotate_entities(sentence, shapes, TYPES)))
    return results


def _as_names(sentence: Sentence) -> Iterator[tuple[int, Parts]]:
    """Yield the place and the parts of each word of a person's name, and of each one-word place.

    A word is left out unless its cuts are beyond doubt.
    """
    for span in sentence.entity_spans or ():
        places = range(span.first_token, span.last_token + 1)
        if span.type != PERSON and (span.type, len(places)) != ("LOC", 1):
            continue
        for place in places:
            token = sentence.tokens[place]
            if token.parts[-1].form in _KINSHIP or len(token.text) < 2 or not is_plain(token.text):
                continue
            if token.parts[-1].tag == NAME and place == places[0]:
                yield place, token.parts
            elif len(token.parts) == 1 or (place > places[0] and token.text[0] != "و"):
                yield place, (without_analysis(token)[0]._replace(tag=NAME),)


def swapped(tagged: Sequence[Sentence], tokens: int, seed: int) -> list[Sentence]:
    """Make about `tokens` untagged tokens by replacing each entity with another of its type."""
    rng, names = random.Random(seed), defaultdict[str, set[tuple[str, ...]]](set)
    usable = [
        sentence
        for sentence in tagged
        if sentence.entity_spans and all(span.type in TYPES for span in sentence.entity_spans)
    ]
    for sentence in usable:
        for first, _, last, _, kind, *_ in sentence.entity_spans or ():
            if len(sentence.tokens[first].parts) == 1:
                names[kind].add(tuple(token.text for token in sentence.tokens[first : last + 1]))
    listed = {kind: sorted(of_kind) for kind, of_kind in names.items()}

    def another(kind: str) -> list[str]:
        words = list(rng.choice(listed[kind]))
        if kind == PERSON and rng.random() < _FROM_GAZETTEER:
            words = rng.choices(named_entities.gazetteer(), k=min(len(words), 2))
        return words

    results: list[Sentence] = []
    while tokens > 0 and usable:
        sentence = rng.choice(usable)
        old, words, spans, done = [token.text for token in sentence.tokens], [], [], 0
        for first, _, last, _, kind, *_ in sentence.entity_spans or ():
            parts = sentence.tokens[first].parts
            clitics = "".join(part.form for part in parts[: host_index(parts)])
            head, *rest = another(kind) if kind in listed else old[first : last + 1]
            head = head[1:] if clitics.endswith("ل") and head.startswith("ال") else head
            words += old[done:first]
            spans.append(EntitySpan(len(words), 0, len(words) + len(rest), 0, kind))
            words += [clitics * (kind in listed) + head, *rest]
            done = last + 1
        results.append(Sentence.from_parts((word, ()) for word in words + old[done:]))
        results[-1].entity_spans = spans
        tokens -= len(results[-1].tokens)
    return results


def with_fitted_head(
    joint: Bundle, texts: Sequence[tuple[Document, float]], dev: Document, epochs: int
) -> Bundle:
    """Fit the entity head again, on the frozen encoder and the tags that the model now gives.

    The head starts from the weights that it learned with the encoder. Each text comes with the
    number of passes that an epoch makes over it.
    """
    weights = model_of(joint).weights
    head_weights = {
        name.removeprefix(_HEAD): array for name, array in weights.items() if name.startswith(_HEAD)
    }
    others = {name: array for name, array in weights.items() if not name.startswith(_HEAD)}
    bundle = with_weights(joint, others)
    bundle = train_entities.with_head(bundle, TYPES, head_weights)

    def read(text: Document) -> list[Encoded]:
        return train_entities.encoded(bundle, train_entities.tagged(bundle, text.sentences), TYPES)

    sources, held_out = [Source(read(text), passes) for text, passes in texts], read(dev)
    torch.manual_seed(1)
    head = TorchEntityHead(held_out[0].states.shape[1], len(TYPES), _DROPOUT)
    train_entities.inherit(head, TYPES, bundle)
    fitted = fit_head(
        head,
        functools.partial(draw, sources, 1),
        Schedule(epochs, _LEARNING_RATE, 1),
        batch_tokens=_BATCH_TOKENS,
        score=lambda trained: train_entities.f1(EntityHead(TYPES, trained), held_out),
    )
    return train_entities.with_head(
        bundle, TYPES, train_entities.calibrated(TYPES, fitted, held_out)
    )
