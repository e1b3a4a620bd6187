"""Names of persons, places and bodies, read into their parts."""
