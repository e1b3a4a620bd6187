"""Faszikel checks archival finding aids against their cataloguing guideline and publishes them as RiC-O."""

__version__ = "0.1.0"
