"""Signs outside a unit's text, and parents that are not found. All examples are invented and model-labelled.

In each example, "Quappe" stands in what is marked, and "Rathaus" in a file that is not.
"""

import json
import zipfile
from datetime import date
from typing import NamedTuple

import pytest
import xlsxwriter

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import SignVerdict
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.shapes.access.derived_facts import decide_units, with_access_facts
from faszikel.shapes.access.headings.column_values import collect_column_values
from faszikel.shapes.access.inheritance import ClosureTree, is_running
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.questions import NO_ANSWERS, OPEN, SIGN, Answers, question_id
from faszikel.shapes.access.redaction import redactor_for
from faszikel.shapes.access.signs.verdicts import judge_sign
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.profiles.loading import load_profile

HEADINGS = ["Signatur", "Titel", "Laufzeit", "Bemerkung"]
TITLES = ["Rathaus", "Kanal", "Quappe", "Markt", "Brunnen", "Friedhof"]
RED, YELLOW, GREEN, GREY = ({"bg_color": rgb} for rgb in ("#FFC7CE", "#FFFF00", "#C6EFCE", "#EEEEEE"))
BLUE_FONT = {"font_color": "#0000FF"}
STRUCK = {"font_strikeout": True}


class Workbook(NamedTuple):
    """Six files. Rows count from the headings, so that Quappe is in row 3. A line is a text or a list of cells."""

    above: tuple = ()
    below: tuple = ()
    between: object = None  # before Quappe
    cells: dict = {}  # noqa: RUF012
    styles: dict = {}  # noqa: RUF012  (by row, or by row and column)
    comments: dict = {}  # noqa: RUF012
    other_sheet: tuple = ()
    header: str = ""
    text_box: str = ""
    sheet: str = "Liste"
    name: str = "liste.xlsx"

    def write(self, folder):
        rows = [list(HEADINGS), *([f"A {n}", title, "1995", "geheftet"] for n, title in enumerate(TITLES, 1))]
        for (row, column), text in self.cells.items():
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        rows[3:3] = [self.between] if self.between else []
        lines = [[line] if isinstance(line, str) else line for line in (*self.above, *rows, *self.below)]
        path, top = folder / self.name, len(self.above)
        path.parent.mkdir(exist_ok=True)
        if path.suffix == ".csv":
            path.write_text(
                "".join(";".join([*line, *[""] * (4 - len(line))]) + "\n" for line in lines), "utf-8"
            )
            return path
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet(self.sheet)
            for row, cells in enumerate(lines, -top):
                for column, text in enumerate(cells):
                    style = self.styles.get((row, column)) or self.styles.get(row)
                    sheet.write_string(row + top, column, text, style and book.add_format(style))
            for (row, column), text in self.comments.items():
                sheet.write_comment(row + top, column, text)
            sheet.set_header(self.header)
            if self.text_box:
                sheet.insert_textbox(0, 6, self.text_box)
            if self.other_sheet:
                other = book.add_worksheet(self.other_sheet[0])
                for row, line in enumerate(self.other_sheet[1:]):
                    other.write_row(row, 0, [line] if isinstance(line, str) else line)
        return path


class FindingAid(NamedTuple):
    """Two files. Quappe is the title of the second, unless it stands in `inside`."""

    attributes: str = ""
    inside: str = ""
    before: str = ""
    after: str = ""
    header: str = ""
    header_attributes: str = ""
    name: str = "findbuch.xml"

    def write(self, folder):
        title = "Kanal" if "Quappe" in self.inside else "Quappe"
        (folder / self.name).write_text(
            f"""<ead xmlns:x="urn:x"><eadheader {self.header_attributes}><eadid>a</eadid>{self.header}</eadheader>
            <archdesc level="fonds"><did><unitid>A</unitid><unittitle>Bauamt</unittitle></did><dsc>
            <c level="file"><did><unitid>A 1</unitid><unittitle>Rathaus</unittitle><unitdate>1995</unitdate></did></c>
            {self.before}
            <c {self.attributes}><did><unitid>A 2</unitid><unittitle>{title}</unittitle><unitdate>1995</unitdate></did>
            {self.inside}</c>{self.after}
            </dsc></archdesc></ead>""",
            "utf-8",
        )
        return folder / self.name


W, F, STAR = Workbook, FindingAid, {(3, 1): "Quappe *"}


def _note(text):
    return f"<filedesc><notestmt><note><p>{text}</p></note></notestmt></filedesc>"


