"""What a workbook shows besides its cells' text: colours, strike-through, comments, text boxes and print headers."""

import zipfile

import pytest
import xlsxwriter
import xlwt

from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.colours import apply_tint, name_colour
from faszikel.loaders.tables.grid import CellStyle
from faszikel.loaders.tables.sheets import read_sheets

RED_FILL, RED_FONT, STRUCK = CellStyle(fill="FF0000"), CellStyle(font="FF0000"), CellStyle(struck=True)


def _sheet(path):
    return read_sheets(InputFile(path))[0]


def _rewrite(path, changes):
    """Pass each named part of a workbook through its function. A new part starts empty."""
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name).decode("utf-8") for name in package.namelist()}
    with zipfile.ZipFile(path, "w") as package:
        for name, text in (
            parts | {name: change(parts.get(name, "")) for name, change in changes.items()}
        ).items():
            package.writestr(name, text)


@pytest.mark.parametrize(
    ("name", "shades"),
    {
        "red": "FF0000 C00000 FFC7CE F4CCCC 9C0006 FF99CC E6B8B7",
        "orange": "FF9900 ED7D31 FCE4D6",
        "yellow": "FFFF00 FFEB9C FFF2CC",
        "green": "00B050 C6EFCE E2EFDA",
        "blue": "0563C1 DDEBF7 00FFFF",
        "purple": "7030A0",
        "grey": "D9D9D9 F2F2F2 808080",
        "black": "000000 333333",
        "white": "FFFFFF",
    }.items(),
)
def test_near_shades_have_one_name(name, shades):
    assert set(map(name_colour, shades.split())) == {name}


def test_a_tint_lightens_or_darkens():
    assert (apply_tint("FFFFFF", -0.15), apply_tint("FF0000", 0.6)) == ("D9D9D9", "FF9999")


@pytest.mark.parametrize("inline_strings", [False, True])
def test_xlsx(tmp_path, inline_strings):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"constant_memory": inline_strings}) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write_row(0, 0, ["a", ""], book.add_format({"bg_color": "#FF0000"}))
        sheet.write(1, 0, "b", book.add_format({"font_color": "#FF0000", "bg_color": "#FFFFFF"}))
        sheet.write(2, 0, "c", struck)
        sheet.write_rich_string(3, 0, "d ", struck, "e")
        sheet.write(4, 0, "f", book.add_format({"bold": True}))
        sheet.write_comment(4, 0, "prüfen")
        sheet.write_url(5, 0, "https://example.org/", book.add_format(), "g")
        sheet.set_header('&L&"Arial,Bold"&14Stadt && Land&RSeite &P')
        sheet.insert_textbox(7, 0, "Entwurf")
    sheet = _sheet(tmp_path / "a.xlsx")
    assert sheet.styles.pop(4)[0].faces == {"bold"}
    assert sheet.styles == {0: {0: RED_FILL, 1: RED_FILL}, 1: {0: RED_FONT}, 2: {0: STRUCK}, 3: {0: STRUCK}}
    assert (sheet.comments, sheet.links) == ({(4, 0): "prüfen"}, {(5, 0): "https://example.org/"})
    assert (sheet.page_texts, sheet.text_boxes) == (["Stadt & Land", "Seite"], ["Entwurf"])


@pytest.mark.parametrize(("colour", "name"), [('theme="5" tint="0.6"', "red"), ('indexed="13"', "yellow")])
def test_xlsx_colours_from_the_theme_and_the_palette(tmp_path, colour, name):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write(0, 0, "a", book.add_format({"bg_color": "#123456"}))
    _rewrite(tmp_path / "a.xlsx", {"xl/styles.xml": lambda text: text.replace('rgb="FF123456"', colour)})
    assert name_colour(_sheet(tmp_path / "a.xlsx").style(0, 0).fill) == name


