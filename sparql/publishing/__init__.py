"""Keeps a graph on an outside SPARQL server in step with a view."""
