"""Links the catalogue's names to the GND, and queues the doubtful ones for review."""
