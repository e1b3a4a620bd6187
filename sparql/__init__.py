"""The catalogue, its views for each audience, the queries, and the exports that they drive. Internal."""
