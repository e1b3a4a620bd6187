"""Reads tables: CSV, TSV, XLSX, XLS and ODS.

A file becomes sheets of text (sheets.py), each sheet a table with settled columns (survey.py), each row a unit
(rows.py), and the units a tree (tree.py, classes.py).
"""
