"""The index of a view: for search, and for every list that is sorted or counted."""
