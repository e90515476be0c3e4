"""The `cordon` command of a wheel. It stands apart from the package, so as not to import pandas."""
import os
import signal
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).parent.parent / "cordon/prefix/bin/cordon"
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, [str(program), *sys.argv[1:]])
