"""Repeat Alabbas and Ramsay (2014): combine four taggers on PADT, and three parsers on PUD."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import chartagger
from chartagger.api.tagger import as_pipeline
from chartagger.evaluation.attachment import attachment
from chartagger.evaluation.comparison import compare
from chartagger.evaluation.scores import paired_test, percent, score
from chartagger.evaluation.tagging_gold import folds, tag_like
from chartagger.files import write_text
from chartagger.formats.trees import read_trees
from scripts import corpora
from scripts.docs.tables import WORK, publish
from scripts.experiments import on_padt, udpipe

_TAGGERS = ("network (`padt`)", "maxent", "HMM", "UDPipe 1")
_WAYS: dict[str, dict[str, Any]] = {
    **{f"vote, backing off to {name}": {"backoff": n} for n, name in enumerate(_TAGGERS, 1)},
    "vote, backing off to the most confident": {"backoff": "confident"},
    "most confident": {"method": "confident"},
    "most confident, after retagging": {"method": "confident", "retag": True},
    "forest": {"method": "forest"},
    "forest, no alignment": {"method": "forest", "alignment": "none"},
}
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


def taggers() -> None:
    dev, test = corpora.padt("dev"), corpora.padt("test")
    models = [chartagger.load("padt"), on_padt("maxent"), on_padt("hmm")]
    held_out, outputs = (
        [*(tag_like(gold, as_pipeline(it), given_segments=False) for it in models), udpipe(gold)]
        for gold in (dev, test)
    )
    results = dict(zip(_TAGGERS, outputs, strict=True))
    for name, seen, output in zip(_TAGGERS, held_out, outputs, strict=True):
        mended = chartagger.combine([output], method="retag", gold=dev, held_out=[seen])
        results[f"{name}, retagged"] = mended.document
    for name, options in _WAYS.items():
        results[name] = chartagger.combine(outputs, gold=dev, held_out=held_out, **options).document
    comparisons = [compare(test, document) for document in results.values()]
    rows: list[list[Any]] = []
    for name, comparison in zip(results, comparisons, strict=True):
        scores, it = score(comparison), paired_test(comparisons[0], comparison)["tokens_right"]
        change = f"{it.difference:+.2f} ({it.low:+.2f} to {it.high:+.2f})" if rows else ""
        rows.append([name, scores.tokens_right, change, scores.upos_f1])
    verdicts = zip(*(it.verdicts for it in comparisons[: len(_TAGGERS)]), strict=True)
    rows.append(
        [
            "oracle: any of the four",
            percent(any(it.right for it in token) for token in verdicts),
            "",
            None,
        ]
    )
    publish("combination", ["system", "tokens right", "against the network", "UPOS"], rows)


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
    return [it + "\n\n" for it in path.read_text(encoding="utf-8").strip().split("\n\n")]


def parsers() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    gold = corpora.path("pud/dev.conllu")
    paths = [WORK / f"pud-{name}.conllu" for name in _PARSERS]
    for path, options in zip(paths, _PARSERS.values(), strict=True):
        if not path.exists():
            write_text(path, _parse_by_folds(_sentences(gold), options))
    rows = [
        [name, *attachment(read_trees(gold), read_trees(it))]
        for name, it in zip(_PARSERS, paths, strict=True)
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
                "held_out": [subset(it, train, "seen") for it in order],
            }
            text = chartagger.combine_parses(
                [subset(it, test, "new") for it in order], **(settings | learning)
            )
            write_text(WORK / "combined.conllu", [text])
            found += read_trees(WORK / "combined.conllu")
            right += read_trees(subset(-1, test, "new"))
        rows.append([name, *attachment(right, found)])
    publish("parsers", ["parser or strategy", "UAS", "LAS"], rows)


if __name__ == "__main__":
    parsers()
    taggers()