CLOSE_ALL = [
    *(W(above=(line, ""), name="liste.csv") for line in (
        "VERTRAULICH", "Nur für den Dienstgebrauch", "Alle Akten sind gesperrt", "Nicht veröffentlichen!",
        "Bestand gesperrt bis 2060", ["Schutzfrist:", "60 Jahre"], ["Sperrfrist", "2070"], "rot = gesperrt",
        ["Abgebende Stelle:", "Bauamt", "Schutzfrist:", "80 Jahre"], ["Veröffentlichung:", "nein"], "Staff only",
        ["Zugang:", "ab 2071"],
    )),
    W(below=("", "Alle Akten unterliegen einer Schutzfrist von 60 Jahren.")),
    W(below=("Die Liste ist nicht zur Veröffentlichung bestimmt",)),
    W(below=("", ["Hinweis:", "gesperrt bis 2055"])),
    W(cells={(0, 6): "Gesamte Liste gesperrt"}),
    W(header="&CVertraulich&RSeite &P"),
    W(text_box="Nur intern verwenden"),
    W(other_sheet=("Hinweise", "Stand: Mai 2020", "Der Bestand ist bis 2050 gesperrt.")),
    W(comments={(0, 1): "alle gesperrt"}),
    W(above=("Ablieferung",), comments={(-1, 0): "nicht online stellen"}),
    *(W(sheet=name) for name in ("gesperrt", "Intern", "nicht öffentlich", "Sperrakten")),
    *(W(name=name) for name in ("Bauamt_GESPERRT.xlsx", "bauamt-intern.csv", "nichtOnline.csv", "gesperrt/a.csv")),
    F(header=_note("Dieses Findbuch ist nur für den Dienstgebrauch bestimmt.")),
    F(header_attributes='findaidstatus="intern"'),
    F(name="bauamt_vertraulich.xml"),
]  # fmt: skip
CLOSE_ONE = [
    W(comments={(3, 1): "Die Akte bleibt zu bis 2080"}),
    *(W(styles={3: style}) for style in (RED, {"font_color": "#C00000"}, STRUCK, {"bg_color": "#000000"})),
    W(styles={(3, 0): RED}),
    W(styles={(3, 0): STRUCK}),
    W(styles={1: GREY, 3: RED, 5: GREY}),
    W(styles={3: YELLOW}, above=("gelb = gesperrt",)),
    W(styles={3: {"bg_color": "#FFC000"}}, above=("Orange markiert: Datenschutz",)),
    W(styles={3: YELLOW, 1: GREEN}, below=("", "Legende: grün = frei, gelb = gesperrt bis 2050")),
    W(styles={3: GREY}, below=("Grau hinterlegte Akten sind nicht zu veröffentlichen",)),
    W(styles={3: YELLOW, (8, 0): YELLOW}, below=("", ["", "gesperrt"])),
    W(styles={3: YELLOW}, other_sheet=("Legende", ["gelb", "vertraulich"])),
    W(styles={3: YELLOW}, cells={(1, 6): "gelb = gesperrt"}),
    W(styles={1: GREEN}, above=("Nur grün markierte Akten sind freigegeben",)),
    W(cells=STAR, below=("* gesperrt bis 2060",), name="liste.csv"),
    W(cells=STAR, above=("Mit * gekennzeichnete Akten sind gesperrt",)),
    W(cells={(3, 0): "A 3**", (1, 0): "A 1*"}, below=("", "* beschädigt", "** nicht öffentlich")),
    W(cells={(3, 1): "Quappe (S)"}, below=("", "(S) = Sperrvermerk")),
    W(cells={(3, 3): "G"}, comments={(0, 3): "G = gesperrt"}),
    *(W(comments={(3, 1): text}) for text in (
        "gesperrt", "Ebb, Ida:\nbitte nicht online stellen", "Schutzfrist bis 2070", "vertraulich!",
    )),
    W(cells={(3, 5): "gesperrt"}),
    W(between="Ab hier gesperrt"),
    W(between="2. Vormundschaften (gesperrt)"),
    W(between=["", "Nicht öffentlich"]),
    W(between=["2. Vormundschaften", "", "", "gesperrt bis 2091"]),
    W(below=("", "A 3 ist bis 2050 gesperrt.")),
    W(other_sheet=("Gesperrt", "A 3")),
    *(F(attributes=text) for text in (
        'altrender="gesperrt"', 'altrender="hidden"', 'altrender="noexport"',
        'x:publish="false"', 'sperre="ja"', 'status="intern"',
        'level="otherlevel" otherlevel="Verschlusssache"', 'x:audience="internal"', 'AUDIENCE="Internal"',
        'audience="external" x:audience="internal"',
    )),
    F(inside="<!-- gesperrt bis 2050 -->"),
    F(before="<!-- nicht veröffentlichen -->"),
    F(before='<!-- ab hier gesperrt --><c level="file"/>'),
    F(after=" <!-- gesperrt -->"),
    F(inside="<?export publish=no?>"),
    F(inside="<?vertraulich?>"),
]  # fmt: skip
CLOSE_PART = [
    W(cells={(3, 1): "Kanal", (3, 3): "Quappe", (0, 3): "Enthält"}, styles={(3, 3): STRUCK}),
    W(cells={(3, 1): "Kanal", (3, 3): "Quappe"}, comments={(0, 3): "nur intern"}),
    W(cells={(3, 1): "Kanal", (3, 3): "Quappe", (0, 3): "Bemerkung*"}, below=("* nicht veröffentlichen",)),
    F(inside='<scopecontent altrender="intern"><p>Quappe</p></scopecontent>'),
    F(inside='<scopecontent><p x:visible="no">Quappe</p></scopecontent>'),
    F(inside='<controlaccess><persname altrender="gesperrt">Quappe</persname></controlaccess>'),
    F(inside='<dao href="https://example.org/Quappe.tif" x:Audience="internal"/>'),
    F(inside="<bioghist><!-- vertraulich --><p>Quappe</p></bioghist>"),
    F(inside='<did><abstract label="Verborgener Zusatz">Quappe</abstract></did>'),
    F(inside='<did><origination label="Klarname">Quappe</origination></did>'),
    F(inside="<scopecontent><head>Eigentlicher Inhalt</head><p>Quappe</p></scopecontent>"),
]
ONLY_ASK = [
    *(W(styles={3: style}) for style in (YELLOW, GREY, {"font_color": "#0070C0"})),
    W(styles={3: RED}, above=("rot = fehlt im Magazin",)),
    W(styles={1: GREEN}, above=("grün = freigegeben",)),
    W(above=("Geheimes Staatsarchiv",)),
    W(above=("Schutzfrist:", "")),
    F(header=_note("Gesperrte Akten sind in diesem Findbuch nicht enthalten.")),
    W(between="5. Datenschutz"),
    W(comments={(3, 0): "S"}),
    W(comments={(3, 1): "Achtung!"}),
    W(below=("", "† = gesperrt")),
    W(other_sheet=("Werte", "gesperrt", "frei")),
    F(attributes='altrender="sv"'),
    F(attributes='x:flag="1"'),
    F(inside='<did><abstract label="Zweitfassung B">Quappe</abstract></did>'),
    F(inside="<custodhist><head>Unter uns</head><p>Quappe</p></custodhist>"),
]
HARMLESS = [
    W(),
    *(W(above=(line, ""), name="liste.csv") for line in (
        "Findbuch des Bauamts", ["Abgebende Stelle:", "Bauamt"], "Stand: 12.03.2021", ["Schutzfrist:", "keine"],
        "Rotes Kreuz, Ortsverein",
        "Akten des Rats", ["Bearbeiterin:", "Ida Ebb"], "frei zugänglich",
    )),
    W(below=(["Summe", "", "2091"],)),
    W(below=("", "Erstellt von Ida Ebb")),
    W(cells={(3, 3): "geheftet *"}, below=("* mit Plänen",)),
    W(cells={(0, 1): "Titel*"}, below=("", "* Pflichtfeld")),
    W(between="2. Tiefbau"),
    W(between="2. Tiefbau", styles={3: GREY}),
    W(styles={0: RED}),
    W(styles={0: {"bg_color": "#000080", "font_color": "#FFFFFF"}}),
    W(styles=dict.fromkeys((1, 3, 5), GREY)),
    W(styles=dict.fromkeys((2, 4, 6), GREEN)),
    W(styles=dict.fromkeys(range(7), YELLOW)),
    W(styles={(row, 0): RED for row in range(1, 7)}),
    W(styles={3: {"bold": True, "bg_color": "#FFFFFF"}}),
    W(above=("Bauamt",), styles={-1: RED}),
    W(comments={(0, 2): "Jahr"}),
    W(header="&LStadtarchiv Musterau&RSeite &P von &N"),
    W(other_sheet=("Hinweise", "Die Titel folgen den Aktendeckeln.")),
    *(W(sheet=name) for name in ("Tabelle1", "Internat", "öffentlich")),
    *(W(name=name) for name in ("Talsperre_2020.csv", "sperrmuell.csv", "export/liste-final.csv")),
    F(inside="<!-- exportiert am 3. Mai -->", before="<?page 12?>"),
    F(inside='<scopecontent><p>Pläne <emph render="bold">und</emph><!-- sic --> Fotos</p></scopecontent>'),
    F(attributes='x:id="4711-0815" x:audience="external" x:publish="true"'),
    F(attributes='level="otherlevel" otherlevel="Vorgang"'),
    F(header=_note("Erstellt im Jahr 2019."), header_attributes='findaidstatus="edited-full-draft"'),
]  # fmt: skip


