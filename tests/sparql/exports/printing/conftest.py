import io
import re

import pytest
from pypdf import PdfReader


@pytest.fixture(scope="session")
def text_of():
    """The text of a PDF's pages, with plain single spaces and no hyphenation."""

    def read(path):
        pages = (page.extract_text() for page in PdfReader(io.BytesIO(path.read_bytes())).pages)
        return [" ".join(re.sub("\u00ad\n|\u200b\n?", "", page).split()) for page in pages]

    return read


@pytest.fixture
def printed(archive, tmp_path, text_of):
    """Exports the one finding aid, and returns its text in parts: before the entries, and from them on."""

    def export(*args):
        result = archive("export", "pdf", "-o", tmp_path / "out", *args)
        [path] = (tmp_path / "out").glob("*.pdf")
        pages = text_of(path)
        start = next(at for at, page in enumerate(pages) if at > 3 and re.search(r"\b1$", page))
        export.path, export.notices = path, result.stderr
        return " ".join(pages[:start]), " ".join(pages[start:])

    return export
