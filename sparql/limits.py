"""Reads the limits of a visitor's query from the table [sparql] of faszikel.toml."""

from dataclasses import dataclass

from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import Text, tr
from faszikel.sparql.run import QueryError


@dataclass(frozen=True)
class QueryLimits:
    """The table [sparql], with its defaults."""

    seconds: float = 20
    rows: int = 100_000  # or triples
    answer_megabytes: float = 50
    memory_megabytes: float = 1000  # of each worker process
    workers: int = 2  # queries that run at once
    waiting: int = 4  # queries that may wait for a worker


class QueryLimitError(QueryError):
    """A query was stopped. `limit` is the name of the setting, or empty if its process ended by itself."""

    def __init__(self, limit: str, value: float = 0) -> None:
        super().__init__(limit, value)
        self.limit, self.value = limit, value

    @property
    def message(self) -> Text:
        messages = {
            "seconds": tr(
                "The query has no result, because it ran for more than {limit:g} seconds. Make it narrower.",
                limit=self.value,
            ),
            "rows": tr(
                "The query has no result, because it has more than {limit:.0f} rows."
                " Fetch them in parts, with LIMIT and OFFSET.",
                limit=self.value,
            ),
            "answer_megabytes": tr(
                "The query has no result, because its answer is larger than {limit:g} MB. Fetch it in parts.",
                limit=self.value,
            ),
            "memory_megabytes": tr(
                "The query has no result, because it needed more than {limit:g} MB of memory."
                " Sort or group fewer rows.",
                limit=self.value,
            ),
            "workers": tr(
                "The query has no result, because too many others are running. Try again in a moment."
            ),
            "": tr("The query has no result, because it is too large or too deeply nested. Make it simpler."),
        }
        return messages[self.limit]


def read_limits(catalogue: Catalogue) -> QueryLimits:
    """Return the table [sparql]. Raise a SettingsError if it has a mistake."""
    return QueryLimits(**catalogue.settings.section("sparql"))
