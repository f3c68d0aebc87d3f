import io
import tracemalloc
import zipfile

import docx
import pytest
from docx.enum.text import WD_BREAK

from chartagger import ChartaggerError
from chartagger.tables import ReadOptions, word
from chartagger.tables.texts import read_texts
from chartagger.tables.word import package

OPEN_XML, PURL = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
TRANSITIONAL = {
    "w": f"{OPEN_XML}/wordprocessingml/2006/main",
    "r": f"{OPEN_XML}/officeDocument/2006/relationships",
    "m": f"{OPEN_XML}/officeDocument/2006/math",
    "wp": f"{OPEN_XML}/drawingml/2006/wordprocessingDrawing",
    "mc": f"{OPEN_XML}/markup-compatibility/2006",
    "se": "http://schemas.microsoft.com/office/word/2015/wordml/symex",
}
STRICT = TRANSITIONAL | {
    "w": f"{PURL}/wordprocessingml/main",
    "r": f"{PURL}/officeDocument/relationships",
    "m": f"{PURL}/officeDocument/math",
    "wp": f"{PURL}/drawingml/wordprocessingDrawing",
}
HIDDEN, DELETED_MARK = "<w:vanish/>", "<w:rPr><w:del/></w:rPr>"
CHUNK = '<w:altChunk r:id="aFChunk"/>'


def packed(body, *, styles="", notes="", chunk=None, names=TRANSITIONAL, root="document", start=""):
    """A Word file. `chunk` is the content type and the bytes of an embedded document."""
    declared = " ".join(f'xmlns:{prefix}="{address}"' for prefix, address in names.items())

    def links(**targets):
        rows = (
            f'<Relationship Id="{kind}" Type="{names["r"]}/{kind}" Target="{target}"/>'
            for kind, target in targets.items()
        )
        return f"<Relationships>{''.join(rows)}</Relationships>"

    parts = {
        "_rels/.rels": links(officeDocument="/word/Main.xml"),
        "word/main.xml": f"{start}<w:{root} {declared}><w:body>{body}</w:body></w:{root}>",
        "word/_rels/main.xml.rels": links(styles="s.xml", footnotes="n.xml", aFChunk="../a%20b.x"),
        "word/s.xml": f"<w:styles {declared}>{styles}</w:styles>",
        "word/n.xml": f"<w:footnotes {declared}>{notes}</w:footnotes>",
    }
    if chunk:
        types = f'<Types><Default Extension="X" ContentType="{chunk[0]}"/></Types>'
        parts |= {"[Content_Types].xml": types, "a b.x": chunk[1]}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def run(text, properties=""):
    content = text if text.startswith("<") else f"<w:t>{text}</w:t>"
    return f"<w:r><w:rPr>{properties}</w:rPr>{content}</w:r>"


def paragraph(*runs, properties=""):
    content = "".join(text if text.startswith("<") else run(text) for text in runs)
    return f"<w:p><w:pPr>{properties}</w:pPr>{content}</w:p>"


def row(*cells, properties=""):
    content = "".join(f"<w:tc>{cell}</w:tc>" for cell in cells)
    return f"<w:tr><w:trPr>{properties}</w:trPr>{content}</w:tr>"


def control(content, properties="<w:showingPlcHdr/>"):
    return f"<w:sdt><w:sdtPr>{properties}</w:sdtPr><w:sdtContent>{content}</w:sdtContent></w:sdt>"


def text_box(content):
    box = f"<w:txbxContent>{content}</w:txbxContent>"
    return (
        f"<mc:AlternateContent><mc:Choice><w:drawing><wp:anchor>{box}</wp:anchor></w:drawing>"
        f"</mc:Choice><mc:Fallback><w:pict>{box}</w:pict></mc:Fallback></mc:AlternateContent>"
    )


