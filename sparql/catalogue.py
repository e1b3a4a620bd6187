"""Keeps an import working that callers of `faszikel.authority.review` may have used to open a catalogue."""

from faszikel.catalogue.folder import Catalogue

__all__ = ["Catalogue"]
