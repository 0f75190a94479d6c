"""`python -m precise_bounds` is the command line."""

from precise_bounds.cli import main

if __name__ == "__main__":
    main()
