"""The heaviest dependency tree with one root, by Chu, Liu and Edmonds."""

from __future__ import annotations

from collections.abc import Mapping

# The weight of each (head, dependent) arc. Node 0 is the root.
Arcs = Mapping[tuple[int, int], float]


def best_tree(words: int, arcs: Arcs) -> list[int]:
    """Each word's head. Arcs that are not listed weigh 0, and listed ones must not weigh less."""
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
    # Each contracted cycle: its node, and its members' own arcs and the words inside them.
    cycles: list[list[tuple[int, int, set[int]]]] = []
    inside = {word: {word} for word in nodes}
    while True:
        chosen = {
            node: max(arcs_in, key=lambda it: arcs_in[it][0]) for node, arcs_in in incoming.items()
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
                entry = (weight - arcs_in[chosen[node]][0], head, word)
                if source not in cycle and (source not in entering or entry > entering[source]):
                    entering[source] = entry
        for arcs_in in incoming.values():
            arcs_in[merged] = max(arcs_in.pop(node) for node in cycle)
        incoming[merged] = entering
    heads = {incoming[node][it][2]: incoming[node][it][1] for node, it in chosen.items()}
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
