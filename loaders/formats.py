"""Chooses the reader for a file by its suffix or its root element, and runs that reader."""

from importlib import import_module

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.conventions import composition, notation
from faszikel.loaders.files import RDF_SUFFIXES, TABLE_SUFFIXES, InputFile
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.signs import add_name_signs, describe_missing_parents
from faszikel.loaders.xml import read_root_tag

# Each reader is a module in loaders/ with a function `read(file, options) -> ParsedSource`.
_READER_BY_ROOT_ELEMENT = {
    "ead": "ead.reader",
    "eac-cpf": "agents.eac",
    "eac": "agents.eac",
    "eag": "agents.eag",
    "RDF": "rico",
}


def _choose_reader(file: InputFile) -> str:
    """Return the name of the module that reads the file."""
    is_plain_text = file.suffix == ".txt" and b"<" not in file.read(8)
    if file.suffix in TABLE_SUFFIXES or is_plain_text:
        return "tables.reader"
    if file.suffix in RDF_SUFFIXES or file.suffix == ".json":
        return "rico"
    name, line = read_root_tag(file)
    if name not in _READER_BY_ROOT_ELEMENT:
        cause = tr("This is not EAD, EAC-CPF, EAG or RDF: its root element is <{name}>.", name=name)
        raise InputError(file.name, cause, line)
    return _READER_BY_ROOT_ELEMENT[name]


def read_source(file: InputFile, options: ReadOptions) -> ParsedSource:
    """Read a file in any format, and add to its units what the guidelines' conventions imply."""
    if not file.read(1):
        raise InputError(file.name, tr("The file is empty."), 1)
    source: ParsedSource = import_module(f"faszikel.loaders.{_choose_reader(file)}").read(file, options)
    if notice := describe_missing_parents(source):
        source.notices.append(notice)
    if source.complete:
        return source
    add_name_signs(source, file, options)
    for unit in source.units:
        notation.apply_notation(unit)
        if unit.withheld:
            notation.apply_notation(unit.withheld)
        composition.add_composed_values(unit, options)
    return source
