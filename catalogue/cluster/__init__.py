"""Runs the tasks of `spread` on a Dask cluster."""
