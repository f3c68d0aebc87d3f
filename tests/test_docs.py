import doctest
import inspect
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from scripts.docs import headline, reference, tables

ROOT = Path(__file__).parents[1]
PAGES = tables.pages()


def relative(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(f"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def with_blocks(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=relative)


@with_blocks("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@with_blocks("console")
def test_commands(page, tmp_path):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        done = subprocess.run(
            command, shell=True, cwd=tmp_path, env=environment, capture_output=True, check=True
        )
        assert done.stdout.decode().replace("\r\n", "\n").strip() == expected.strip()


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_links_lead_somewhere_and_tables_are_filled(page):
    text = page.read_text(encoding="utf-8")
    filled = [table for table in tables.tables_of(page) if table.markdown]
    assert len(filled) == text.count("\n<!-- end -->")
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_reference_is_what_the_docstrings_say():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page()


@pytest.mark.parametrize(("name", "item"), dict(reference.public_items()).items())
def test_each_public_item_documents_its_arguments_and_result(name, item):
    parts = reference.sections(item)
    assert parts[""].strip()
    if inspect.isfunction(item):
        signature = inspect.signature(item)
        arguments = [argument for argument in signature.parameters if argument != "self"]
        assert list(reference.entries(parts.get("Args", ""))) == arguments
        assert ("Returns" in parts) == (signature.return_annotation != "None")
        assert "Raises" in parts or not arguments


def test_the_readme_repeats_the_measured_figures():
    assert headline.table().markdown() in (ROOT / "README.md").read_text(encoding="utf-8")


def test_no_table_is_older_than_a_shipped_file_that_it_was_measured_with():
    assert tables.stale_tables() == []


def test_a_changed_model_makes_its_tables_stale(monkeypatch):
    fingerprint = tables.fingerprint
    monkeypatch.setattr(
        tables, "fingerprint", lambda name: "0" * 8 if name == "quran" else fingerprint(name)
    )
    stale = "\n".join(tables.stale_tables())
    assert "quran.md: the table 'quran' was measured with another quran" in stale
    assert "'settings'" in stale
    assert "'padt'" not in stale


@pytest.mark.parametrize(
    ("stamp", "fault"),
    [
        ("", "does not say what it was measured with"),
        ("<!-- measured with: no shipped file -->\n", "shows open, and has no fingerprint of it"),
    ],
)
def test_a_table_must_record_each_model_that_it_shows(tmp_path, stamp, fault):
    page = tmp_path / "page.md"
    page.write_text(f"<!-- times -->\n| `tag --model open` | 1 |\n{stamp}<!-- end -->\n")
    assert list(tables.faults(tables.tables_of(page))) == [f"page.md: the table 'times' {fault}"]


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_the_modules_that_a_page_names_exist(page):
    folders = [page.parent, ROOT, ROOT / "chartagger", ROOT / "chartagger" / "annotators"]
    for path in re.findall(r"`([\w./]+/[a-z_]+\.py)`", page.read_text(encoding="utf-8")):
        assert any((folder / path).exists() for folder in folders), path


def test_the_walk_through_changes_lines_that_the_code_has():
    text = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    diffs = re.findall(r"^   ```diff\n(.*?)^   ```", text, re.S | re.M)
    assert diffs
    for line in textwrap.dedent("".join(diffs)).splitlines():
        if line.startswith("--- "):
            source = (ROOT / line[4:]).read_text(encoding="utf-8").splitlines()
        elif line[0] in " -":
            assert line[1:] in source
