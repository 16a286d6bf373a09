"""Write an instance in another format."""

import argparse
from pathlib import Path

import pgomea
from pgomea.cli import inputs, outputs
from pgomea.cli.console import Console
from pgomea.files import stored
from pgomea.files.output.atomic import is_standard_output
from pgomea.files.writing import FORMATS

TARGET_HELP = f"a file ({', '.join(FORMATS)}), or - for standard output"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_instance(parser)
    parser.add_argument("output", metavar="OUTPUT", help=TARGET_HELP)
    add_format(parser)


def add_format(parser: argparse.ArgumentParser) -> None:
    about = f"one of {', '.join(dict.fromkeys(FORMATS.values()))}; by default, as the suffix says"
    parser.add_argument("--format", help=about)


def run(options: argparse.Namespace, console: Console) -> int:
    instance = inputs.load_instance(options, console)
    outputs.check_target(options.output, *options.sources)
    save(instance, options, console)
    return 0


def save(instance: pgomea.Instance, options: argparse.Namespace, console: Console) -> None:
    piped = is_standard_output(options.output)
    unnamed = piped and not Path(options.output).suffix
    fitting = "taillard" if stored.version_for(instance) == stored.VERSION else "json"
    format = options.format or (fitting if unnamed else None)
    pgomea.write(instance, options.output, format=format)
    console.announce(instance, aside=piped)
