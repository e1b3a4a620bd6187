"""Paths, folders and zip archives give each file once; a bad one gives an error in its place."""

import zipfile

import pytest

from faszikel.core.errors import InputError
from faszikel.loaders import files
from faszikel.loaders.files import InputFile, find_files


def packed(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return path


def outcomes(*paths, notify=print):
    return [
        found.cause if isinstance(found, InputError) else found.read() for found in find_files(paths, notify)
    ]


def test_a_folder_gives_its_files_in_order_and_once(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("b.XML", "a.xml", "sub/c.csv", ".hidden.xml", "~$lock.xlsx", "scan.pdf"):
        (tmp_path / name).write_bytes(name.encode())
    notices = []
    assert outcomes(tmp_path, tmp_path / "a.xml", notify=notices.append) == [b"a.xml", b"b.XML", b"sub/c.csv"]
    assert len(notices) == 1 and "scan.pdf" in str(notices[0])


def test_bad_paths_do_not_stop_the_rest(tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.zip").write_bytes(packed(tmp_path / "z.zip", [("a.xml", "a")]).read_bytes()[:-10])
    missing, empty, cut, good = outcomes(
        *(tmp_path / name for name in ("no.xml", "empty", "cut.zip", "z.zip"))
    )
    assert "no such file" in missing and "holds no file" in empty and "cut off" in cut
    assert good == b"a"


def test_a_zip_archive_is_read_in_place(tmp_path):
    path = packed(tmp_path / "z.zip", [("../b.xml", "b"), ("Ämter/a.xml", "a"), ("__MACOSX/._a.xml", "")])
    assert outcomes(path) == [b"b", b"a"]
    assert list(tmp_path.iterdir()) == [path]
    assert outcomes(packed(path, [("Ämter/a.xml", "changed")])) == [b"changed"]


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
    assert cause in outcomes(packed(tmp_path / "z.zip", members))[0]


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("MAX_ZIP_MEMBERS", "in parts"), ("MAX_ZIP_BYTES", "in parts"), ("MAX_FILE_BYTES", "larger than")],
)
def test_limits(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(files, limit, 1)
    assert cause in outcomes(packed(tmp_path / "z.zip", [("a.xml", "aa"), ("b.xml", "bb")]))[0]


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
)
def test_a_damaged_member_is_named(tmp_path, method):
    path = packed(tmp_path / "z.zip", [("a.xml", str(list(range(500))))], method)
    content = path.read_bytes()
    path.write_bytes(content[:60] + b"\xff" * 20 + content[80:])
    with pytest.raises(InputError, match=r"z\.zip/a\.xml"):
        InputFile(path, "a.xml").read()
