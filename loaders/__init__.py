"""One reader per format: files in, RiC-O out. Internal."""
