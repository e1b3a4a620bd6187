"""Box labels, and the query that turns containers into linear metres."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import zxingcpp

from faszikel.shapes.profiles.files import BUILT_IN_FOLDER
from faszikel.sparql.exports.printing.containers import container_names
from faszikel.sparql.run import named_queries

BOXES = Path(__file__).parent / "boxes.csv"
STAFF = ("--audience", "staff")
FONDS = {"Stufe": "Bestand", "Signatur": "A 1", "Titel": "Bauamt"}


def file(number, container="", **more):
    return {"Stufe": "Akte", "Signatur": f"A 1/{number}", "Titel": "Akte", "Behältnis": container, **more}


@pytest.fixture
def labels(archive, tmp_path):
    """Exports the labels of the one fonds, and returns the rows of their table by container."""

    def export(*args):
        export.notices = archive("export", "labels", "-o", tmp_path / "out", *args).stderr
        [export.path] = (tmp_path / "out").glob("*.pdf")
        lines = export.path.with_suffix(".csv").read_text(encoding="utf-8-sig").splitlines()
        return {row["Behältnis"]: row for row in csv.DictReader(lines, delimiter=";")}

    return export


def sums(archive):
    columns = ("linearMetres", "containers", "unmeasured", "orderUnits")
    return {
        row["title"]: tuple(float(row[c]) for c in columns) for row in archive.select("linear-metres", *STAFF)
    }


def test_a_label_has_the_sections_of_its_type(archive, labels, text_of):
    archive("load", BOXES, "--profile", "zuerich")
    rows = labels(*STAFF)
    text, before = " ".join(text_of(labels.path)), labels.path.read_bytes()
    head = "Archiv Musterau Provenienzarchiv Schulpflege Musterikon"
    assert f"{head} Protokolle, 1900-1950 Z 504.9 – Z 504.10 Schachtel 1" in text
    assert f"{head} Z 504.11 – Z 504.13 Schachtel 3" in text  # no class in common
    assert f"{head} Z 504.16 U 1" in text
    assert "Archiv Musterau Z 504.12 Band 1" in text
    assert text.count("Archiv Musterau") == len(rows) == 9
    assert rows["B1234567"]["Barcode"] == "B1234567"
    assert labels(*STAFF) == rows
    assert labels.path.read_bytes() == before


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs pdftoppm")
def test_a_scanner_reads_every_barcode(archive, labels):
    archive("load", BOXES, "--profile", "zuerich")
    wanted, read = {row["Barcode"] for row in labels(*STAFF).values()}, set()
    subprocess.run(["pdftoppm", "-gray", "-r", "300", labels.path, labels.path.parent / "page"], check=True)
    for page in labels.path.parent.glob("*.pgm"):
        _, size, _, pixels = page.read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        read |= {
            found.text for found in zxingcpp.read_barcodes(memoryview(pixels).cast("B", (height, width)))
        }
    assert read == wanted
    assert len(wanted) == 9


def test_the_range_of_codes_covers_the_units_that_readers_order(archive, table, labels):
    rows = [
        {"Stufe": "Serie", "Titel": "Kasse", "Behältnis": "1"},
        file(1),
        file(2),
        file(3, "2"),
        file(4, "3"),
    ]
    rows += [
        {"Stufe": "Einzelstück", "Signatur": f"A 1/4/{n}", "Titel": "Plan", "Behältnis": "3"} for n in (1, 2)
    ]
    archive("load", table(FONDS, *rows, file(5, "=1+1")))
    assert {name: row["Signatur"] for name, row in labels(*STAFF).items()} == {
        **{"1": "A 1/1 – A 1/2", "2": "A 1/3", "3": "A 1/4/1 – A 1/4/2", "'=1+1": "A 1/5"}
    }


def test_the_export_says_which_containers_and_codes_an_audience_cannot_see(archive, table, labels, tmp_path):
    def refusal(*args):
        return archive("export", "labels", "-o", tmp_path / "out", *args, status=2).stderr

    archive("load", table(FONDS, file(1)))
    assert "no unit names its container" in refusal(*STAFF)
    archive("load", table(FONDS, file(1, "1"), file(2, "1", Schutzfristende="31.12.2190")))
    assert "never public: add --audience staff" in refusal()
    assert not (tmp_path / "out").exists()
    assert labels("--audience", "reading-room")["1"]["Signatur"] == "A 1/1"
    assert "leave out the codes of closed units" in labels.notices
    assert labels(*STAFF)["1"]["Signatur"] == "A 1/1 – A 1/2"


def test_a_text_that_is_too_long_is_cut_short(archive, table, labels, text_of):
    archive("load", table(FONDS | {"Titel": "#panic() Amt " * 200}, file(1, "1")))
    labels(*STAFF)
    [page] = text_of(labels.path)
    assert re.search(r"#panic\(\) Amt .*… A 1/1", page)


def test_metres_and_order_units_add_up_and_a_shared_box_counts_once(archive):
    archive("load", BOXES, "--profile", "zuerich")
    whole = (1.29, 10, 1, 11)
    assert sums(archive) == {
        "Protokolle": (0.59, 4, 0, 4),  # three boxes at 0.17, and a spine of 0.08
        "Bilder": (
            0.87,
            7,
            1,
            7,
        ),  # three at 0.17, one at 0.06, two plans at 0.15, and an object not measured
        **dict.fromkeys(("Schulpflege Musterikon [in Bearbeitung]", "Bildung", "Provenienzarchiv"), whole),
    }


def test_each_fonds_has_its_own_boxes_or_else_its_stated_metres(archive, table):
    box = {"Behältnistyp": "Archivschachtel DIN A3"}
    rows = [
        {"Stufe": "Abteilung", "Titel": "Stadt", "Laufmeter": "9"},
        FONDS,
        file(1, "1", **box),
        file(2, "1"),
    ]
    rows += [FONDS | {"Signatur": "A 2", "Titel": "Forstamt"}, file(1, "1", **box) | {"Signatur": "A 2/1"}]
    archive("load", table(*rows, FONDS | {"Signatur": "A 3", "Titel": "Kasse", "Laufmeter": "2.5"}))
    assert sums(archive) == {
        **{
            "Bauamt": (0.26, 1, 0, 2),
            "Forstamt": (0.26, 1, 0, 1),
            "Kasse": (2.5, 0, 0, 0),
            "Stadt": (3.02, 2, 0, 3),
        }
    }


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Box 1, Folder 3", ["Box 1"]),
        ("Box 1, Box 2", ["Box 1", "Box 2"]),
        ("Box 1, 2", ["Box 1", "Box 2"]),
        ("Box 1 | Rolle 1;", ["Box 1", "Rolle 1"]),
        ("12, Mappe 3", ["12"]),
        ("12-3", ["12-3"]),
        (", ".join(map(str, range(23))), list(map(str, range(23)))),
    ],
)
def test_labels_and_query_read_a_cell_alike(archive, table, text, names):
    assert container_names(text) == names
    archive("load", table(FONDS, file(1, text), file(2, names[-1])))
    assert sums(archive)["Bauamt"][1] == len(names)


def test_the_query_knows_each_type_of_the_vocabulary_that_is_not_measured():
    vocabulary = (
        (BUILT_IN_FOLDER / "zuerich" / "storage.ttl")
        .read_text(encoding="utf-8")
        .partition("v:container-type-")[2]
    )
    figured = set(re.findall(r'\("([^"]+)" [0-9.]+ ', named_queries()["linear-metres"]))
    measured = {"Band stehend", "Mappe stehend", "Hülse Überformat", "Sonderverpackung", "Objekt"}
    assert figured ^ set(re.findall(r'"([^"]+)"@de', vocabulary)) == measured


def test_the_notices_and_errors_about_labels_are_translated(archive, table, labels, tmp_path):
    archive("load", table({"Titel": "Akte", "Behältnis": "1"}))
    labels(*STAFF, "--lang", "de")
    assert "1 Etikett trägt keine Signatur" in labels.notices
    error = archive("export", "labels", "-o", tmp_path / "out", "--lang", "de", status=2).stderr
    assert "Behältnisse sind nie öffentlich" in error