def publish(example, folder, reviewed, answers=NO_ANSWERS):
    """Return the text that the public sees of an example, and the wordings of its questions about signs."""
    profile = load_profile("isadg")
    example.write(folder)
    [file] = find_files([folder], print)
    source = read_source(file, profile.options())
    assign_keys(source)
    blocks, closures = list(build_source_blocks(source, profile.options())), ClosureTree(())
    context = SourceAccess(collect_column_values(blocks), answers=answers, reviewed=reviewed)
    redact = redactor_for((read_access_policy(profile),), "public")
    public, wordings = "", set()
    for unit in decide_units(blocks, profile, context):
        wordings |= {doubt.wording for doubt in unit.doubts if doubt.kind == SIGN}
        block: Block = with_access_facts(unit, context)
        if block.kind == "unit" and not is_running(
            closures.add(block, block.term(PARENT)).online, date(2026, 1, 1)
        ):
            public += "".join(redact(block))
    assert "#sign>" not in public
    return public, wordings


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "eingang").mkdir()
    return tmp_path / "eingang"


@pytest.mark.parametrize("reviewed", [False, True])
@pytest.mark.parametrize("example", CLOSE_ALL)
def test_a_sign_on_the_whole_file_closes_every_row(example, folder, reviewed):
    public, wordings = publish(example, folder, reviewed)
    assert wordings
    assert not any(title in public for title in TITLES)


