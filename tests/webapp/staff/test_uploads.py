import io
import tempfile
import zipfile

import pytest
from openpyxl import load_workbook

from faszikel.webapp.staff.uploads import MAX_REPORTS, safe_file_name


@pytest.fixture
def user(staff_user_of, archive):
    return staff_user_of(archive.folder)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.csv", content)
    return stream.getvalue()


def test_a_file_gets_its_report_and_is_not_kept(user, archive, faulty, text, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    page = user.upload({"Bauamt.csv": faulty.read_bytes()})
    assert text(page.find_class("severity-counts")[0]) == "2 errors 0 warnings 0 notes"
    assert sorted(map(text, page.xpath("//ul[@class='entries']/li"))) == [
        "Z 1/1 Bauamt.csv, row 3 Titel: not stated",
        "Z 1/2 <em>Schule</em> Bauamt.csv, row 4 Laufzeit: <em>bald</em>",
    ]
    assert not page.xpath("//em | //ul[@class='entries']//a | //details[@class='waive']")
    assert not list(scratch.iterdir()) and not list((archive.folder / "holdings").iterdir())

    work_list, report = (user.client.get(link) for link in page.xpath("//p[@class='actions']/a/@href"))
    assert load_workbook(io.BytesIO(work_list.data))["Bauamt"]["B3"].value == "Z 1/1"
    assert work_list.headers["Content-Disposition"] == 'attachment; filename="Bauamt work list.xlsx"'
    assert report.headers["Content-Disposition"] == 'attachment; filename="Bauamt report.html"'
    assert "isadg/title-missing" in report.text and "scratch" not in report.text


def test_the_guideline_and_its_depth_are_chosen(user, faulty, text):
    def rules(**choice):
        page = user.upload({"a.csv": faulty.read_bytes()}, profile="bayern", **choice)
        return set(page.xpath("//select[@name='rule']/option/@value")), page

    (basic, _), (intensive, page) = rules(), rules(**{"depth-bayern": "intensive"})
    assert "bayern/medium-missing" in basic and basic < intensive
    assert "checked against bayern: Intensive description" in text(page)
    again = dict(user.follow(page, "Check another file").get_element_by_id("upload").form_values())
    assert (again["profile"], again["depth-bayern"], again["depth-gsta-karten"]) == (
        "bayern",
        "intensive",
        "extended",
    )


def test_only_the_offered_profiles_can_be_named(staff_user_of, run, faulty, tmp_path, text):
    for name in ("house", "other"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "profile.toml").write_text('extends = "isadg"', encoding="utf-8")
    run("init", tmp_path / "own", "--profile", tmp_path / "house")
    user, files = staff_user_of(tmp_path / "own"), {"a.csv": faulty.read_bytes()}
    assert "checked against house" in text(user.upload(files))
    assert len(set(map(text, labels := user.open("/staff/check").find_class("choice")))) == len(labels)
    user.upload(files, 400, profile=str(tmp_path / "other"))
    user.upload(files, 400, profile="bayern", **{"depth-bayern": "bottomless"})
    assert user.client.get("/staff/templates/other.xlsx").status_code == 404


def test_a_blank_template_is_in_the_readers_language(user):
    response = user.client.get("/staff/templates/bayern.xlsx?lang=de")
    assert "Vorlage bayern.xlsx" in response.headers["Content-Disposition"]
    assert load_workbook(io.BytesIO(response.data)).sheetnames[0] == "Verzeichnung"


def test_an_unreadable_file_is_named_with_its_cause(user, faulty, text):
    def upload_error(files, status):
        return text(user.upload(files, status).get_element_by_id("upload-errors"))

    assert upload_error({}, 400) == "Choose a file first."
    assert upload_error({"leer.xml": b""}, 422).endswith(" leer.xml, line 1: The file is empty.")
    assert " cut.xml, line 2: " in upload_error({"cut.xml": b"<ead>\n<archdesc"}, 422)
    assert " cut.zip: The zip archive cannot be opened" in upload_error({"cut.zip": zipped(a="x")[:30]}, 422)
    page = text(user.upload({"leer.xml": b"", "all.zip": zipped(inner=faulty.read_bytes())}))
    assert "1 file could not be read" in page and "inner.csv, row 3" in page


def test_the_size_is_limited_packed_and_unpacked(user, text):
    user.app.config["UPLOAD_LIMIT"] = 2 * 2**20
    user.upload({"within.xml": b"x" * (3 * 2**19)}, 422)
    for files in ({"large.xml": b"x" * 2**21}, {"small.zip": zipped(large=b"x" * 21 * 2**20)}):
        assert "too large. The limit is 2 MB" in text(
            user.upload(files, 413).get_element_by_id("upload-errors")
        )


def test_a_file_name_is_escaped_in_pages_and_headers(user, faulty, text):
    page = user.upload({"../Ä <em>&amp;; x=ő.csv": faulty.read_bytes()})
    assert text(page.find(".//h1")) == "Ä _em_&amp;; x=ő.csv"
    header = user.client.get(page.xpath("//p[@class='actions']/a/@href")[1]).headers["Content-Disposition"]
    assert header.isascii() and header.endswith("''%C3%84%20_em_&amp%3B%3B%20x%3D%C5%91%20report.html")


@pytest.mark.parametrize(
    ("sent", "saved"),
    [
        ("C:\\Akten\\Liste.csv", "Liste.csv"),
        ("../../a.xml", "a.xml"),
        ("..", "_"),
        ("nul.csv", "_nul.csv"),
        ('a"\r\nb\0.csv', "a___b_.csv"),
        ("ü" * 300 + ".csv", "ü" * 80 + ".csv"),
    ],
)
def test_any_name_fits_any_file_system(sent, saved):
    assert safe_file_name(sent) == saved


def test_only_the_latest_reports_are_kept(user, faulty, text):
    pages = [user.upload({f"{number}.csv": faulty.read_bytes()}) for number in range(MAX_REPORTS + 1)]
    first, second = (page.xpath("//p[@class='actions']/a/@href")[1] for page in pages[:2])
    assert "Check the file again" in text(user.open(first, 404))
    user.open(second)
