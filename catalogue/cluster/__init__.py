"""Runs the tasks of `parallel_map` on a Dask cluster."""
