"""The EAD exports: EAD(DDB) and apeEAD."""
