"""Starts the `iiiv` command. It imports nothing at first, so that an early Ctrl-C is caught too."""

import sys

_INTERRUPTED = 130


def start() -> None:
    """Load the command line, and run it."""
    try:
        from iiiv.present.cli import main

        main()
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        sys.exit(_INTERRUPTED)


if __name__ == "__main__":
    start()
