"""The SHACL engines. Each has `validate(book, rules, data)`, and all give the same results."""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from faszikel.core.i18n import Notify, tr

if TYPE_CHECKING:
    from faszikel.shapes.engines.data_graph import DataGraph
    from faszikel.shapes.profiles.rules import Rule, Rulebook

FAST, REFERENCE = "fast", "pyshacl"


class ShaclResult(NamedTuple):
    """One SHACL validation result. Nodes are N-Triples terms."""

    rule: "Rule"
    focus: str
    value: str  # "" if there is none, or if it is the focus node
    path: str  # "" unless it is a single property
    component: str  # such as "MinCount"; the term of one that is not SHACL's own
    variables: tuple[tuple[str, str], ...] = ()  # what else a query selected, by name


def choose_engine(engine: str, notify: Notify) -> str:
    """Return the engine that was asked for, or pySHACL if the fast one is not installed."""
    if engine == FAST:
        try:
            import_module("shacl")
        except ImportError:
            notify(
                tr(
                    "The fast engine is missing, so pySHACL checks instead: the same findings, but much slower."
                    " Install it with 'pip install shacl'."
                )
            )
            return REFERENCE
    return engine


def validate(
    engine: str, book: "Rulebook", rules: tuple["Rule", ...], data: "DataGraph"
) -> Iterable[ShaclResult]:
    """Run rules on data. An engine is imported only when it is used."""
    module = import_module(f"{__name__}.{'fast' if engine == FAST else 'reference'}")
    results: Iterable[ShaclResult] = module.validate(book, rules, data)
    return results
