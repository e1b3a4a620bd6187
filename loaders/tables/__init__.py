"""Reads tables: CSV, TSV, XLSX, XLS and ODS. reader.py runs these steps:

1. The file becomes sheets of text (sheets.py), and each sheet is classified (sheet_kinds.py).
2. The table in a sheet is found (layout.py), and each of its columns gets a field (columns.py).
3. Each row becomes a unit (rows.py).
4. The units are arranged in a tree (tree.py, classification.py).
"""