@pytest.fixture(params=[TRANSITIONAL, STRICT], ids=["transitional", "strict"])
def read(request, file):
    def paragraphs(body, **parts):
        path = file(packed(body, names=request.param, **parts), "in.docx")
        return list(read_texts(path, ReadOptions()))

    return paragraphs


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        (run('<w:br w:type="page"/>'), "\n"),
        (run('<w:br w:type="column"/>'), "\n"),
        (run("<w:tab/><w:noBreakHyphen/><w:cr/>"), "\t-\n"),
        (run("<w:softHyphen/><w:lastRenderedPageBreak/>"), ""),
        *((run(f'<w:sym w:char="{code}"/>'), " ") for code in ("F0E0", "4A", "D800", "", "110000")),
        (run('<w:sym w:char="2014"/>'), "—"),
        (run('<se:symEx se:char="1F60A"/>'), "😊"),
        (run("<w:drawing><wp:inline/></w:drawing>"), " "),
        (run("<w:drawing><wp:anchor/></w:drawing>"), ""),
        (run("<w:object/>"), " "),
        (run('<w:footnoteReference w:id="1"/>'), " "),
        ("<m:oMath><m:r><m:t>س</m:t></m:r></m:oMath>", " س "),
        (run("<w:instrText>PAGE</w:instrText>"), ""),
        (run("x", HIDDEN) + run("<w:br/>", HIDDEN), ""),
        (run("ج", '<w:vanish w:val="false"/>'), "ج"),
        (run("ج", f"<w:webHidden/><w:rPrChange><w:rPr>{HIDDEN}</w:rPr></w:rPrChange>"), "ج"),
        (run(text_box(paragraph("x")), HIDDEN), ""),
        (f"<w:moveFrom>{run('x')}</w:moveFrom><w:moveTo>{run('ج')}</w:moveTo>", "ج"),
        (control(run("x")), " "),
        (control(run("ج"), '<w:showingPlcHdr w:val="0"/>'), "ج"),
        (control(run("ج"), f"<w:rPr>{HIDDEN}</w:rPr>"), "ج"),
    ],
)
def test_what_stands_between_two_words(read, between, expected):
    assert read(paragraph("أ", between, "ب")) == [f"أ{expected}ب"]


def test_a_file_that_another_library_wrote(tmp_path):
    document = docx.Document()
    document.styles["Quote"].font.hidden = True
    document.add_paragraph("x", style="Quote")
    last = document.add_paragraph()
    last.add_run("كتب").add_break(WD_BREAK.PAGE)
    last.add_run("x").font.hidden = True
    last.add_run("الولد")
    last.paragraph_format.tab_stops.add_tab_stop(100)
    document.save(tmp_path / "in.docx")
    assert list(read_texts(tmp_path / "in.docx", ReadOptions())) == ["كتب\nالولد"]


@pytest.mark.parametrize(
    ("paragraph_style", "run_style", "direct", "is_shown"),
    [
        ("hidden", "", "", False),
        ("", "child", "", False),
        ("", "shown", "", True),
        ("hidden", "child", "", True),
        ("hidden", "", '<w:vanish w:val="0"/>', True),
        ("hidden", "child", HIDDEN, False),
        ("circle", "missing", "", True),
    ],
)
def test_styles_hide_text(read, paragraph_style, run_style, direct, is_shown):
    definitions = {
        "hidden": f"<w:rPr>{HIDDEN}</w:rPr>",
        "child": '<w:basedOn w:val="hidden"/>',
        "shown": '<w:basedOn w:val="child"/><w:rPr><w:vanish w:val="off"/></w:rPr>',
        "circle": '<w:basedOn w:val="circle"/>',
    }
    styles = "".join(
        f'<w:style w:styleId="{name}">{definition}</w:style>'
        for name, definition in definitions.items()
    )
    text = run("أ", f'<w:rStyle w:val="{run_style}"/>{direct}')
    body = paragraph(text, properties=f'<w:pStyle w:val="{paragraph_style}"/>')
    assert read(body, styles=styles) == ["أ"] * is_shown


@pytest.mark.parametrize("mark", ["<w:del/>", "<w:moveFrom/>", HIDDEN])
def test_a_paragraph_without_its_mark_joins_the_next(read, mark):
    first = paragraph("مدر", run(text_box(paragraph("صندوق"))), properties=f"<w:rPr>{mark}</w:rPr>")
    assert read(first + paragraph("سة") + paragraph("ب")) == ["مدرسة", "صندوق", "ب"]


def test_paragraphs_are_not_joined_across_the_edge_of_a_cell_or_a_box(read):
    a, b, c, d = (paragraph(text, properties=DELETED_MARK) for text in "أبجد")
    body = f"{a}<w:tbl>{row(b, c)}</w:tbl>{paragraph('ه', run(text_box(d)), 'و')}{a}"
    assert read(body) == ["أ", "ب", "ج", "هو", "د", "أ"]


