"""The validator of settings: on a small declaration, and on every setting that Faszikel declares."""

from pathlib import Path

import pytest

from faszikel.catalogue.setting_declarations import CATALOGUE_FILE
from faszikel.core.errors import InputError
from faszikel.core.nearest_name import nearest_name
from faszikel.core.setting_types import ListSetting, TableSetting, always, choice, flag, number, text
from faszikel.core.setting_warnings import show_setting_warnings, show_waiting_warnings, warn_about
from faszikel.core.settings_validator import SettingsError, find_problems, raise_if_serious
from faszikel.core.text_files import read_toml
from faszikel.loaders.tables.mapping import mapping_file
from faszikel.shapes.profiles.declarations import profile_files
from faszikel.shapes.profiles.files import BUILT_IN_FOLDER, folder_problems

FILE = Path("test.toml")
DECLARATION = TableSetting(
    {
        "name": text(),
        "box": TableSetting({"width": number(1, 2000), "open": flag()}, required=["width"]),
        "page": TableSetting(
            {"size": choice([1, "A4"]), "fonts": ListSetting(text())}, tolerates_unknown=always
        ),
    }
)
ALL_FILES = {"faszikel.toml": CATALOGUE_FILE, "mapping.toml": mapping_file(), **profile_files()}


def problems_of(values):
    return find_problems(FILE, values, DECLARATION)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"nmae": "x"}, "test.toml: There is no setting 'nmae'; the nearest is 'name'."),
        ({"BOX": {}}, "There is no table 'BOX'; the nearest is 'box'."),
        ({"box": {"widht": 3}}, "test.toml, [box]: There is no setting 'widht'; the nearest is 'width'."),
        ({"box": {}}, "The setting 'width' is missing."),
        ({"size": 1}, "The setting 'size' must stand in the table [page]. Allowed here: name."),
        (
            {"page": {"name": "x"}},
            "must stand above the table [page], at the top of the file. Allowed here: size, fonts.",
        ),
        (
            {"page": {"widht": 3}},
            "the nearest is 'width'. The setting 'width' must stand in the table [box].",
        ),
        ({"kasten": {"width": 3}}, "There is no table 'kasten'. Its settings belong in the table [box]."),
        ({"general": {"name": "x"}}, "Its settings belong at the top of the file, above all tables."),
        ({"box": {"width": 1, "farbe": 1}}, "There is no setting 'farbe'. Write one of width, open."),
        ({"box": {"width": 1, "size": 1}}, "must stand in the table [page]. Allowed here: width, open."),
        ({"box": [{"width": 1}]}, "The heading [box] needs single square brackets, not double ones."),
        ({"page": {"2": {"a": 1}}}, 'A name with a dot needs quotation marks, as in "2.1".'),
        ({"name": 3}, "The setting 'name' must be text in quotation marks."),
        ({"box": 3}, "The setting 'box' must be a table."),
        ({"box": {"width": True}}, "The setting 'width' must be a whole number from 1 to 2,000."),
        ({"box": {"width": 1, "open": "yes"}}, "The setting 'open' must be true or false."),
        ({"page": {"size": True}}, 'cannot have the value true. Write one of 1, "A4".'),
        ({"page": {"fonts": "Arial"}}, "The setting 'fonts' must be a list in square brackets."),
    ],
)
def test_one_mistake_gets_one_message(values, message):
    (problem,) = problems_of(values)
    assert str(problem.error).endswith(message)


def test_right_settings_have_no_problem():
    assert problems_of({"name": "x", "box": {"width": 2000}, "page": {"size": "A4", "fonts": []}}) == []


def test_the_error_names_every_serious_problem_and_no_other():
    with pytest.raises(SettingsError) as raised:
        raise_if_serious(problems_of({"name": 1, "page": {"colour": 1}, "box": 1}))
    assert [line.split("'")[1] for line in str(raised.value).splitlines()] == ["name", "box"]


def tables_of(setting, wrap=lambda values: values):
    """Yield each declared table, with a function that makes a whole file of that table's values."""
    if isinstance(setting, ListSetting):
        yield from tables_of(setting.item, lambda values: wrap([values]))
    elif isinstance(setting, TableSetting):
        yield setting, wrap
        inner = {id(value): (key, value) for key, value in setting.keys.items()}  # fields share a declaration
        for key, value in [*inner.values(), ("own", setting.setting_for("own", {}))]:
            yield from tables_of(value, lambda values, key=key: wrap({key: values}))


@pytest.mark.parametrize("misspell", [str.upper, lambda key: key + key[-1]], ids=["capitals", "doubled"])
@pytest.mark.parametrize("file", ALL_FILES)
def test_every_declared_setting_is_named_when_it_is_misspelt(file, misspell):
    tried = set()
    for table, wrap in tables_of(ALL_FILES[file]):
        if tuple(table.keys) in tried:
            continue
        tried.add(tuple(table.keys))
        values = {key: {"x": "x"} if isinstance(s, TableSetting) else "x" for key, s in table.keys.items()}
        if file == "examples.toml" and table is not ALL_FILES[file]:
            values = dict.fromkeys(
                values, "x"
            )  # a table in an example is a unit, whose name the user chooses
        wrong_values = {misspell(key): value for key, value in values.items()}
        causes = " ".join(str(p.cause) for p in find_problems(FILE, wrap(wrong_values), ALL_FILES[file]))
        assert [key for key in values if f"'{misspell(key)}'; the nearest is '{key}'" not in causes] == []
    assert tried


@pytest.mark.parametrize("folder", sorted(BUILT_IN_FOLDER.glob("*/")), ids=lambda folder: folder.name)
def test_the_built_in_profiles_have_no_mistake(folder):
    assert [str(problem.error) for problem in folder_problems(folder)] == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'a = 1\nb = "B\xe4r"', "line 2: This file is not in UTF-8"),
        (
            b"a = 1\r\nb = word",
            "line 2: This is not valid TOML: a value is missing, or a text lacks its quot",
        ),
        (b"[a]\n[a]", "a table is given twice"),
        (b'a = "C:\\Daten"', "a backslash in a text must be doubled"),
    ],
)
def test_an_unreadable_file_is_named_with_its_line(tmp_path, content, message):
    (tmp_path / FILE).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_toml(tmp_path / FILE)


def test_the_nearest_name_ignores_capitals_and_may_be_none():
    assert nearest_name("GND", ["map", "gnd"]) == "gnd"
    assert nearest_name("colour", ["map", "gnd"]) is None


def test_a_warning_is_shown_once_and_a_serious_problem_unless_the_error_names_it():
    shown, problems = [], problems_of({"page": {"colour": 1}, "name": 1, "box": 1})
    with pytest.raises(SettingsError), show_setting_warnings(shown.append):
        warn_about("first", lambda: problems)
        warn_about("second", lambda: problems)
        raise_if_serious(problems[:2])
    assert [line.split("'")[1] for line in shown] == ["colour", "box"]


def test_a_server_shows_serious_problems_at_once():
    shown = []
    with show_setting_warnings(shown.append):
        show_waiting_warnings()
        warn_about("changed file", lambda: problems_of({"name": 1}))
        assert len(shown) == 1


def test_problems_are_not_looked_for_if_nobody_listens():
    warn_about("file", pytest.fail)