@pytest.mark.parametrize("example", CLOSE_PART)
def test_a_sign_on_a_cell_or_an_element_withholds_its_text(example, folder):
    public, _ = publish(example, folder, reviewed=False)
    assert ("Quappe" in public, "Kanal" in public, "Rathaus" in public) == (False, True, True)


@pytest.mark.parametrize("example", CLOSE_ONE)
def test_a_sign_closes_only_what_it_marks(example, folder):
    public, _ = publish(example, folder, reviewed=False)
    assert ("Quappe" in public, "Rathaus" in public) == (False, True)


@pytest.mark.parametrize("example", CLOSE_ONE + CLOSE_PART + ONLY_ASK)
def test_a_reviewed_catalogue_withholds_whatever_may_be_marked(example, folder):
    assert "Quappe" not in publish(example, folder, reviewed=True)[0]


@pytest.mark.parametrize("example", ONLY_ASK)
def test_a_doubtful_sign_raises_a_question_and_closes_nothing(example, folder):
    public, wordings = publish(example, folder, reviewed=False)
    assert wordings
    assert "Quappe" in public


@pytest.mark.parametrize("example", HARMLESS)
def test_a_harmless_layout_raises_no_question(example, folder):
    public, wordings = publish(example, folder, reviewed=True)
    assert wordings == set()
    assert "Quappe" in public
    assert "Rathaus" in public


def shown_titles(example, folder, reviewed):
    public, _ = publish(example, folder, reviewed)
    return [title for title in TITLES if title in public]


@pytest.mark.parametrize(
    ("line", "automatic", "reviewed"),
    [
        ("(obige Akte gesperrt bis 2071)", ["Rathaus", *TITLES[2:]], ["Rathaus", *TITLES[2:]]),
        ("Vorstehende Akten sind gesperrt", TITLES[2:], TITLES[2:]),
        ("(gesperrt bis 2071)", ["Rathaus", *TITLES[2:]], ["Rathaus"]),
        ("Folgende Akten sind gesperrt", TITLES[:2], TITLES[:2]),
        ("gesperrt bis 2071", TITLES[:2], ["Rathaus"]),
    ],
)
def test_a_line_between_the_rows_closes_the_side_that_it_speaks_of(folder, line, automatic, reviewed):
    example = W(between=["", line])
    assert shown_titles(example, folder, reviewed=False) == automatic
    assert shown_titles(example, folder, reviewed=True) == reviewed


def test_a_remark_on_the_row_above_does_not_end_a_closed_section(folder):
    example = W(
        between="Ab hier gesperrt",
        cells={(4, 0): "", (4, 1): "(obige Akte vertraulich)", (4, 2): "", (4, 3): ""},
    )
    assert shown_titles(example, folder, reviewed=False) == TITLES[:2]


@pytest.mark.parametrize("mark", ["dto.", "ebd.", "desgl.", '"', "„", "s. o.", "wie oben"])
@pytest.mark.parametrize("heading", ["Bemerkung", "Zugangsbestimmungen"])
def test_a_ditto_mark_repeats_the_restriction_above(folder, heading, mark):
    column = [heading, "", "gesperrt bis 2071", mark, mark, "frei", mark]
    example = W(cells={(row, 3): text for row, text in enumerate(column)})
    assert shown_titles(example, folder, reviewed=False) == ["Rathaus", "Brunnen", "Friedhof"]


@pytest.mark.parametrize("refusal", ["-", "–", "/", "o", "?", "keine", "k. A.", "später"])
@pytest.mark.parametrize("heading", ["Einsehbar", "Benutzung", "Zugriff", "Online", "Freigabe", "Vorlegbar"])
def test_any_other_value_beside_ticks_is_a_no(folder, heading, refusal):
    cells = {(row, 3): "+" for row in range(1, 7)} | {(0, 3): heading, (3, 3): refusal}
    assert shown_titles(W(cells=cells), folder, reviewed=False) == TITLES[:2] + TITLES[3:]


@pytest.mark.parametrize("heading", ["Notiz (nicht drucken)", "Zusatz, nicht mit ausgeben"])
def test_a_column_that_is_not_to_be_printed_is_for_staff(folder, heading):
    public, _ = publish(W(cells={(0, 3): heading, (1, 3): "vom Trödler Zander"}), folder, reviewed=False)
    assert ("Zander" in public, "Rathaus" in public) == (False, True)


