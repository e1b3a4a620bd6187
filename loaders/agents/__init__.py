"""Reads authority records and descriptions of archives: EAC-CPF, EAG and tables."""
