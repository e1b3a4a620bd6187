"""Table detection: a table is read cell for cell however it was saved, and any other file is refused in words."""

import csv
import io
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys, derive_source_key
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ReadOptions

fuzz = settings.get_profile("fuzz")

HEADINGS = ["Signatur", "Titel", "Laufzeit", "Stufe", "Klassifikation", "Übergeordnete Signatur", "Personen"]
HEADINGS += [
    "Schutzfrist",
    "von",
    "bis",
    "Bestand",
    "Bestellnummer",
    "Merkmal 1",
    "Wert 1",
    "legacyId",
    "parentId",
]
CELLS = [
    "",
    "",
    "A 1",
    "A 1/1",
    "1",
    "1.1",
    "1.1 Bau",
    "Bestand",
    "Akte",
    "1950",
    "²",
    '"',
    "dto.",
    "a|b",
    "a > b",
]
CELLS += ["x\ny", "=1", "0", "-", "9" * 5000]
titles = st.lists(
    st.sampled_from(["Bau", "Mühle", ",", ";", "|", '"', " der ", "ß", "\nHof"]), max_size=5
).map(lambda pieces: f"Brücke{''.join(pieces)}n")
separators = st.sampled_from(";,\t|")


def read(folder, content, options):
    (folder / "fuzzed.csv").write_bytes(content)
    return read_source(InputFile(folder / "fuzzed.csv"), options)


def saved(rows, separator, **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return text.getvalue()


@fuzz
@given(
    titles=st.lists(titles, min_size=1, max_size=5),
    order=st.permutations(range(3)),
    above=st.sampled_from([[], [["Findbuch Bauamt"]], [["Stand: Mai, 2020"], []]]),
    separator=separators,
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
)
def test_a_table_is_read_however_it_was_saved(tmp_path, titles, order, above, separator, quoting, encoding):
    stated = [(f"A {number}", title, "1950") for number, title in enumerate(titles, 1)]
    rows = [[row[column] for column in order] for row in [("Signatur", "Titel", "Laufzeit"), *stated]]
    source = read(tmp_path, saved(above + rows, separator, quoting=quoting).encode(encoding), ReadOptions())
    found = [(unit.first("reference"), unit.first("title")) for unit in source.units if not unit.implied]
    assert [(code, title.split()) for code, title in found] == [(row[0], row[1].split()) for row in stated]


grids = st.tuples(
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=6),
    st.lists(st.lists(st.sampled_from(CELLS + HEADINGS[:2]), max_size=7), max_size=7),
    separators,
).map(lambda drawn: saved([drawn[0], *drawn[1]], drawn[2]).encode())
noise = st.binary(max_size=8) | st.sampled_from(
    [b"", b"", b'"', b"\xff\xfe", b"sep=\n\n", b'sep="\n', b"\r", b"\0"]
)


@fuzz
@given(before=noise, grid=grids, after=noise, data=st.data())
def test_any_file_gives_a_tree_or_an_error_in_words(tmp_path, profiles, before, grid, after, data):
    options = profiles[data.draw(st.integers(0, len(profiles) - 1))].options(None)
    with suppress(InputError):
        source = read(tmp_path, before + grid + after, options)
        seen = {None}
        for unit in source.units:
            assert unit.parent in seen
            seen.add(unit)
        source.key = derive_source_key(source)
        assign_keys(source)
        subjects = [block.subject for block in build_source_blocks(source, options) if block.kind == "unit"]
        assert len(set(subjects)) == len(source.units)
