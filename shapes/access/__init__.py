"""Protection periods, and what each audience may see."""
