"""Faszikel checks archival finding aids against their cataloguing guideline and publishes them as RiC-O.

The public Python API is the names in `__all__`, and the module `faszikel.authority.review`. Every other module is
internal, and may change.
"""

from faszikel._api import check, convert, query
from faszikel.core.errors import FaszikelError

__all__ = ["FaszikelError", "check", "convert", "query"]
__version__ = "0.1.0"
