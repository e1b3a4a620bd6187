"""One module for each command, with a Click object `command`. Heavy imports wait until it runs. Internal."""
