"""``python -m assortline``."""

import sys

from assortline.cli import main

if __name__ == "__main__":
    sys.exit(main())
