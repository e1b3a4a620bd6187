"""Opens the SQLite files in cache/gnd/."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from faszikel.catalogue.errors import is_environment_error
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr


@contextmanager
def open_database(path: Path, schema: str) -> Iterator[sqlite3.Connection]:
    """Open or create a database. Changes are committed at the end of the block, unless there was an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path, timeout=30)) as db:
            db.executescript(schema)
            with db:
                yield db
    except (sqlite3.DatabaseError, json.JSONDecodeError, UnicodeDecodeError) as error:
        if isinstance(error, sqlite3.Error) and is_environment_error(error):
            raise FaszikelError(
                tr("{path} cannot be used just now: {cause}.", path=path, cause=str(error))
            ) from error
        raise FaszikelError(
            tr(
                "{path} is damaged ({cause}). Delete it, or run 'faszikel verify': it holds no decision.",
                path=path,
                cause=str(error),
            )
        ) from error
