"""Reads a profile from its folder: settings, rules, vocabularies and ledger."""
