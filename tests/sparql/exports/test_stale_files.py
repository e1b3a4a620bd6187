"""Every export clears its own stale files from the folder, and nothing else."""

import io
import re
import shutil
import zipfile

import openpyxl
import pytest
from pypdf import PdfReader

from faszikel.ontology.rdf.serialization import RDF_FORMATS
from faszikel.sparql.exports import FORMATS

ONE_FILE = {"eag", "beacon", "rdf"}  # whatever the fonds are
FILE_PER_FONDS = sorted(FORMATS.keys() - ONE_FILE)
FUTURE = ("--as-of", "2200-01-01")


def text_of(path):
    content = path.read_bytes()
    if path.suffix == ".pdf":
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if path.suffix == ".xlsx":
        content = zipfile.ZipFile(io.BytesIO(content)).read("xl/sharedStrings.xml")
    return content.decode("utf-8")


class Downloads:
    """A catalogue with the fonds Markt and Zwirbel, and a folder to export into."""

    def __init__(self, archive, ead, folder):
        self.archive, self.ead, self.folder = archive, ead, folder
        self.load("Markt", "M 1")
        self.load("Zwirbel", "Z 1")

    def load(self, name, code, access=""):
        unit = (
            f"<c level='file'><did><unitid>{code}/1</unitid><unittitle>Akte {name}</unittitle>"
            f"<origination><corpname>Amt {name}</corpname></origination><container>Karton 1</container></did></c>"
        )
        about = f"<accessrestrict><p>{access}</p></accessrestrict>" if access else ""
        self.archive("load", self.ead(unit, f"{name}.xml", code, name, eadid=name, about=about))

    def close(self):
        self.load("Zwirbel", "Z 1", "Gesperrt bis 2170")

    def export(self, name, *args, status=0):
        if name == "labels" and "--audience" not in args:
            args = (*args, "--audience", "staff")
        return self.archive("export", name, *args, "-o", self.folder, status=status)

    def names(self):
        return {path.name for path in self.folder.iterdir()}

    def holding(self, word):
        return {name for name in self.names() if word in text_of(self.folder / name)}

    def forget(self):
        """Make the folder one that an earlier version filled."""
        shutil.rmtree(self.archive.folder / "cache" / "exports")


@pytest.fixture
def downloads(archive, ead, tmp_path):
    return Downloads(archive, ead, tmp_path / "downloads")


@pytest.mark.parametrize("name", FORMATS)
def test_files_go_with_their_fonds_until_nothing_is_left(downloads, name):
    downloads.export(name)
    assert downloads.holding("Zwirbel") or name in ("eag", "beacon")
    for code, word in (("Z 1", "Zwirbel"), ("M 1", "Markt")):
        before = downloads.names()
        downloads.archive("remove", code)
        result = downloads.export(name, status=2 if (name, code) == ("labels", "M 1") else 0)
        assert not downloads.holding(word)
        assert downloads.names() == {re.split(r"[/\\]", line)[-1] for line in result.stdout.splitlines()}
        removed = re.findall(r"Removed .*[/\\](\S+), which", result.stderr)
        assert set(removed) == before - downloads.names()


@pytest.mark.parametrize("name", sorted(FORMATS.keys() - {"labels"}))
@pytest.mark.parametrize("earlier", [("--audience", "staff"), FUTURE], ids=["staff", "future"])
@pytest.mark.parametrize("recorded", [True, False])
def test_a_public_export_clears_an_internal_one(downloads, name, earlier, recorded):
    downloads.close()
    downloads.export(name, *earlier)
    assert downloads.holding("Zwirbel") or name in ("eag", "beacon")
    if not recorded:
        downloads.forget()
    written = downloads.export(name).stdout.splitlines()
    assert not downloads.holding("Zwirbel")
    assert len(downloads.names()) == len(written)


def test_formats_share_a_folder_with_each_other_and_with_the_users_files(downloads):
    downloads.folder.mkdir()
    own = {"index.html", "Liste.csv", "catalogue.nt", *(f"Liste-{'a' * 20}.{end}" for end in ("csv", "xlsx"))}
    for name in own:
        (downloads.folder / name).write_text("Mein Text", encoding="utf-8")
    (downloads.folder / f"findbuch-{'b' * 20}.xml").mkdir()
    expected = downloads.names()
    for name in (*FORMATS, *FORMATS):
        result = downloads.export(name)
        expected |= {re.split(r"[/\\]", line)[-1] for line in result.stdout.splitlines()}
        assert "Removed" not in result.stderr
    assert downloads.names() == expected
    assert "also holds 4 internal files from earlier exports" in downloads.export("csv").stderr


