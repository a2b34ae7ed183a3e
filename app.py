"""`python app.py` is `adventure serve`, for hosts that expect that file."""

import sys

from adventure.app import main

if __name__ == "__main__":
    sys.argv[1:] = sys.argv[1:] or ["serve"]
    main()
