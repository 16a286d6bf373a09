"""The `pgomea` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import pgomea
from pgomea.cli import convert, evaluate, experiment, generate, pareto, plan, solve, template
from pgomea.cli.console import (
    BAD_INPUT,
    BROKEN_PIPE,
    INTERRUPTED,
    Console,
    is_closed_pipe,
    recorded_warnings,
    say,
)
from pgomea.simd import dispatch

COMMANDS = {
    "solve": solve,
    "plan": plan,
    "pareto": pareto,
    "evaluate": evaluate,
    "generate": generate,
    "convert": convert,
    "template": template,
    "experiment": experiment,
}
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")


def make_parser() -> Parser:
    # An abbreviation that works today could be ambiguous once there is another option.
    parser = Parser(prog="pgomea", description=pgomea.__doc__, allow_abbrev=False)
    version = f"pgomea {pgomea.__version__} ({dispatch.active})"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(required=True, metavar="{" + ",".join(COMMANDS) + "}")
    for name, module in COMMANDS.items():
        about = module.__doc__
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not cost the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = make_parser().parse_args(arguments)
        with recorded_warnings() as caught:
            console = Console(caught)
            status: int = options.run(options, console)
            console.show_warnings()
        sys.stdout.flush()
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except (ValueError, TypeError, ImportError, OSError, MemoryError) as error:
        if is_closed_pipe(error):
            _drop_standard_output()
            return BROKEN_PIPE
        say(f"error: {_cause(error)}")
        try:
            sys.stdout.flush()
        except OSError:
            _drop_standard_output()
        return BAD_INPUT
    return status


def _drop_standard_output() -> None:
    """Python flushes once more on its way out, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError) and error.errno in NO_ROOM:  # any other output has a name
        return f"standard output: cannot write it: {error.strerror}"
    return "there is not enough memory" if isinstance(error, MemoryError) else str(error)