def test_deleted_rows_and_cells_and_empty_controls_are_left_out(read):
    gone = paragraph("x")
    rows = (
        row(gone, gone, properties="<w:del/>"),
        row(gone, properties="<w:hidden/>"),
        row(f"<w:tcPr><w:cellDel/></w:tcPr>{gone}", paragraph("أ"), properties="<w:ins/>"),
        control(row(gone)),
    )
    assert read(f"<w:tbl>{''.join(rows)}</w:tbl>{control(gone)}{paragraph('ب')}") == ["أ", "ب"]


def test_a_note_goes_with_its_reference(read):
    marks = [f'<w:footnoteReference w:id="{number}"/>' for number in range(4)]
    body = paragraph(
        "أ",
        run(marks[0]),
        f"<w:del>{run(marks[1])}</w:del>",
        run(marks[2], HIDDEN),
        run(text_box(paragraph(run(marks[3])))),
    )
    notes = "".join(f'<w:footnote w:id="{n}">{paragraph(str(n))}</w:footnote>' for n in range(4))
    notes += f'<w:footnote w:type="continuationNotice">{paragraph("x")}</w:footnote>'
    assert read(body, notes=notes) == ["أ", "0", "3"]


@pytest.mark.parametrize(
    "chunk",
    [
        ("text/html", "<title>x</title><p>ب<p>ج"),
        ("application/xhtml+xml", "<meta charset=iso-8859-6><p>ب<p>ج".encode("iso8859-6")),
        ("text/plain", "ب\r\n\r\nج".encode("utf-16")),
        (
            "message/rfc822",
            'Content-Type: multipart/related; boundary="z"\n\n--z\n'
            "Content-Type: text/html; charset=windows-1256\n"
            "Content-Transfer-Encoding: quoted-printable\n\n<p>=C8<p>=CC\n--z--\n",
        ),
        ("application/xml", packed(paragraph("ب") + CHUNK, chunk=("text/plain", "ج"))),
    ],
    ids=lambda chunk: chunk[0],
)
def test_an_embedded_document_is_read_in_its_place(read, capsys, chunk):
    assert read(paragraph("أ") + CHUNK + paragraph("د"), chunk=chunk) == ["أ", "ب", "ج", "د"]
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("body", "chunk"),
    [
        (CHUNK, ("application/rtf", r"{\rtf1 x}")),
        (CHUNK, None),
        (paragraph('<w:subDoc r:id="unknown"/>'), None),
    ],
)
def test_a_document_that_cannot_be_read_is_mentioned(read, capsys, body, chunk):
    assert read(body + paragraph("أ"), chunk=chunk) == ["أ"]
    notice = capsys.readouterr().err
    assert "in.docx" in notice and "left out" in notice


def test_memory_does_not_grow_with_the_number_of_paragraphs(file, monkeypatch):
    monkeypatch.setattr(package, "_CHUNK_BYTES", 1 << 12)
    path = file(packed("<w:p/>" * 20_000 + paragraph("أ")), "in.docx")
    tracemalloc.start()
    try:
        assert list(word.paragraphs(path, "in.docx")) == ["أ"]
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("body", "parts", "message"),
    [
        ("<w:p/>" * 6000, {}, "in.docx is too large: the limit for a Word file is 5,000 XML tags"),
        (CHUNK * 9, {"chunk": ("", packed("<w:p/>" * 600))}, "in.docx is too large"),
        (CHUNK, {"chunk": ("", packed(CHUNK, chunk=("", packed(""))))}, "more than 1 deep"),
        ("<w:p>" * 2001, {}, "nested more than 2,000 deep"),
        (f'<w:p x="{" " * (2 << 20)}"/>', {}, "one tag is longer than 1 MiB"),
        ("", {"start": '<!DOCTYPE x [<!ENTITY a "b">]>'}, "document type declaration"),
        ("<w:p>", {}, r"in.docx is damaged.*word/Main.xml: mismatched tag: line 1"),
        ("", {"root": "workbook"}, "is not a .docx file: it holds another kind of document"),
    ],
    ids=["tags", "repeats", "files", "depth", "long tag", "entities", "malformed", "not Word"],
)
def test_limits_and_damage(read, monkeypatch, body, parts, message):
    monkeypatch.setattr(package, "MAX_TAGS", 5000)
    monkeypatch.setattr(package, "MAX_TAG_BYTES", 1 << 20)
    monkeypatch.setattr(word, "MAX_NESTED_FILES", 1)
    with pytest.raises(ChartaggerError, match=message):
        read(body, **parts)
