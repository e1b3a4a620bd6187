"""What things mean: the RiC-O profile, fields, levels, dates, GND ids and errors. Internal."""
