"""Finds damage in an index's files, which tantivy maps into memory without looking at their checksums."""

import json
import zlib
from pathlib import Path

_TAIL = 8  # after a footer: its length and a magic number
_CHUNK = 2**22


def _matches_its_footer(path: Path) -> bool:
    with path.open("rb") as stream:
        end = stream.seek(-_TAIL, 2)
        left = end - int.from_bytes(stream.read(4), "little")
        stream.seek(left)
        stated, found = json.loads(stream.read(end - left))["crc"], 0
        stream.seek(0)
        for start in range(0, left, _CHUNK):
            found = zlib.crc32(stream.read(min(_CHUNK, left - start)), found)
    return bool(found == stated)


def is_sound(folder: Path) -> bool:
    """Files of a commit that never came about do not count."""
    try:
        segments = json.loads((folder / "meta.json").read_bytes())["segments"]
        for segment in segments:
            name, deletes = segment["segment_id"].replace("-", ""), segment["deletes"]
            files = [path for path in folder.glob(f"{name}.*") if path.suffix != ".del"]
            files += [folder / f"{name}.{deletes['opstamp']}.del"] if deletes else []
            if not all(map(_matches_its_footer, files)):
                return False
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False
    return True
