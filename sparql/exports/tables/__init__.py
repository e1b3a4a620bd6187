"""The table exports. rows.py builds each table from cells.py and headings.py; csv.py and xlsx.py write it."""
