"""Sentences with words that are sometimes names, such as حسن, swapped into each of their roles."""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from collections.abc import Sequence

from chartagger import Document, Sentence, Token
from scripts.recipes.conventions.treebank import NAME
from scripts.recipes.relabelling import of_pieces


def _role(word: str, tag: str) -> tuple[str, str]:
    """Return a key that words share if they can replace each other in a sentence.

    It has the tag, and any last ة or ا, which shows a gender or a case.
    """
    return tag, word[-1] if tag != NAME and word[-1] in "ةا" else ""


def _ambiguous(labelled: Document) -> Counter[tuple[str, str]]:
    """Weigh each word and tag by the rarer of the word's two uses: as a name, and otherwise."""
    tagged = Counter((token.text, token.tag) for token in labelled.tokens if len(token.parts) == 1)
    words = Counter(token.text for token in labelled.tokens)
    return Counter(
        {
            (word, tag): weight
            for (word, tag), count in tagged.items()
            if tag in (NAME, "NOUN", "ADJ") and not word.startswith("ال")
            if (weight := min(count, tagged[word, NAME], words[word] - tagged[word, NAME]))
        }
    )


def renamed(sentences: Sequence[Sentence], labelled: Document, count: int, seed: int) -> Document:
    """Make `count` sentences, each with an ambiguous word swapped into one of its places.

    The words come from `labelled`, which has them both as names and as nouns or adjectives.
    """
    places = defaultdict[tuple[str, str], list[tuple[Sequence[Token], int]]](list)
    for sentence in sentences:
        tags = ["", *("+".join(part.tag for part in token.parts) for token in sentence.tokens), ""]
        for index, token in enumerate(sentence.tokens):
            before, tag, after = tags[index : index + 3]
            # Only a name that stands alone, after no preposition or noun, is surely a person's.
            is_other_name = after == NAME or before.endswith((NAME, "ADP", "NOUN"))
            if not token.text.startswith("ال") and not (tag == NAME and is_other_name):
                places[_role(token.text, tag)].append((sentence.tokens, index))
    words = {pair: weight for pair, weight in _ambiguous(labelled).items() if places[_role(*pair)]}
    rng, results = random.Random(seed), []
    # In real text the ordinary use is the commoner.
    weights = [weight if tag == NAME else 2 * weight for (_, tag), weight in words.items()]
    for pair in rng.choices(list(words), weights, k=count) if words else ():
        tokens, place = rng.choice(places[_role(*pair)])
        swapped = [(token.text, token.parts) for token in tokens]
        swapped[place] = of_pieces(pair)
        results.append(Sentence.from_parts(swapped))
    return Document.from_sentences(results)
