"""The EAD exports.

ddb.py makes the documents for Archivportal-D, with ddb_units.py for each unit in them. apeead.py makes those for
Archives Portal Europe. The other modules serve both.
"""
