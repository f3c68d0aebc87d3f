"""Repeat the second half of Alabbas and Ramsay (2014): combine three parsers on PUD."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import chartagger
from chartagger.evaluation.attachment import attachment
from chartagger.evaluation.tagging_gold import folds
from chartagger.files import write_text
from chartagger.formats.trees import read_trees
from scripts import corpora
from scripts.docs.tables import WORK, publish

_SMALL = "iterations=5;hidden_layer=100;embedding_form=32;structured_interval=0"
_PARSERS = {
    "projective": f"transition_system=projective;transition_oracle=static;{_SMALL}",
    "swap": f"transition_system=swap;transition_oracle=static_lazy;{_SMALL}",
    "link2": f"transition_system=link2;transition_oracle=static;{_SMALL}",
}
_STRATEGIES: dict[str, tuple[tuple[int, ...], dict[str, Any]]] = {
    "projective and swap, else link2": ((0, 1, 2), {"method": "pair"}),
    "projective and link2, else swap": ((0, 2, 1), {"method": "pair"}),
    "swap and link2, else projective": ((1, 2, 0), {"method": "pair"}),
    "projective and swap, else the most confident": (
        (0, 1, 2),
        {"method": "pair", "backoff": "confident"},
    ),
    "any two, else the most confident": ((0, 1, 2), {"method": "vote", "backoff": "confident"}),
    "all three, else the most confident": ((0, 1, 2), {"method": "unanimous"}),
    "most confident": ((0, 1, 2), {"method": "confident"}),
}
_FOLDS = 5


def _parse_by_folds(sentences: list[str], options: str) -> list[str]:
    """Each sentence, with gold tags, as parsed by a UDPipe parser that was trained without it."""
    from ufal import udpipe as peer

    parsed = [""] * len(sentences)
    for train, test in folds(len(sentences), _FOLDS, 1):
        reader, training = peer.InputFormat.newConlluInputFormat(), peer.Sentences()
        reader.setText("".join(sentences[index] for index in train))
        while reader.nextSentence(sentence := peer.Sentence()):
            training.append(sentence)
        data = peer.Trainer.train(
            "morphodita_parsito", training, peer.Sentences(), "none", "none", options
        )
        (path := WORK / "parser.udpipe").write_bytes(data)
        model = peer.Model.load(str(path))
        pipeline = peer.Pipeline(
            model, "conllu", peer.Pipeline.NONE, peer.Pipeline.DEFAULT, "conllu"
        )
        for index in test:
            parsed[index] = pipeline.process(sentences[index])
    return parsed


def _sentences(path: Path) -> list[str]:
    return [block + "\n\n" for block in path.read_text(encoding="utf-8").strip().split("\n\n")]


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    gold = corpora.path("pud/dev.conllu")
    paths = [WORK / f"pud-{name}.conllu" for name in _PARSERS]
    for path, options in zip(paths, _PARSERS.values(), strict=True):
        if not path.exists():
            write_text(path, _parse_by_folds(_sentences(gold), options))
    rows = [
        [name, *attachment(read_trees(gold), read_trees(path))]
        for name, path in zip(_PARSERS, paths, strict=True)
    ]
    files = [_sentences(path) for path in (*paths, gold)]

    def subset(system: int, indices: list[int], use: str) -> Path:
        write_text(
            path := WORK / f"{use}-{system}.conllu", (files[system][index] for index in indices)
        )
        return path

    for name, (order, settings) in _STRATEGIES.items():
        right, found = [], []
        for train, test in folds(len(files[0]), _FOLDS, 1):
            learning: dict[str, Any] = {
                "gold": subset(-1, train, "seen"),
                "held_out": [subset(system, train, "seen") for system in order],
            }
            text = chartagger.combine_parses(
                [subset(system, test, "new") for system in order], **(settings | learning)
            )
            write_text(WORK / "combined.conllu", [text])
            found += read_trees(WORK / "combined.conllu")
            right += read_trees(subset(-1, test, "new"))
        rows.append([name, *attachment(right, found)])
    publish("parsers", ["parser or strategy", "UAS", "LAS"], rows, models=[])


if __name__ == "__main__":
    main()