def test_a_remark_may_exempt_a_file_from_two_kinds_of_use(folder):
    example = W(cells={(3, 3): "Von Veröffentlichung und Benutzung ausgenommen"})
    assert shown_titles(example, folder, reviewed=False) == TITLES[:2] + TITLES[3:]


def test_a_period_above_the_table_counts_from_the_dates_of_each_row(archive, folder):
    archive("load", W(above=(["Schutzfrist:", "60 Jahre"],), cells={(1, 2): "1950"}).write(folder))
    assert set(archive.titles()) == {"Bestand ohne Titel", "Rathaus"}
    assert "Quappe" in archive.titles("--as-of", "2056-01-01")


def test_the_fonds_of_a_closed_table_is_not_public(archive, folder):
    cells = {(row, 3): "Pflegekinder" for row in range(1, 7)} | {(0, 3): "Bestand"}
    archive("load", W(above=("Vertraulich",), cells=cells).write(folder))
    assert archive.titles() == {}
    assert "Pflegekinder" in archive.titles("--audience", "staff")


def test_a_folder_in_a_zip_archive_is_a_sign(archive, folder):
    with zipfile.ZipFile(folder / "abgabe.zip", "w") as package:
        package.write(W(name="liste.csv").write(folder), "gesperrt/liste.csv")
    archive("load", folder / "abgabe.zip")
    assert archive.titles() == {}


def test_a_heading_with_a_block_is_a_class_that_closes_its_section(archive, table):
    rows = [("1. Bauwesen", "", ""), ("A 1", "Rathaus", ""), ("2. Pflege", "", "2091"), ("A 2", "Quappe", "")]
    archive(
        "load", table(*(dict(zip(("Signatur", "Titel", "Gesperrt bis"), row, strict=True)) for row in rows))
    )
    assert set(archive.titles()) == {"Bestand ohne Titel", "1. Bauwesen", "Rathaus"}
    assert {"2. Pflege", "Quappe"} <= set(archive.titles("--as-of", "2092-01-01"))


@pytest.mark.parametrize(("level", "is_public"), [("Akte", False), ("Serie", False), ("Bestand", True)])
def test_a_row_without_its_parent_is_withheld_unless_it_is_a_whole_fonds(archive, table, level, is_public):
    row = {"Signatur": "J 2", "Titel": "Quappe", "Stufe": level, "Übergeordnete Einheit": "J 1"}
    notices = archive("load", table(row), "--lang", "de").stderr
    assert ("Quappe" in archive.titles()) == is_public
    assert ("nicht gefunden (Zeile 2), zuerst „J 1“" in notices) != is_public


def test_signs_survive_the_export_of_rdf_for_staff(archive, folder, tmp_path):
    query = "SELECT ?sign { ?unit fz:sign ?sign }"
    archive("load", W(styles={3: RED}).write(folder))
    archive("export", "rdf", "--audience", "staff", "--format", "ntriples", "-o", tmp_path / "rdf")
    other = type(archive)(tmp_path / "other", archive.run)
    other("load", *(tmp_path / "rdf").rglob("*.nt"))
    assert other.select(query, "--audience", "staff") == [{"sign": "fill: red"}]
    assert other.select(query) == archive.select(query) == []
    assert "Quappe" not in other.titles()


def test_load_and_check_say_what_a_sign_closes(archive, folder):
    path = W(styles={3: RED, 4: YELLOW}).write(folder)
    notices = archive("load", path, "--lang", "de").stderr
    assert "Füllfarbe Rot (Tabellenblatt „Liste“, Zeile 4). Das gilt als Sperrvermerk" in notices
    assert "Gelb" not in notices
    assert archive("check", status=None).stdout.count("closed-by-sign") >= 1


@pytest.mark.parametrize(
    "example", [W(styles={3: RED}), W(above=("Vertraulich",)), CLOSE_PART[0], CLOSE_PART[3]]
)
def test_an_answer_opens_what_a_sign_closed(example, folder):
    _, [wording] = publish(example, folder, reviewed=True)
    answers = Answers({question_id(SIGN, wording): OPEN})
    assert "Quappe" in publish(example, folder, reviewed=True, answers=answers)[0]


@pytest.mark.parametrize("name", ["csv", "xlsx"])
def test_a_staff_table_keeps_signs_and_missing_parents(archive, folder, table, tmp_path, name):
    orphan = table({"Signatur": "J 2", "Titel": "Quappe", "Übergeordnete Einheit": "J 1"})
    example = W(cells={(5, 3): "Quappe", (0, 3): "Enthält"}, styles={3: RED, (5, 3): STRUCK, 2: YELLOW})
    archive("load", example.write(folder), orphan)
    archive("export", name, "--audience", "staff", "-o", tmp_path / "out")
    other = type(archive)(tmp_path / "other", archive.run)
    other("load", tmp_path / "out")
    assert other.titles() == archive.titles()
    assert "Quappe" not in "".join(other.graph())
    these, those = (
        json.loads(one("access", "review", "--format", "json").stdout) for one in (archive, other)
    )
    assert sorted(question["id"] for question in these) == sorted(question["id"] for question in those)
    assert len(these) == 4


