"""`python -m mga` is the `mga` command."""

from mga._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
