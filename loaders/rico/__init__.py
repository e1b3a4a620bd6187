"""Reads RiC-O from other producers, and Faszikel's own exports. docs/rico.md gives the rules.

reader.py is the entry point. syntax.py parses a file, graph.py holds its statements, and tree.py finds the units.
Then own_graph.py or foreign_graph.py fills them. Labels such as "Also part of" become a unit's stored text, so
they are never translated.
"""

from faszikel.loaders.rico.reader import read

__all__ = ["read"]
