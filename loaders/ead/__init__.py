"""Reads EAD 2002 in its German, European and other profiles, and EAD3."""

from faszikel.loaders.ead.tree import read

__all__ = ["read"]
