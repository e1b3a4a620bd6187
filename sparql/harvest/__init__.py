"""What harvesters need to know of a view: which records there are, when each changed, and which are gone."""
