"""Where a tagger goes wrong: by tag, by token, by kind of cut and by confidence."""

from __future__ import annotations

from collections import Counter, defaultdict

from chartagger.evaluation.comparison import Comparison, Verdict
from chartagger.evaluation.result_table import Table
from chartagger.formats.inline import show_parts

MISCUT = "(miscut)"
_MOST_ROWS = 10
_CONTEXT_TOKENS = 5
_LEAST_CONFIDENT = (1, 2, 5, 10, 20)


def confusions(comparison: Comparison) -> Counter[tuple[str, str]]:
    """Gold segments by their tag and the tag that they were given."""
    return Counter(
        (part.tag, found or MISCUT)
        for verdict in comparison.verdicts
        for part, found in zip(verdict.gold.parts, verdict.found_tags, strict=True)
    )


def _gold_tags(pairs: Counter[tuple[str, str]]) -> Counter[str]:
    totals: Counter[str] = Counter()
    for (tag, _), count in pairs.items():
        totals[tag] += count
    return totals


def by_tag(comparison: Comparison) -> Table:
    pairs = confusions(comparison)
    gold = _gold_tags(pairs)
    found = Counter(part.tag for token in comparison.system.tokens for part in token.parts)
    rows = [
        [
            tag,
            gold[tag],
            found[tag],
            100 * pairs[tag, tag] / found[tag] if found[tag] else None,
            100 * pairs[tag, tag] / gold[tag] if gold[tag] else None,
            200 * pairs[tag, tag] / (gold[tag] + found[tag]),
        ]
        for tag in sorted(gold | found, key=lambda tag: (-gold[tag], tag))
    ]
    return Table(
        "Precision and recall by tag", ["tag", "gold", "found", "precision", "recall", "F1"], rows
    )


def confusion_matrix(comparison: Comparison) -> Table:
    pairs = confusions(comparison)
    gold = [tag for tag, _ in _gold_tags(pairs).most_common()]
    found = gold + sorted({tag for _, tag in pairs} - set(gold))
    rows = [[tag, *(pairs[tag, other] for other in found)] for tag in gold]
    return Table("Confusion matrix", ["gold \\ found", *found], rows, display="heat map")


def worst_classes(comparison: Comparison) -> Table:
    pairs = confusions(comparison)
    totals = _gold_tags(pairs)
    wrong = Counter({pair: count for pair, count in pairs.items() if pair[0] != pair[1]})
    rows = []
    for tag, errors in _gold_tags(wrong).most_common(_MOST_ROWS):
        target = next(found for (gold, found), _ in wrong.most_common() if gold == tag)
        rows.append([tag, errors, 100 * errors / wrong.total(), target, 100 * errors / totals[tag]])
    columns = ["tag", "errors", "share", "taken for", "of its segments"]
    return Table("Classes with the most errors", columns, rows, display="bars")


def worst_tokens(comparison: Comparison) -> Table:
    wrong = Counter(verdict.gold.text for verdict in comparison.verdicts if not verdict.right)
    analyses: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for verdict in comparison.verdicts:
        if verdict.gold.text in wrong:
            analyses[verdict.gold.text]["+".join(part.tag for part in verdict.gold.parts)] += 1
    rows = []
    for text, errors in wrong.most_common(_MOST_ROWS):
        tags = ", ".join(f"{tag} {count}" for tag, count in analyses[text].most_common(4))
        rows.append([text, errors, 100 * errors / wrong.total(), analyses[text].total(), tags])
    columns = ["token", "errors", "share", "occurrences", "gold tags"]
    return Table("Tokens with the most errors", columns, rows, display="bars")


def error_kind(verdict: Verdict) -> str:
    extra = len(verdict.found) - len(verdict.gold.parts)
    if verdict.cut:
        return "wrong tag"
    return "too many cuts" if extra > 0 else "too few cuts" if extra else "misplaced cuts"


def error_kinds(comparison: Comparison) -> Table:
    kinds = Counter(error_kind(verdict) for verdict in comparison.verdicts if not verdict.right)
    rows = [
        [kind, kinds[kind], 100 * kinds[kind] / (kinds.total() or 1)]
        for kind in ("wrong tag", "too many cuts", "too few cuts", "misplaced cuts")
    ]
    return Table("Errors by kind", ["kind", "errors", "share"], rows, display="bars")


def by_confidence(comparison: Comparison) -> Table:
    ranked = sorted(
        (verdict.confidence, verdict.right)
        for verdict in comparison.verdicts
        if verdict.confidence is not None
    )
    errors = sum(not right for _, right in ranked)
    rows = []
    for share in _LEAST_CONFIDENT if errors else ():
        if lowest := ranked[: len(ranked) * share // 100]:
            errors_among = sum(not right for _, right in lowest)
            rows.append([f"{share}%", errors_among, 100 * errors_among / errors, lowest[-1][0]])
    columns = ["least confident", "errors", "share", "confidence up to"]
    return Table("Errors among the least confident tokens", columns, rows, display="bars")


def analyse(comparison: Comparison) -> list[Table]:
    makers = (error_kinds, worst_classes, worst_tokens, by_confidence, by_tag, confusion_matrix)
    return [table for make in makers if (table := make(comparison)).rows]


def wrong_tokens(comparison: Comparison) -> Table:
    rows = []
    for verdict in comparison.verdicts:
        if verdict.right:
            continue
        sentence, token = comparison.gold.sentences[verdict.sentence], verdict.gold
        before = sentence.text[: token.start - sentence.start].split()[-_CONTEXT_TOKENS:]
        after = sentence.text[token.end - sentence.start :].split()[:_CONTEXT_TOKENS]
        context = " ".join([*before, f"⟦{token.text}⟧", *after])
        analyses = [show_parts(token.parts), show_parts(verdict.found)]
        rows.append(
            [
                verdict.sentence + 1,
                token.text,
                *analyses,
                error_kind(verdict),
                verdict.confidence,
                context,
            ]
        )
    columns = ["sentence", "token", "gold", "found", "kind", "confidence", "context"]
    return Table("Wrong tokens", columns, rows)
