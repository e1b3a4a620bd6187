"""What a visitor's query may use: the table [sparql] of faszikel.toml."""

from dataclasses import dataclass, fields

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.settings import SETTINGS_FILE
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text
from faszikel.sparql.run import QueryError


@dataclass(frozen=True)
class QueryLimits:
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
        cause = {
            "seconds": f"it ran for more than {self.value:g} seconds. Make it narrower",
            "rows": f"it has more than {self.value:.0f} rows. Fetch them in parts, with LIMIT and OFFSET",
            "answer_megabytes": f"its answer is larger than {self.value:g} MB. Fetch it in parts",
            "memory_megabytes": f"it needed more than {self.value:g} MB of memory. Sort or group fewer rows",
            "workers": "too many others are running. Try again in a moment",
            "": "it is too large or too deeply nested. Make it simpler",
        }[self.limit]
        return f"The query has no result, because {cause}."


def read_limits(catalogue: Catalogue) -> QueryLimits:
    stated = catalogue.settings.section("sparql")
    kinds = {setting.name: setting.type for setting in fields(QueryLimits)}
    for name, value in stated.items():
        if name not in kinds:
            cause = f"[sparql] has no setting '{name}'. It has {', '.join(kinds)}."
            raise InputError(catalogue.folder / SETTINGS_FILE, cause)
        if type(value) not in (int, kinds[name]) or not (0 < value < 1e9 or (name, value) == ("waiting", 0)):
            number = "a whole number" if kinds[name] is int else "a number"
            raise InputError(
                catalogue.folder / SETTINGS_FILE, f"'{name}' in [sparql] must be {number} above 0."
            )
    return QueryLimits(**stated)
