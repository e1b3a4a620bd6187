"""Chooses the reader for a file by what is in it."""

from importlib import import_module

from faszikel.core.errors import InputError
from faszikel.loaders.conventions import composition, notation
from faszikel.loaders.files import RDF_SUFFIXES, TABLE_SUFFIXES, InputFile
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.xml import root_element

# Each reader is a module here with a function `read(file, options) -> Source`.
_BY_ROOT_ELEMENT = {
    "ead": "ead",
    "eac-cpf": "agents.eac",
    "eac": "agents.eac",
    "eag": "agents.eag",
    "RDF": "rico",
}


def _reader(file: InputFile) -> str:
    if file.suffix in TABLE_SUFFIXES or (file.suffix == ".txt" and b"<" not in file.read(8)):
        return "tables.reader"
    if file.suffix in RDF_SUFFIXES or file.suffix == ".json":
        return "rico"
    name, line = root_element(file)
    if name not in _BY_ROOT_ELEMENT:
        cause = f"This is not EAD, EAC-CPF, EAG or RDF: its root element is <{name}>."
        raise InputError(file.name, cause, line)
    return _BY_ROOT_ELEMENT[name]


def read_source(file: InputFile, options: ReadOptions) -> ParsedSource:
    if not file.read(1):
        raise InputError(file.name, "The file is empty.", 1)
    source: ParsedSource = import_module(f"faszikel.loaders.{_reader(file)}").read(file, options)
    for unit in () if source.complete else source.units:
        for described in (unit, unit.withheld) if unit.withheld else (unit,):
            notation.complete(described, options)
        composition.complete(unit, options)
    return source
