"""Gives each agent, place and subject one node across all sources, and applies the decisions about it."""

from faszikel.catalogue.entities.resolver import EntityResolver

__all__ = ["EntityResolver"]
