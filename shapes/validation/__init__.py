"""Checks sources against a profile's rules, and collects the findings in a report."""
