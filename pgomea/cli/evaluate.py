"""Give the value and the schedule of an order."""

import argparse

import numpy as np

import pgomea
from pgomea.cli import inputs, orders, outputs, report
from pgomea.cli.console import Console


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--order", help=f"{orders.ORDER_HELP}; by default, as in the instance")
    outputs.add_criterion(parser)
    outputs.add_outputs(parser)
    inputs.add_instance(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    criterion = outputs.criterion_of(options)
    instance = inputs.load_instance(options, console)
    outputs.check_criterion(criterion, instance, console)
    order = np.arange(instance.n_jobs)
    if options.order is not None:
        order = orders.load_order("--order", options.order, instance)
    value = pgomea.evaluate(instance, order, criterion)
    outputs.check_outputs(options, instance)
    console.announce(instance, aside=options.json)

    schedule = pgomea.Schedule(instance, order)
    # Rounding can put a fractional bound a hair above the optimum.
    bound = min(pgomea.lower_bound(instance, criterion), value)
    outputs.deliver(options, schedule, report.summary(schedule, criterion, value, bound))
    return 0
