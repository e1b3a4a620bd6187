"""Finds damage in an index's files, which tantivy maps into memory without looking at their checksums."""

import json
import zlib
from pathlib import Path

_TRAILER_BYTES = 8  # after a footer: its length and a magic number
_CHUNK_BYTES = 2**22


def _matches_its_footer(path: Path) -> bool:
    """True if a file has the checksum that its footer states."""
    with path.open("rb") as stream:
        footer_end = stream.seek(-_TRAILER_BYTES, 2)
        footer_start = footer_end - int.from_bytes(stream.read(4), "little")
        stream.seek(footer_start)
        expected = json.loads(stream.read(footer_end - footer_start))["crc"]
        actual = 0
        stream.seek(0)
        for start in range(0, footer_start, _CHUNK_BYTES):
            actual = zlib.crc32(stream.read(min(_CHUNK_BYTES, footer_start - start)), actual)
    return bool(actual == expected)


def is_intact(folder: Path) -> bool:
    """True if every file of the index's last commit has its checksum. Files of an unfinished commit are ignored."""
    try:
        segments = json.loads((folder / "meta.json").read_bytes())["segments"]
        for segment in segments:
            name, deletes = segment["segment_id"].replace("-", ""), segment["deletes"]
            files = [path for path in folder.glob(f"{name}.*") if path.suffix != ".del"]
            if deletes:
                files.append(folder / f"{name}.{deletes['opstamp']}.del")
            if not all(map(_matches_its_footer, files)):
                return False
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False
    return True
