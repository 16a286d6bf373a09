"""Find a good order of the jobs."""

import argparse
from functools import partial

import pgomea
from pgomea.cli import inputs, orders, outputs, report, search
from pgomea.cli.console import Console
from pgomea.engine import checks
from pgomea.solvers.methods import METHODS
from pgomea.solvers.result import ShopResult
from pgomea.solvers.solve import SECONDS_PER_OPERATION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    outputs.add_criterion(parser)
    group = search.add_limits(parser, SECONDS_PER_OPERATION)
    group.add_argument("--method", default="auto", help=f"one of {', '.join(METHODS)}")
    orders.add_start(group)
    outputs.add_outputs(parser)
    inputs.add_instance(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    checks.choice("--method", options.method, METHODS)
    limits, criterion = search.limits_of(options), outputs.criterion_of(options)
    instance = inputs.load_instance(options, console)
    outputs.check_criterion(criterion, instance, console)
    initial, fixed = orders.start_of(options, instance)
    outputs.check_outputs(options, instance)
    console.announce(instance, aside=options.json)

    def deliver(result: ShopResult) -> None:
        bound = result.lower_bound or 0
        facts = report.summary(result.schedule, result.criterion, result.value, bound, fixed)
        facts |= {"method": options.method.lower(), **search.facts_of(result, limits["workers"])}
        outputs.deliver(options, result.schedule, facts)

    keywords = {"method": options.method, "initial": initial, "fixed": fixed, **limits}
    return search.search_and_deliver(
        partial(pgomea.solve, instance, criterion, **keywords), deliver
    )