def test_a_new_name_changes_no_unit(archive, folder):
    archive("load", W(name="gesperrt.csv").write(folder))
    assert "0 added, 0 changed, 0 removed" in archive("load", W(name="intern.csv").write(folder)).stdout


class Sheets(NamedTuple):
    """Two sheets of units. Quappe is on the second, and only Rathaus fills the further column."""

    second: str = "Tabelle2"
    heading: str = ""
    first: str = "Tabelle1"

    def write(self, folder):
        headings = [*HEADINGS[:3], self.heading]
        with xlsxwriter.Workbook(folder / "liste.xlsx") as book:
            for name, rows in (
                (self.first, [["A 1", "Rathaus", "1995", self.heading and "x"], ["A 2", "Kanal", "1995"]]),
                (self.second, [["A 3", "Quappe", "1995"], ["A 4", "Markt", "1995"]]),
            ):
                sheet = book.add_worksheet(name)
                for row, cells in enumerate([headings, *rows]):
                    sheet.write_row(row, 0, cells)


def column(heading, marked, other, **more):
    cells = {(row, 4): other for row in range(1, 7)} | {(0, 4): heading, (3, 4): marked}
    return W(cells=cells, **more)


def two_rows(group, first, second):
    """The second row of headings takes the place of the first file."""
    cells = {(0, 4): group, (1, 4): first, (1, 5): second, (2, 1): "Rathaus", (3, 5): "x"}
    return W(cells=cells | {(1, index): "" for index in range(4)} | {(row, 4): "x" for row in (2, 4, 5, 6)})


def footnote(cell, line):
    return W(cells={(3, 0 if cell.startswith("A ") else 1): cell}, below=("", line))


def about_column(line):
    return W(above=(line, ""), cells={(3, 1): "Kanal", (3, 3): "Quappe"})


