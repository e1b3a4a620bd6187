"""Links agents, places and subjects to the GND, and records what staff decide about them."""
