"""The exports for printing. finding_aid.py and labels.py each collect the data for the Typst file of the same name."""
