"""The same as `wecfarm screen`."""

import sys

from wecfarm.cli import main

if __name__ == "__main__":
    sys.exit(main(["screen", *sys.argv[1:]]))
