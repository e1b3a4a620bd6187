"""Faszikel checks archival finding aids against their cataloguing guideline and publishes them as RiC-O.

The names in `__all__` are the public Python API. Every module below this package is internal, and may change.
"""

from faszikel._api import check, convert, query
from faszikel.core.errors import FaszikelError

__all__ = ["FaszikelError", "check", "convert", "query"]
__version__ = "0.1.0"
