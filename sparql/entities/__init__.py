"""Agents, places and subjects across all sources: one node each, with what has been decided about it."""

from faszikel.sparql.entities.hook import Entities
from faszikel.sparql.entities.lines import by_node

__all__ = ["Entities", "by_node"]
