import gzip

import pytest

from chartagger import ChartaggerError
from chartagger.tables import ReadOptions
from chartagger.tables.texts import read_texts

ARABIC = "وصل الطلاب إلى المدرسة"


def texts(path, encoding=None):
    return list(read_texts(path, ReadOptions(kind="html", encoding=encoding)))


@pytest.mark.parametrize(
    ("head", "text", "encoding"),
    [
        ("<meta charset=iso-8859-6>", "نص", "iso8859-6"),
        ("<META CHARSET=' X-CP1256 '>", "نص", "cp1256"),
        ('<meta content="text/html; charset=asmo-708" http-equiv=Content-Type>', "في", "iso8859-6"),
        ("<meta charset=windows-1255>", "שלום", "cp1255"),
        ("<meta charset=gb2312>", "你好", "gbk"),
        ("<meta charset=latin1>", "“señor”", "cp1252"),
        ('<?xml version="1.0" encoding="koi8-r"?>', "мир", "koi8-r"),
        ("<!-- <meta charset=koi8-r> --><meta charset=none><meta charset=cp1251>", "мир", "cp1251"),
        (f"<style>{' ' * 5000}</style><meta charset=windows-1251>", "мир", "cp1251"),
        ("<meta charset=windows-1256>", ARABIC, "utf-8"),
        ("<meta charset=windows-1256>", ARABIC, "utf-16"),
        ("<meta charset=utf-16>", ARABIC, "utf-8"),
    ],
    ids=lambda text: text[:40],
)
def test_a_declared_encoding_holds_unless_the_bytes_are_unicode(file, capsys, head, text, encoding):
    page = f"{head}<p>{text}".encode(encoding)
    assert texts(file(page)) == texts(file(gzip.compress(page))) == [text]
    assert not capsys.readouterr().err


@pytest.mark.parametrize("label", ["utf-8", "iso-8859-1", "iso-8859-6", "utf-7", ""])
def test_a_declaration_that_does_not_fit_is_passed_over(file, capsys, label):
    assert texts(file(f"<meta charset='{label}'>«{ARABIC}»".encode("cp1256"))) == [f"«{ARABIC}»"]
    assert "read as Windows-1256" in capsys.readouterr().err


def test_the_given_encoding_overrules_the_page(file):
    assert texts(file("<meta charset=koi8-r>نص".encode("cp720")), "cp720") == ["نص"]


def test_damaged_utf8_is_reported_and_not_read_as_declared(file):
    with pytest.raises(ChartaggerError, match="line 2: byte 0xFF"):
        texts(file(f"<meta charset=windows-1256>{ARABIC}\n".encode() + b"\xff"))


def test_a_piped_page_is_called_standard_input(python):
    command = "-m", "chartagger", "tag", "--from", "html"
    damaged = python(*command, stdin=f"<p>{ARABIC}\n".encode() + b"\xff")
    assert "standard input, line 2" in damaged.failure()


def test_the_parser_is_imported_only_for_a_page(python):
    code = "import sys, chartagger.cli.tag, chartagger.tables.texts, chartagger.tables.word\n"
    assert python("-c", code + "print('justhtml' in sys.modules)").out.strip() == "False"
