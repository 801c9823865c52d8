"""`python -m sigma_nb` is the `sigma-nb` command."""

import sys

from sigma_nb.cli import main

if __name__ == "__main__":
    sys.exit(main())
