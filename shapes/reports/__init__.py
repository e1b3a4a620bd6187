"""The formats of a report. Each module has `write(report, language, stream)`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

if TYPE_CHECKING:
    from faszikel.shapes.validation.report import CheckReport

FORMATS = {"text": ".txt", "json": ".json", "html": ".html", "xlsx": ".xlsx", "csv": ".csv", "turtle": ".ttl"}


def format_for(path: Path | None) -> str:
    """The format that a file's name asks for, else text."""
    by_suffix = {".htm": "html"} | {suffix: name for name, suffix in FORMATS.items()}
    return by_suffix.get(path.suffix.lower() if path else "", "text")


def write_report(report: "CheckReport", name: str, language: str, stream: BinaryIO) -> None:
    import_module(f"{__name__}.{name}").write(report, language, stream)
