"""The `iikae` command. It shares the module's library, so that the wheel holds the dictionary once."""

import signal
import sys

from . import _native


def main() -> None:
    # Python would only note Ctrl-C until the command had ended. A killed command loses nothing.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["iikae", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
