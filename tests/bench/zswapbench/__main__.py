# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the command that the first argument names."""

import argparse
import importlib
import signal
import sys

from .host import BenchError, say


def main(name: str, arguments: list[str]) -> int:
    command = importlib.import_module(f"zswapbench.commands.{name}")
    parser = argparse.ArgumentParser(
        prog=name, description=command.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    command.add_arguments(parser)
    try:
        return int(command.main(parser.parse_intermixed_args(arguments)))
    except argparse.ArgumentError as error:
        parser.error(str(error))
    except (BenchError, OSError) as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    # A reader such as head may stop early, and that is no error.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.exit(main(sys.argv[1], sys.argv[2:]))
