"""Agents, places and subjects across all sources: one node each, with what has been decided about it."""

from faszikel.catalogue.entities.resolver import EntityResolver

__all__ = ["EntityResolver"]
