"""Paths, folders and zip archives give each file once; a bad one gives an error in its place."""

import zipfile

import pytest

from faszikel.core.errors import InputError
from faszikel.core.i18n import in_language, use_language
from faszikel.loaders import files
from faszikel.loaders.files import InputFile, find_files


def write_zip(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return path


def read_all(*paths, notify=print):
    """Return the content of each file, or the cause of its refusal."""
    entries = find_files(paths, notify)
    return [str(entry.cause) if isinstance(entry, InputError) else entry.read() for entry in entries]


def test_a_folder_gives_its_files_in_order_and_once(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("b.XML", "a.xml", "sub/c.csv", ".hidden.xml", "~$lock.xlsx", "scan.pdf"):
        (tmp_path / name).write_bytes(name.encode())
    notices = []
    assert read_all(tmp_path, tmp_path / "a.xml", notify=notices.append) == [b"a.xml", b"b.XML", b"sub/c.csv"]
    assert len(notices) == 1 and "scan.pdf" in str(notices[0])


def test_bad_paths_do_not_stop_the_rest(tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.zip").write_bytes(write_zip(tmp_path / "z.zip", [("a.xml", "a")]).read_bytes()[:-10])
    missing, empty, cut, good = read_all(
        *(tmp_path / name for name in ("no.xml", "empty", "cut.zip", "z.zip"))
    )
    assert "no such file" in missing and "holds no file" in empty and "cut off" in cut
    assert good == b"a"


def test_a_zip_archive_is_read_in_place(tmp_path):
    path = write_zip(tmp_path / "z.zip", [("../b.xml", "b"), ("Ämter/a.xml", "a"), ("__MACOSX/._a.xml", "")])
    assert read_all(path) == [b"b", b"a"]
    assert list(tmp_path.iterdir()) == [path]
    assert read_all(write_zip(path, [("Ämter/a.xml", "changed")])) == [b"changed"]


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ([("inner.zip", "")], "within a zip"),
        ([("scan.pdf", "")], "holds no file"),
        ([("a.xml", "1"), ("a.xml", "2")], "several files of this name"),
        ([("a.xml", " " * 2**22)], "over 500 times"),
    ],
)
def test_refused_members(tmp_path, members, cause):
    assert cause in read_all(write_zip(tmp_path / "z.zip", members))[0]


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("MAX_ZIP_MEMBERS", "in parts"), ("MAX_ZIP_BYTES", "in parts"), ("MAX_FILE_BYTES", "larger than")],
)
def test_limits(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(files, limit, 1)
    assert cause in read_all(write_zip(tmp_path / "z.zip", [("a.xml", "aa"), ("b.xml", "bb")]))[0]


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
)
def test_a_damaged_member_is_named(tmp_path, method):
    path = write_zip(tmp_path / "z.zip", [("a.xml", str(list(range(500))))], method)
    content = path.read_bytes()
    path.write_bytes(content[:60] + b"\xff" * 20 + content[80:])
    with pytest.raises(InputError, match=r"z\.zip/a\.xml: .* damaged") as refusal:
        InputFile(path, "a.xml").read()
    assert "a.xml: Die ZIP-Datei ist beschädigt" in in_language(refusal.value, "de")


def test_bad_paths_and_skipped_files_are_explained_in_german(tmp_path):
    (tmp_path / "cut.zip").write_bytes(b"PK")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF")
    notices = []
    with use_language("de"):
        missing, cut = read_all(tmp_path / "no.xml", tmp_path, notify=notices.append)
        assert "1 Datei übersprungen, deren Typ Faszikel nicht liest (scan.pdf)" in str(notices[0])
    assert "keine Datei und keinen Ordner" in missing and "unvollständig" in cut
