"""The formats of a check report. Each format is a module with `write(report, language, stream)`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

if TYPE_CHECKING:
    from faszikel.shapes.validation.report import CheckReport

# Each format's name, with the suffix of its files.
FORMATS = {"text": ".txt", "json": ".json", "html": ".html", "xlsx": ".xlsx", "csv": ".csv", "turtle": ".ttl"}


def format_for(path: Path | None) -> str:
    """Return the format that a file's suffix stands for. Without a file or a known suffix, return "text"."""
    if path is None:
        return "text"
    by_suffix = {".htm": "html"} | {suffix: name for name, suffix in FORMATS.items()}
    return by_suffix.get(path.suffix.lower(), "text")


def write_report(report: "CheckReport", format_name: str, language: str, stream: BinaryIO) -> None:
    """Write a report in one of the `FORMATS`. Only that format's module is imported."""
    import_module(f"{__name__}.{format_name}").write(report, language, stream)
