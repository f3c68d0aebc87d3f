"""The habits that keep the code readable, where a test can tell."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "chartagger"
# Each of these does the same job in several sibling folders: see docs/architecture.md.
PARALLEL_MODULES = {"__init__", "base", "model", "package", "reading", "writing"}


def test_no_variable_is_named_with_a_pronoun():
    vague = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for folder in ("chartagger", "scripts", "tests")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if getattr(node, "id", getattr(node, "arg", None)) in ("it", "its", "own")
    ]
    assert vague == []


def test_each_module_has_a_name_of_its_own():
    counts = Counter(path.stem for path in PACKAGE.rglob("*.py"))
    assert {name for name, count in counts.items() if count > 1} <= PARALLEL_MODULES


def test_each_package_introduces_itself():
    for path in PACKAGE.rglob("__init__.py"):
        introduction = ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or ""
        assert len(introduction.splitlines()) > 1, path
