"""RiC-O from other producers, and Faszikel's own. docs/rico.md says how it is read."""

from faszikel.loaders.rico.reader import read

__all__ = ["read"]
