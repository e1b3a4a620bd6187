"""Access to the GND: the online client, the dumps and the local index."""
