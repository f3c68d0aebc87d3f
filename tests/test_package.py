import re
from pathlib import Path

import pytest
from packaging.licenses import canonicalize_license_expression

from chartagger import ChartaggerError
from chartagger.models import shipped
from scripts.docs.index_page import index_page

ROOT = Path(__file__).parents[1]
README = "![a picture](a.png) [`one`](docs/a.md#b), [far](https://example.org) `x[0](y)`\n"
CODE = "```python\nstages[0](state)\n```\n"


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_links_get_the_address_of_the_repository():
    assert index_page(README + CODE, "https://example.org/blob/", "https://example.org/raw") == (
        "![a picture](https://example.org/raw/a.png) "
        "[`one`](https://example.org/blob/docs/a.md#b), "
        "[far](https://example.org) `x[0](y)`\n" + CODE
    )


def test_without_an_address_a_link_names_its_file():
    expected = " `one` (`docs/a.md`), [far](https://example.org) `x[0](y)`\n" + CODE
    assert index_page(README + CODE).startswith(expected)


@pytest.mark.parametrize("address", ["", "https://example.org"])
def test_the_readme_keeps_no_relative_link(address):
    assert not re.findall(r"\]\((?!http|#).*", index_page(read("README.md"), address, address))


def test_the_licence_expression_covers_all_that_is_shipped():
    (expression,) = re.findall('^license = "(.*)"', read("pyproject.toml"), re.M)
    licences = canonicalize_license_expression(expression).split(" AND ")
    notice = read("licenses/NOTICE.txt")
    for path in (ROOT / "models").iterdir():
        if path.suffix in (".model", ".dictionary", ".vectors"):
            row = re.search(rf"{re.escape(path.name)}.*?  +(\S+)", notice)
            assert row and row[1] in licences, path.name


def test_the_open_edition_lists_no_restricted_file():
    (listed,) = re.findall(
        r"^models = \[(.*?)\]", read("editions/open/pyproject.toml"), re.M | re.S
    )
    files = re.findall('"(.*?)"', listed)
    binary = [name for name in files if not name.endswith(".md")]
    assert "open.model" in binary and all((ROOT / "models" / name).exists() for name in files)
    for notice in ("licenses/NOTICE.txt", "editions/open/NOTICE.txt"):
        found = {re.search(rf"{re.escape(name)}.*?  +(\S+)", read(notice))[1] for name in binary}
        assert found == {"CC-BY-SA-4.0"}


def test_without_the_restricted_models_open_is_the_default(tmp_path, monkeypatch):
    (tmp_path / "open.model").symlink_to(ROOT / "models" / "open.model")
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)
    assert shipped.find_model(None) == tmp_path / "open.model"
    with pytest.raises(ChartaggerError, match="'quran' is GPL, and this is the open edition"):
        shipped.find_model("quran")
