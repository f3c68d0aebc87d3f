"""A lexeme's forms in rows and columns, as a textbook prints them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from chartagger.document import parse_features
from chartagger.inflection.lexemes import Inflection
from chartagger.inflection.selection import ENERGETIC


class Heading(NamedTuple):
    english: str
    arabic: str


class Grid(NamedTuple):
    title: Heading
    columns: list[Heading]
    # Each row's heading, and the forms in each of its cells.
    rows: list[tuple[Heading, list[list[str]]]]


# Each table of headings is in the order of printing.
_VOICES = {
    "Act": Heading("active", "المبني للمعلوم"),
    "Pass": Heading("passive", "المبني للمجهول"),
}
# The keys are the aspect, the mood, and whether the form is energetic.
_TENSES = {
    ("Perf", "", ""): Heading("perfect", "الماضي"),
    ("Imp", "Ind", ""): Heading("imperfect", "المضارع المرفوع"),
    ("Imp", "Sub", ""): Heading("subjunctive", "المضارع المنصوب"),
    ("Imp", "Jus", ""): Heading("jussive", "المضارع المجزوم"),
    ("", "Imp", ""): Heading("imperative", "الأمر"),
    ("Imp", "", "Yes"): Heading("energetic", "المضارع المؤكد"),
    ("", "Imp", "Yes"): Heading("energetic imperative", "الأمر المؤكد"),
}
_PERSONS = {
    ("1", "Sing", ""): Heading("1 sg", "أَنَا"),
    ("2", "Sing", "Masc"): Heading("2 sg m", "أَنْتَ"),
    ("2", "Sing", "Fem"): Heading("2 sg f", "أَنْتِ"),
    ("3", "Sing", "Masc"): Heading("3 sg m", "هُوَ"),
    ("3", "Sing", "Fem"): Heading("3 sg f", "هِيَ"),
    ("2", "Dual", ""): Heading("2 du", "أَنْتُمَا"),
    ("3", "Dual", "Masc"): Heading("3 du m", "هُمَا"),
    ("3", "Dual", "Fem"): Heading("3 du f", "هُمَا"),
    ("1", "Plur", ""): Heading("1 pl", "نَحْنُ"),
    ("2", "Plur", "Masc"): Heading("2 pl m", "أَنْتُمْ"),
    ("2", "Plur", "Fem"): Heading("2 pl f", "أَنْتُنَّ"),
    ("3", "Plur", "Masc"): Heading("3 pl m", "هُمْ"),
    ("3", "Plur", "Fem"): Heading("3 pl f", "هُنَّ"),
}
_NUMBERS = {
    "Sing": Heading("singular", "المفرد"),
    "Dual": Heading("dual", "المثنى"),
    "Plur": Heading("plural", "الجمع"),
}
_GENDERS = {"Masc": Heading("masculine", "المذكر"), "Fem": Heading("feminine", "المؤنث")}
_CASES = {
    "Nom": Heading("nominative", "مرفوع"),
    "Acc": Heading("accusative", "منصوب"),
    "Gen": Heading("genitive", "مجرور"),
}
_STATES = {
    "Ind": Heading("indefinite", "نكرة"),
    "Def": Heading("definite", "معرفة"),
    "Cons": Heading("construct", "مضاف"),
}
# A name is definite even without the article.
_STATES_OF_NAMES = _STATES | {
    "Ind": Heading("alone", "مجرد"),
    "Def": Heading("with the article", "مع أل"),
}


def grids_of(inflection: Inflection) -> list[Grid]:
    """A verb has a grid for each voice, and a nominal one for each number and gender."""
    is_verb = inflection.lexeme.tag == "VERB"
    states = _STATES_OF_NAMES if inflection.lexeme.tag == "PROPN" else _STATES
    # A noun's plural often has the other gender's ending, which is no reason to set it apart.
    singulars = (form.features for form in inflection.forms if "Number=Plur" not in form.features)
    genders = {parse_features(features).get("Gender") for features in singulars} - {None}
    shows_gender = len(genders) > 1 or inflection.lexeme.tag == "ADJ"

    cells = defaultdict[Heading, dict[tuple[Heading, Heading], list[str]]](dict)
    for form in inflection.forms:
        features = defaultdict(str, parse_features(form.features))
        if is_verb:
            title, row, column = _verb_place(features)
        else:
            title = _nominal_title(features, shows_gender)
            row, column = _CASES[features["Case"]], states[features["Definite"] or "Ind"]
        cell = cells[title].setdefault((row, column), [])
        if form.textbook not in cell:
            cell.append(form.textbook)

    all_rows, all_columns = (_PERSONS, _TENSES) if is_verb else (_CASES, states)
    grids = []
    for title, filled in cells.items():
        used_rows, used_columns = zip(*filled, strict=True)
        columns = [column for column in all_columns.values() if column in used_columns]
        rows = [
            (row, [filled.get((row, column), []) for column in columns])
            for row in all_rows.values()
            if row in used_rows
        ]
        grids.append(Grid(title, columns, rows))
    return grids


def _verb_place(features: Mapping[str, str]) -> tuple[Heading, Heading, Heading]:
    return (
        _VOICES[features["Voice"]],
        _PERSONS[features["Person"], features["Number"], features["Gender"]],
        _TENSES[features["Aspect"], features["Mood"], features[ENERGETIC]],
    )


def _nominal_title(features: Mapping[str, str], shows_gender: bool) -> Heading:
    number = _NUMBERS[features["Number"] or "Sing"]
    if not shows_gender or not (gender := _GENDERS.get(features["Gender"])):
        return number
    return Heading(f"{gender.english} {number.english}", f"{number.arabic} {gender.arabic}")
