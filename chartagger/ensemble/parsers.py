"""Combining dependency parsers by the strategies of Alabbas and Ramsay (2014).

Where their votes make no tree, the algorithm of Chu, Liu and Edmonds finds the heaviest one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from chartagger.checks import check_iterable, check_optional_path
from chartagger.ensemble.combination import MOST_CONFIDENT, backoff_index
from chartagger.ensemble.voting import Precision, elect
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.files import FilePath
from chartagger.formats.trees import Arc, Tree, lines_with, read_trees, side_by_side

METHODS = ("pair", "vote", "unanimous", "confident")

# The weight of each (head, dependent) arc. Node 0 is the root.
Arcs = Mapping[tuple[int, int], float]


def learn_precisions(held_out: Sequence[Sequence[Tree]], gold: Sequence[Tree]) -> list[Precision]:
    """How often each parser's arc is right, by the relation that it proposes."""
    sentences = side_by_side([gold, *held_out])
    return [
        Precision.count(
            (arc[1], arc == gold_arc)
            for trees in sentences
            for gold_arc, arc in zip(trees[0].arcs, trees[parser].arcs, strict=True)
        )
        for parser in range(1, len(held_out) + 1)
    ]


def _choose(
    arcs: Sequence[Arc], method: str, backoff: int | None, precisions: Sequence[Precision]
) -> Arc:
    """One of the parsers' arcs for a word: that which they agree on, or else the most trusted."""
    agreeing = {"pair": arcs[:2], "vote": arcs, "unanimous": arcs, "confident": ()}[method]
    needed = len(arcs) if method == "unanimous" else 2
    votes = Counter(agreeing)

    def trust(parser: int) -> float:
        return precisions[parser](arcs[parser][1]) if backoff is None else parser == backoff

    agreed = {parser: arc for parser, arc in enumerate(arcs) if votes[arc] >= needed}
    return arcs[elect(agreed or dict(enumerate(arcs)), trust, majority=bool(agreed))]


def combine_trees(
    trees: Sequence[Tree], method: str, backoff: int | None, precisions: Sequence[Precision]
) -> list[Arc]:
    """The tree that keeps the most chosen arcs, and takes the parsers' other arcs for the rest."""
    words = len(trees[0].arcs)
    weights: Counter[tuple[int, int]] = Counter()
    relations: dict[tuple[int, int], str] = {}
    for word, arcs in enumerate(zip(*(tree.arcs for tree in trees), strict=True), 1):
        chosen = _choose(arcs, method, backoff, precisions)
        weights.update((head, word) for head, _ in arcs)
        weights[chosen[0], word] += words * len(trees)
        relations |= {(head, word): relation for head, relation in (*arcs[::-1], chosen)}
    heads = enumerate(best_tree(words, weights), 1)
    named = ((head, relations.get((head, word), "dep")) for word, head in heads)
    return [
        (head, "root" if not head else "dep" if name == "root" else name) for head, name in named
    ]


