"""The table exports: CSV and XLSX."""