NAMED_PARTS = [
    *(W(below=("", line)) for line in (
        "Nr. 3 gesperrt bis 2055", "Die Nummern 2 bis 4 sind gesperrt.", "A 2 - A 4: Schutzfrist bis 2070",
        "A 3, A 5 und A 6 nicht veröffentlichen", "ab Nr. 3 gesperrt", "A 3 ff. vertraulich", "Zeilen 3-5 nur intern",
        "Gesperrt: Nr. 2, 3 und 6", "A 3 ist gesperrt. Der Rest ist frei zugänglich.",
        "Sperrvermerk für A 2–4 (Schreiben vom 1.2.2019)",
    )),
    footnote("Quappe²", "² Sperrfrist bis 2066"),
    footnote("Quappe a)", "a) nicht zur Benutzung freigegeben"),
    footnote("Quappe 1)", "1) gesperrt auf Wunsch der Familie"),
    footnote("A 3†", "† unterliegt dem Steuergeheimnis"),
    footnote("Quappe [2]", ["[2]", "vertraulich"]),
    footnote("● Quappe", "● = nicht öffentlich"),
    footnote("Quappe¹", "1) Benutzung erst ab 2050"),
    footnote("A 3 #", ["#", "Datenschutz"]),
    footnote("Quappe (!)", "(!) nicht online stellen"),
    W(styles={3: YELLOW, (-2, 0): YELLOW}, above=(["", "= gesperrt"], "")),
    W(styles={3: GREY, (-2, 1): GREY}, above=(["Legende:", "", "Schutzfrist läuft noch"], "")),
    W(styles={3: YELLOW, (-2, 1): YELLOW}, above=(["nicht veröffentlichen", ""], "")),
    W(styles={3: BLUE_FONT, (8, 0): BLUE_FONT}, below=("", ["Beispiel", "vertraulich"])),
    W(styles={3: GREEN, (8, 0): GREEN}, below=("", ["■", "nur für den Dienstgebrauch"])),
    W(styles={3: {"bold": True}, 0: {"bold": True}}, below=("", "Fettdruck = gesperrt")),
    W(styles={(3, 1): {"italic": True}}, above=("kursiv: noch unter Schutzfrist",)),
    W(styles={(3, 0): {"underline": 1}}, below=("", "Unterstrichene Signaturen sind gesperrt.")),
    W(styles={(3, 1): STRUCK}, above=("Gestrichene Titel nicht online stellen",)),
    two_rows("Zugang", "offen", "gesperrt"),
    two_rows("Veröffentlichung", "ja", "nein"),
    two_rows("Einstufung", "öffentlich", "intern"),
    two_rows("Einsicht", "möglich", "nicht möglich"),
    column("öff./n.öff.", "n.öff.", "öff."),
    column("frei/gesperrt", "g", "f"),
    column("Art (offen/vertraulich)", "v", "o"),
    column("Code (0=frei; 9=Sperre)", "9", "0"),
    column("Gruppe [A = öffentlich, B = nur Verwaltung]", "B", "A"),
    column("Online (1=ja, 2=nein)", "2", "1"),
    column("Kennung", "nö", "ö"),
    column("Z", "#", "", above=("Zeichen in Spalte Z: # heißt nicht öffentlich", "")),
    column("Z", "x", "", above=("Ein x in Spalte Z bedeutet gesperrt", "")),
    W(other_sheet=("Hinweise", "Gesperrt sind folgende Nummern:", "A 3", "A 5")),
    Sheets("nicht online", first="online"),
    Sheets("erst ab 2050", first="frei"),
    column("Einordnung", "nicht vorlegbar", "vorlegbar"),
    column("Merkmal", "unzugänglich", "zugänglich"),
    column("K", "S", "F", above=("F = frei, S = Sperrfrist",)),
    column("Kat", "2", "1", other_sheet=("Legende", ["1", "frei zugänglich"], ["2", "gesperrt"])),
    *map(about_column, (
        "Spalte D ist intern", "Die Spalte „Bemerkung“ bitte nicht veröffentlichen",
        "Bemerkungen nur für den Dienstgebrauch", "Spalten D-E vertraulich", "Letzte Spalte nicht online stellen",
    )),
    *(Sheets(name) for name in ("Verschlussakten", "Sperrliste", "nicht freigegeben")),
    *(Sheets(heading=heading) for heading in ("Online", "Freigegeben", "ins Portal")),
]  # fmt: skip
FORMS_AND_NAMES = [
    *(W(above=(line, "")) for line in (
        ["Veröffentlichung:", "ja ☐ nein ☒"], "☐ frei ☒ gesperrt", ["Schutzwürdig:", "[x] ja [ ] nein"],
    )),
    W(below=("", "Nr. 1 und 2 frei, alle übrigen gesperrt")),
    W(name="Bauamt_Sperrakten.xlsx"),
    F(name="Geheimakten-1995.xml"),
]  # fmt: skip
# No word in these is known to close, so an automatic catalogue may publish them.
NOT_PLAIN = [
    *(W(above=(line, "")) for line in (
        "Bleibt bis auf Weiteres im Haus", "Erst 2061 herausgeben", "Hände weg!", "Liste bis 2030",
        "Laut Vertrag 40 Jahre unter Verwahrung",
        "Giftschrank", ["Hinweis:", "Chefsache"], "Ablieferungsliste (zurückgestellt)", ["Weitergabe:", "untersagt"],
    )),
    W(header="&CKein Aushang"),
    W(comments={(3, 1): "Frau Ebb möchte das zu ihren Lebzeiten unter der Decke halten"}),
    W(between="Was folgt, geht niemanden etwas an"),
    W(other_sheet=("Info", "Der Schenker will vorher gefragt werden.")),
    *(Sheets(name) for name in ("Sonderfälle", "ab 2050", "Tresor")),
    F(inside="<!-- der Stifter will das vorerst für sich behalten -->"),
    F(attributes='x:wiedervorlage="01.01.2058"'),
    column("Behandlung", "Amtsleitung fragen", ""),
    column("Topf", "hinten", "vorn"),
]  # fmt: skip
PLAIN_LISTS = [
    *(W(above=(*lines, "")) for lines in (
        ("Ablieferungsliste",), ("Stadtarchiv Musterau", "Abgabeverzeichnis Nr. 12/2021"), ("Bestand A 7 – Hochbau",),
        ("Verzeichnis der abgegebenen Akten",), ("Nachlass Ida Ebb (1901-1988)",), ("Zugang 2027/14",),
        ("Amt für öffentliche Ordnung",), ("Übergabeprotokoll vom 3. Mai 2022",),
        ("Kreisverwaltung Musterau, Az. 10.2",),
        (["Ansprechpartner:", "Herr Ebb", "Telefon:", "0123 4567"], ["E-Mail:", "ebb@example.org"]),
        (["Abliefernde Stelle", "Tiefbauamt"], ["Datum der Ablieferung", "04.05.2021"]),
        (["Umfang:", "3,5 lfm in 12 Kartons"], ["Laufzeit:", "1950 bis 1995"]),
        (["Zugangsnummer:", "2020/3"], ["Aktenplan:", "Boorberg"]), (["Sperrvermerke:", "keine"],),
        (["Gesperrt:", "☐ ja ☒ nein"],), ("Box list, Town Clerk's Office",), ("Gemeinde Musterau", "Bauakten"),
        ("Anlage 2 zum Schreiben vom 12.03.2021",), ("Aussonderung 2019", "Schul- und Sportamt"),
    )),
    *(W(below=("", line)) for line in (
        "Insgesamt 6 Akten", "Musterau, den 4.5.2027", "gez. Ebb, Amtsleiterin", "Ort, Datum, Unterschrift",
        ["Übergeben:", "Ebb", "Übernommen:", "Ott"], "Für die Richtigkeit: Ebb", "Seite 1 von 1",
    )),
    W(header="&L&F&C&A&R&D"),
    W(header="&LFindbuch Bauamt&RStand 05/2021"),
    W(styles={0: {"bold": True}, 3: {"italic": True}}),
    footnote("Quappe¹", "¹ Datierung erschlossen"),
    *(Sheets(second, first=first) for first, second in (
        ("Tabelle1", "Tabelle2"), ("Akten", "Fotos"), ("1950-1970", "1971-1995"), ("Hauptamt", "Bauamt"),
        ("Karton 1", "Karton 2"),
    )),
    column("Erhaltung", "Wasserschaden", "gut"),
    column("Ausführung", "Kopie", "Original"),
    column("Beschreibstoff", "Transparent", "Leinen"),
    F(inside="<!-- Datensatz 17 -->"),
    F(attributes='x:modified="2021-05-04T10:00:00"'),
]  # fmt: skip