def combine_parses(
    parses: Iterable[FilePath],
    *,
    method: str = "vote",
    gold: FilePath | None = None,
    held_out: Iterable[FilePath] | None = None,
    backoff: int | str | None = None,
    encoding: str | None = None,
) -> str:
    """Make one dependency tree for each sentence from several parsers' trees.

    Args:
        parses: Two or more CoNLL-U files with the same words.
        method: `pair`, `vote`, `unanimous` or `confident`.
        gold: The right trees of some text, from which each parser's confidence is learned.
        held_out: Each parser's trees for the gold text. Not needed if `parses` begin with the gold
            text.
        backoff: The parser to follow when there is no agreement: its file's name, its number from
            1, or `confident`. The default is the last parser for `pair`, the first for `vote`, and
            otherwise `confident`.
        encoding: The encoding of the files. By default it is recognised.

    Returns:
        The CoNLL-U text of the first file, with the combined heads and relations.

    Raises:
        ChartaggerError: A file cannot be read, the words differ, or the method lacks `gold`.
        TypeError: `parses` is one string and not a list.
    """
    if isinstance(parses, str):
        raise TypeError("combine_parses got one str, and expected a list of files")
    check_iterable("parses", parses, "files")
    check_iterable("held_out", () if held_out is None else held_out, "files")
    check_optional_path("gold", gold)
    paths = list(parses)
    if method not in METHODS:
        raise unknown_name("method for parsers", method, METHODS)
    if len(paths) < 2:
        raise ChartaggerError(f"combining needs at least two parses, got {len(paths)}")
    default = {"pair": len(paths), "vote": 1}.get(method, MOST_CONFIDENT)
    fallback = backoff_index(default if backoff is None else backoff, [str(path) for path in paths])
    files = [read_trees(path, encoding) for path in paths]
    precisions = []
    if fallback is None:
        if gold is None:
            raise ChartaggerError("this way of combining learns from gold: give --gold FILE")
        gold_trees = read_trees(gold, encoding)
        held_out_trees = (
            [read_trees(path, encoding) for path in held_out]
            if held_out
            else [trees[: len(gold_trees)] for trees in files]
        )
        if len(held_out_trees) != len(paths):
            raise ChartaggerError(
                f"expected {len(paths)} held-out files, got {len(held_out_trees)}"
            )
        precisions = learn_precisions(held_out_trees, gold_trees)

    def lines() -> Iterator[str]:
        for trees in side_by_side(files):
            yield from lines_with(trees[0], combine_trees(trees, method, fallback, precisions))

    return "".join(lines())


def best_tree(words: int, arcs: Arcs) -> list[int]:
    """Each word's head in the heaviest tree that has one root.

    Arcs that are not listed weigh 0, and listed ones must not weigh less.
    """
    # Every arc from the root costs more than any tree can gain, so only one is used.
    root_cost = 1 + sum(arcs.values())
    nodes = range(1, words + 1)
    incoming = {
        word: {
            head: (arcs.get((head, word), 0.0) - root_cost * (head == 0), head, word)
            for head in range(words + 1)
            if head != word
        }
        for word in nodes
    }
    # For each member of each contracted cycle: its arc's head and dependent, and the words in it.
    cycles: list[list[tuple[int, int, set[int]]]] = []
    inside = {word: {word} for word in nodes}
    while True:
        chosen = {
            node: max(arcs_in, key=lambda source: arcs_in[source][0])
            for node, arcs_in in incoming.items()
        }
        cycle = _find_cycle(chosen)
        if not cycle:
            break
        merged = words + len(cycles) + 1
        cycles.append([(*incoming[node][chosen[node]][1:], inside[node]) for node in cycle])
        inside[merged] = set().union(*(inside[node] for node in cycle))
        entering: dict[int, tuple[float, int, int]] = {}
        for node in cycle:
            arcs_in = incoming.pop(node)
            for source, (weight, head, word) in arcs_in.items():
                arc = (weight - arcs_in[chosen[node]][0], head, word)
                if source not in cycle and (source not in entering or arc > entering[source]):
                    entering[source] = arc
        for arcs_in in incoming.values():
            arcs_in[merged] = max(arcs_in.pop(node) for node in cycle)
        incoming[merged] = entering
    heads = {
        incoming[node][source][2]: incoming[node][source][1] for node, source in chosen.items()
    }
    for members in reversed(cycles):
        # The member that an arc from outside has entered gives up its arc in the cycle.
        heads |= {word: head for head, word, held in members if held.isdisjoint(heads)}
    return [heads[word] for word in nodes]


def _find_cycle(heads: Mapping[int, int]) -> list[int]:
    rooted = {0}
    for node in heads:
        path: dict[int, None] = {}
        while node not in rooted and node not in path:
            path[node] = None
            node = heads[node]
        if node in path:
            return list(path)[list(path).index(node) :]
        rooted.update(path)
    return []
