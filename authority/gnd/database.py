"""The SQLite files in cache/gnd/."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from faszikel.catalogue.errors import is_environment_error
from faszikel.core.errors import FaszikelError


@contextmanager
def open_database(path: Path, schema: str) -> Iterator[sqlite3.Connection]:
    """What is uncommitted at the end is committed, unless there was an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path, timeout=30)) as db:
            db.executescript(schema)
            with db:
                yield db
    except (sqlite3.DatabaseError, json.JSONDecodeError, UnicodeDecodeError) as error:
        if isinstance(error, sqlite3.Error) and is_environment_error(error):
            raise FaszikelError(f"{path} cannot be used just now: {error}.") from error
        raise FaszikelError(
            f"{path} is damaged ({error}). Delete it, or run 'faszikel verify': it holds no decision."
        ) from error
