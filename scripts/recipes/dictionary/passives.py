"""Passive stems, made from active ones by the rewrites in Camel Morph's sheets."""

from __future__ import annotations

import re

from scripts.recipes.dictionary import sheets
from scripts.recipes.dictionary.sheets import Row

# A rewrite is found by the shape of its example, in which each strong consonant is a C.
_STRONG = re.compile("[bjHxd*rzs$SDTZEgfqklmhvtn]")
_MERGING = ("#n", "#t")


def _keys(lemma: str, form: str, needs: str, sets: str) -> list[tuple[str, ...]]:
    """Return the keys under which a stem's rewrite is filed, from the closest to the loosest."""
    spelling = " ".join(sorted(term for term in sets.split() if term.startswith(("#-", ">-"))))
    lemma, form = (_STRONG.sub("C", re.sub("[-_].*", "", word)) for word in (lemma, form))
    consonantal = re.sub("(?<!i)y|(?<!u)w", "C", form)
    return [(lemma, form, needs, spelling), (form, needs, spelling), (consonantal, needs, spelling)]


class Passives:
    def __init__(self, aspect: str) -> None:
        self._rewrites: dict[tuple[str, ...], Row] = {}
        for row in sheets.read(f"msa/MSA-Verb-{aspect}-Passive-Patterns.csv"):
            for key in _keys(row["#LEMMA"], row["#FORM"], row["COND-T"], row["COND-S"]):
                if row["MATCH"]:
                    self._rewrites.setdefault(key, row)

    def of(self, active: Row) -> Row | None:
        """Return the row of an active stem's passive, or None if it has none."""
        sets = active["COND-S"].split()
        # Form VII is passive in its own right, and a stative verb has no passive.
        if "Frozen" in sets or re.match(r"\{ino1|1a2u3", active["PATTERN_LEMMA"]):
            return None
        for key in _keys(active["LEMMA"], active["FORM"], active["COND-T"], active["COND-S"]):
            rewrite = self._rewrites.get(key)
            if rewrite and (match := re.fullmatch(rewrite["MATCH"], active["FORM"])):
                spelling = [
                    term
                    for term in rewrite["COND-S-PASS"].split()
                    if term[:2] in ("#-", ">-", "u-")
                ]
                kept = [term for term in sets if term in (*_MERGING, "gem")]
                objects = "trans" if "ditrans" in sets else "intrans"
                return active | {
                    "FORM": match.expand(re.sub(r"\$(\d)", r"\\g<\1>", rewrite["SUB"])),
                    "COND-T": rewrite["COND-T-PASS"],
                    "COND-S": " ".join([*spelling, *kept, objects]),
                }
        return None