@pytest.mark.parametrize(
    ("rule", "cells"),
    [
        ({"type": "formula", "criteria": '=$B1="X"'}, {1: [0, 1]}),
        ({"type": "formula", "criteria": '=$B1<>""'}, {1: [0, 1]}),
        ({"type": "cell", "criteria": "==", "value": '"x"'}, {1: [1]}),
        ({"type": "text", "criteria": "containing", "value": "c"}, {2: [0]}),
        ({"type": "formula", "criteria": "=MOD(ROW(),2)=0"}, {}),
    ],
)
def test_xlsx_conditional_formats(tmp_path, rule, cells):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for row, texts in enumerate([["a"], ["b", "x"], ["c"]]):
            sheet.write_row(row, 0, texts)
        sheet.conditional_format("A1:B1048576", {**rule, "format": book.add_format({"bg_color": "#FF0000"})})
    assert _sheet(tmp_path / "a.xlsx").styles == {row: dict.fromkeys(cells[row], RED_FILL) for row in cells}


def test_a_thread_replaces_the_comment_that_stands_in_for_it(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "a")
        sheet.write_comment(0, 0, "[Thread]")
    link = '<Relationship Id="t" Type="x/threadedComment" Target="../thread.xml"/><Relationship '
    posts = "".join(
        f'<threadedComment ref="A1"><text>{text}</text></threadedComment>' for text in ("Frei?", "Nein")
    )
    changes = {
        "xl/worksheets/_rels/sheet1.xml.rels": lambda text: text.replace("<Relationship ", link, 1),
        "xl/thread.xml": lambda _: f'<ThreadedComments xmlns="urn:x">{posts}</ThreadedComments>',
    }
    _rewrite(tmp_path / "a.xlsx", changes)
    assert _sheet(tmp_path / "a.xlsx").comments == {(0, 0): "Frei?\nNein"}


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Liste")
    for row, style in enumerate(
        ["pattern: pattern solid, fore_colour red", "font: colour red", "font: struck_out on", ""]
    ):
        sheet.write(row, 0, "a", xlwt.easyxf(style))
    sheet.write_rich_text(4, 0, ["a ", ("b", xlwt.easyfont("struck_out on"))])
    book.save(tmp_path / "a.xls")
    assert _sheet(tmp_path / "a.xls").styles == {
        0: {0: RED_FILL},
        1: {0: RED_FONT},
        2: {0: STRUCK},
        4: {0: STRUCK},
    }


def test_ods(tmp_path):
    names = {name: name for name in ("office", "style", "table", "text")} | {
        "fo": "xsl-fo-compatible",
        "draw": "drawing",
    }
    prefixes = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in names.items()
    )
    named = """<style:style style:name="Bad">
        <style:table-cell-properties fo:background-color="#ff0000"/></style:style>
        <style:master-page style:name="Default"><style:header><text:p>Entwurf <text:page-number>1</text:page-number>
        </text:p></style:header>
        <style:footer style:display="false"><text:p>alt</text:p></style:footer></style:master-page>"""
    content = """<style:style style:name="ce1" style:parent-style-name="Bad"/>
        <style:style style:name="ce2"><style:text-properties fo:color="#ff0000"/></style:style>
        <style:style style:name="T1">
        <style:text-properties style:text-line-through-style="solid"/></style:style>
        <table:table table:name="Liste">
        <table:shapes>
        <draw:frame><draw:text-box><text:p>Kasten</text:p></draw:text-box></draw:frame></table:shapes>
        <table:table-column table:default-cell-style-name="ce2"/>
        <table:table-row>
        <table:table-cell table:style-name="ce1"><text:p>a</text:p></table:table-cell></table:table-row>
        <table:table-row><table:table-cell><text:p>b</text:p></table:table-cell></table:table-row>
        <table:table-row><table:table-cell table:style-name="Default">
        <office:annotation><text:p>prüfen</text:p></office:annotation>
        <text:p>c <text:span text:style-name="T1">d</text:span></text:p>
        </table:table-cell></table:table-row></table:table>"""
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as package:
        for part, body in (("styles", named), ("content", content)):
            package.writestr(
                f"{part}.xml", f"<office:document-{part} {prefixes}>{body}</office:document-{part}>"
            )
    sheet = _sheet(tmp_path / "a.ods")
    assert sheet.styles == {0: {0: RED_FILL}, 1: {0: RED_FONT}, 2: {0: STRUCK}}
    assert (sheet.comments, sheet.page_texts, sheet.text_boxes) == (
        {(2, 0): "prüfen"},
        ["Entwurf"],
        ["Kasten"],
    )
