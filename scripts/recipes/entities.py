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
from scripts.recipes.relabelling import left_open

_HEAD = "entities."
# Inside a person's name these keep their class, as they do in the treebank.
_KINSHIP = frozenset(("بن", "ابن", "بنت", "أبو", "أبي", "أبا", "ابو", "ابي", "أم", "ام", "آل"))
_FROM_GAZETTEER = 0.15
_DROPOUT = 0.1
_LEARNING_RATE = 4e-3
_BATCH_TOKENS = 1500


def examples(sentences: Sequence[Sentence], shapes: ShapeRules) -> list[Example]:
    """For tagged sentences with entities. They teach a tag only where it tells a name from a word.

    So the tags learn from the entities: no word of a person's name is a verb.
    """
    names = [dict(_as_names(sentence)) for sentence in sentences]
    forms = {parts[-1].form for found in names for parts in found.values()}
    results = []
    for sentence, found in zip(sentences, names, strict=True):
        spans = sentence.entity_spans or ()
        inside = {n for span in spans for n in range(span.first_token, span.last_token + 1)}
        words = []
        for place, token in enumerate(sentence.tokens):
            is_namesake = token.parts[-1].form in forms and token.parts[-1].tag != NAME
            usual = token.parts if is_namesake and place not in inside else left_open(token)
            words.append((token.text, found.get(place, usual)))
        for example in to_examples([Sentence.from_parts(words)], shapes):
            results.append(example._replace(entities=annotate_entities(sentence, shapes, TYPES)))
    return results


def _as_names(sentence: Sentence) -> Iterator[tuple[int, Parts]]:
    """The words of people's names, and places of one word, where their cuts are beyond doubt."""
    for span in sentence.entity_spans or ():
        places = range(span.first_token, span.last_token + 1)
        for place in (
            places if span.type == PERSON or (span.type, len(places)) == ("LOC", 1) else ()
        ):
            token = sentence.tokens[place]
            if token.parts[-1].form in _KINSHIP or len(token.text) < 2 or not is_plain(token.text):
                continue
            if token.parts[-1].tag == NAME and place == places[0]:
                yield place, token.parts
            elif len(token.parts) == 1 or (place > places[0] and token.text[0] != "و"):
                yield place, (left_open(token)[0]._replace(tag=NAME),)


def swapped(tagged: Sequence[Sentence], tokens: int, seed: int) -> list[Sentence]:
    """Untagged sentences in which each entity has given way to another of its type."""
    rng, names = random.Random(seed), defaultdict[str, set[tuple[str, ...]]](set)
    usable = [s for s in tagged if s.entity_spans and all(x.type in TYPES for x in s.entity_spans)]
    for sentence in usable:
        for first, _, last, _, kind, *_ in sentence.entity_spans or ():
            if len(sentence.tokens[first].parts) == 1:
                names[kind].add(tuple(token.text for token in sentence.tokens[first : last + 1]))
    listed = {kind: sorted(found) for kind, found in names.items()}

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
    """The head that trained with the encoder, fitted again to the tags that the model now gives.

    Each text comes with the passes that an epoch makes over it.
    """
    weights = model_of(joint).weights
    head_weights = {n.removeprefix(_HEAD): w for n, w in weights.items() if n.startswith(_HEAD)}
    bundle = with_weights(joint, {n: w for n, w in weights.items() if not n.startswith(_HEAD)})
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
        score=lambda found: train_entities.f1(EntityHead(TYPES, found), held_out),
    )
    return train_entities.with_head(
        bundle, TYPES, train_entities.calibrated(TYPES, fitted, held_out)
    )
