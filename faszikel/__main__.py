"""`python -m faszikel`."""

from faszikel.cli import main

if __name__ == "__main__":
    main()
