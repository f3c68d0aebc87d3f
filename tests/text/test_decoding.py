import codecs

import pytest

from chartagger import ChartaggerError
from chartagger.text.decoding import read_lines, read_text

TEXT = "ذهب الولد إلى المدرسة، ثم عاد.\nسطر آخر فيه Latin و 12.\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", [TEXT, "نعم", "1\tword\t_\n"])
def test_unicode_encodings_are_recognised_in_silence(file, capfd, text, encoding, mark):
    assert "".join(read_text(file((mark + text).encode(encoding)))) == text
    assert not capfd.readouterr().err


@pytest.mark.parametrize("encoding", ["Windows-1256", "ISO-8859-6"])
@pytest.mark.parametrize("preface", ["", "ascii\n" * 20_000], ids=["plain", "late"])
def test_a_legacy_encoding_is_guessed_aloud(file, capfd, encoding, preface):
    path = file((preface + TEXT).encode(encoding))
    assert "".join(read_text(path)) == preface + TEXT
    assert encoding in capfd.readouterr().err
    assert "".join(read_text(path, encoding)) == preface + TEXT
    assert not capfd.readouterr().err


def test_damaged_utf8_names_its_line(file):
    with pytest.raises(ChartaggerError, match=r"input\.txt, line 3: byte 0xFF is not valid UTF-8"):
        list(read_text(file(TEXT.encode() + b"\xff")))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7\n", "a PDF"),
        (b"PK\x03\x04word/", "a Word"),
        (b"\xd0\xcf\x11\xe0", "a Word"),
        (bytes(range(256)) * 4, "binary"),
    ],
)
def test_other_files_are_refused_by_name(file, content, name):
    with pytest.raises(ChartaggerError, match=f"is {name}"):
        list(read_text(file(content)))


@pytest.mark.parametrize("name", ["utf-9", "base64"])
def test_an_unknown_encoding(file, name):
    with pytest.raises(ChartaggerError, match="unknown encoding"):
        list(read_text(file(TEXT), name))


def test_nul_in_text_is_not_binary(file):
    assert "".join(read_text(file("أ\x00ب"))) == "أ\x00ب"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_line_endings_across_chunks(file, ending):
    lines = ["a" * (65535 - len(codecs.BOM_UTF8)), "", "ب\u2028ج"]
    assert list(read_lines(file("\ufeff" + ending.join(lines)))) == lines