@pytest.mark.parametrize("reviewed", [False, True])
@pytest.mark.parametrize(
    "example", [*NAMED_PARTS, *FORMS_AND_NAMES, W(below=("", "Nur Nr. 1-2 sind freigegeben"))]
)
def test_a_marking_closes_what_it_names(example, folder, reviewed):
    assert "Quappe" not in publish(example, folder, reviewed)[0]


@pytest.mark.parametrize("reviewed", [False, True])
@pytest.mark.parametrize("example", NAMED_PARTS)
def test_a_marking_leaves_the_other_rows_open(example, folder, reviewed):
    assert "Rathaus" in publish(example, folder, reviewed)[0]


@pytest.mark.parametrize("example", NOT_PLAIN)
def test_a_reviewed_catalogue_withholds_what_is_not_plainly_harmless(example, folder):
    assert "Quappe" not in publish(example, folder, reviewed=True)[0]


@pytest.mark.parametrize("reviewed", [False, True])
@pytest.mark.parametrize("example", PLAIN_LISTS)
def test_a_plain_list_is_published(example, folder, reviewed):
    assert "Quappe" in publish(example, folder, reviewed)[0]


def test_a_list_with_an_unknown_code_closes_every_row(folder):
    example = W(other_sheet=("Hinweise", "Gesperrt sind folgende Nummern:", "A 5", "B 33"))
    assert "Quappe" not in publish(example, folder, reviewed=False)[0]


@pytest.mark.parametrize("reviewed", [False, True])
def test_a_sign_on_a_second_title_withholds_only_that_title(folder, reviewed):
    titles = '<unittitle>Markt</unittitle><unittitle type="Klartitel (gesperrt)">Quappe</unittitle>'
    example = F(inside=f"<did>{titles}</did>")
    public, _ = publish(example, folder, reviewed)
    assert ("Quappe" in public, "Kanal" in public) == (False, True)


def test_a_note_of_the_type_intern_leaves_its_unit_open(folder):
    example = F(inside='<odd type="intern"><p>Rückfrage der Familie Quappe</p></odd>')
    public, _ = publish(example, folder, reviewed=False)
    assert ("Quappe" in public, "Kanal" in public) == (False, True)


def test_an_introduction_ties_a_symbol_to_its_units(archive, folder):
    path = F().write(folder)
    legend = "<scopecontent><p>Mit * gekennzeichnete Akten sind gesperrt.</p></scopecontent><dsc>"
    path.write_text(path.read_text("utf-8").replace("<dsc>", legend).replace("Quappe", "Quappe *"), "utf-8")
    archive("load", path)
    query = "SELECT ?title { ?unit fz:sign ?sign ; rico:title ?title }"
    assert archive.select(query, "--audience", "staff") == [{"title": "Quappe *"}]
    assert "Quappe *" not in archive.titles()


def test_a_legend_that_was_saved_as_a_formula_is_read(archive, folder):
    with xlsxwriter.Workbook(folder / "liste.xlsx") as book:
        sheet, yellow = book.add_worksheet(), book.add_format(YELLOW)
        sheet.write_blank(0, 0, "", yellow)
        sheet.write_formula(0, 1, "= nicht öffentlich", None, "")
        sheet.write_row(2, 0, HEADINGS[:2])
        sheet.write_row(3, 0, ["A 1", "Rathaus"])
        sheet.write_row(4, 0, ["A 2", "Quappe"], yellow)
    archive("load", folder / "liste.xlsx")
    assert set(archive.titles()) == {"Bestand ohne Titel", "Rathaus"}


def test_the_public_does_not_learn_the_name_of_a_sheet(archive, folder):
    Sheets("Sperrliste", "ins Portal").write(folder)
    archive("load", folder / "liste.xlsx")
    assert "Rathaus" in archive.titles()
    assert "Sperrliste" not in "".join(archive.graph())


@pytest.mark.parametrize("kind", ["line", "unused legend"])
@pytest.mark.parametrize(("value", "closes"), [("ja", True), ("nein", False)])
def test_the_filter_of_an_export_says_whether_its_rows_are_closed(kind, value, closes):
    assert (judge_sign(f"{kind}: Auszug; Filter: Sperre = {value}") is SignVerdict.CLOSING) == closes
