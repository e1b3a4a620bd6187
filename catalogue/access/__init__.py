"""Decides what a catalogue publishes: questions, releases, closings, and what a change opens."""
