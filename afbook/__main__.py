"""`python -m afbook` is the command `afbook`."""

from afbook.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