@pytest.mark.parametrize("name", FILE_PER_FONDS)
def test_an_export_of_one_fonds_keeps_the_others_while_they_are_shown(downloads, name):
    downloads.export(name)
    before = downloads.names()
    assert "earlier file" not in downloads.export(name, "M 1").stderr
    downloads.load("Markt", "M 2")
    assert "not renewed" in downloads.export(name, "M 2").stderr
    assert len(downloads.names()) == len(before)
    assert not any("M_1" in file for file in downloads.names())
    downloads.archive("remove", "Z 1")
    downloads.export(name, "M 2")
    assert not downloads.holding("Zwirbel")
    assert downloads.holding("Markt")


@pytest.mark.parametrize("name", ["csv", "ead-ddb", "rdf"])
def test_a_fonds_that_is_exported_by_name_goes_when_it_is_closed(downloads, name):
    downloads.export(name, "Z 1")
    downloads.close()
    assert "Removed" in downloads.export(name, "Z 1", status=2).stderr
    assert not downloads.names()


def test_a_forgotten_audience_only_names_the_staffs_table(downloads):
    downloads.close()
    downloads.export("csv", "Z 1", "--audience", "staff")
    [table] = downloads.names()
    for key, status in (("Z 1", 2), ("M 1", 0)):
        assert f"Do not publish it: {table}" in downloads.export("csv", key, status=status).stderr
    assert table in downloads.names()


@pytest.mark.parametrize("name", ["csv", "xlsx"])
@pytest.mark.parametrize("recorded", [True, False])
def test_an_edited_table_is_named_and_kept(downloads, name, recorded):
    downloads.export(name)
    [path] = downloads.folder.glob("Z_1-*")
    if name == "csv":
        path.write_bytes(path.read_bytes().replace(b'"', b""))
    else:
        openpyxl.load_workbook(path).save(path)
    if not recorded:
        downloads.forget()
    downloads.close()
    assert f"{path} looks like a file of an earlier export" in downloads.export(name).stderr
    assert f"{path} sieht aus wie" in downloads.export(name, "--lang", "de").stderr
    assert path.exists()


def test_the_tables_of_another_catalogue_stay(downloads, new_catalogue, ead, run):
    run("-C", new_catalogue(ead(code="F 1", title="Fremd")), "export", "csv", "-o", downloads.folder)
    downloads.export("csv")
    assert downloads.holding("Fremd")


@pytest.mark.parametrize("recorded", [True, False])
def test_rdf_in_other_syntaxes_stays_until_the_view_changes(downloads, recorded):
    for syntax in RDF_FORMATS:
        downloads.export("rdf", "--format", syntax)
    assert len(downloads.holding("Zwirbel")) == len(RDF_FORMATS)
    if not recorded:
        downloads.forget()
    downloads.close()
    downloads.export("rdf", "--format", "jsonld")
    assert downloads.names() == {"catalogue.jsonld", "void.jsonld"}


def test_an_own_export_clears_the_file_of_a_template_that_has_gone(downloads, tmp_path):
    query = tmp_path / "list.rq"
    query.write_text("SELECT * { ?unit rico:title ?title }", encoding="utf-8")
    for name in ("list.html", "list.txt", "list.csv", "other.txt"):
        (tmp_path / f"{name}.jinja").write_text("{{ rows }}", encoding="utf-8")
    downloads.export(query)
    downloads.export(query, "--template", tmp_path / "other.txt.jinja")
    (tmp_path / "list.txt.jinja").unlink()
    downloads.export(query)
    assert downloads.names() == {"list.html", "list.csv", "other.txt"}
    downloads.close()
    downloads.export(query)
    assert downloads.names() == {"list.html", "list.csv"}
    downloads.forget()
    (tmp_path / "list.csv.jinja").unlink()
    assert "list.csv looks like" in downloads.export(query).stderr


def test_a_damaged_record_counts_as_none(downloads):
    downloads.export("csv")
    for path in (downloads.archive.folder / "cache" / "exports").iterdir():
        assert b"Z_1" not in path.read_bytes()
        path.write_bytes(b"\xff{")
    downloads.close()
    downloads.export("csv")
    assert not downloads.holding("Zwirbel")
