"""Find a good sequence of jobs for each machine."""

import argparse
from functools import partial

import pgomea
from pgomea.cli import inputs, outputs, report, search
from pgomea.cli.console import Console
from pgomea.planning.plan import SECONDS_PER_OPERATION
from pgomea.planning.result import PlanResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    outputs.add_criterion(parser)
    search.add_limits(parser, SECONDS_PER_OPERATION)
    outputs.add_outputs(parser)
    inputs.add_instance(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    limits, criterion = search.limits_of(options), outputs.criterion_of(options)
    instance = inputs.load_instance(options, console)
    outputs.check_criterion(criterion, instance, console)
    outputs.check_outputs(options, instance)
    console.announce(instance, aside=options.json)

    def deliver(result: PlanResult) -> None:
        facts = report.summary(result.schedule, criterion, result.value, result.lower_bound)
        facts |= search.facts_of(result, limits["workers"])
        outputs.deliver(options, result.schedule, facts)

    return search.search_and_deliver(partial(pgomea.plan, instance, criterion, **limits), deliver)
