"""The vocabulary that all other packages share: fields, levels, audiences, dates, names and RDF. Internal."""
