"""The `skelbook` program."""

import signal
import sys

from . import _native


def main() -> None:
    # Python would hold Ctrl+C back until the program had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["skelbook", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
