"""Links agents, places and subjects to the GND, and keeps what stewards decide about them."""
