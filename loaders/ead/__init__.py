"""Reads EAD 2002 in its German, European and other profiles, and EAD3. reader.py is the entry point."""
