"""The catalogue on disk: its settings, holdings, inventory and tree."""
