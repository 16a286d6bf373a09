"""Find a good sequence of jobs for each machine."""

import argparse
from functools import partial

from pgomea.cli import inputs, outputs, report, search
from pgomea.cli.console import Console
from pgomea.engine.execute import Options, checked_seed
from pgomea.flowshop.criteria import as_criterion
from pgomea.planning.plan import SECONDS_PER_OPERATION, problem_of, search_plan
from pgomea.planning.result import PlanResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    outputs.add_criterion(parser)
    search.add_limits(parser, SECONDS_PER_OPERATION)
    group = parser.add_argument_group("planning again")
    group.add_argument("--previous", metavar="FILE", help="a plan that --output has saved")
    about = "work that started before it stays, and nothing else starts before it"
    group.add_argument("--now", metavar="DATE|TIME", help=about)
    about = "work that was to start within this working time stays too: a number, or as '2 h'"
    group.add_argument("--freeze", metavar="TIME", help=about)
    about = "a table of progress, with Job, Machine and any of Start, End, Left and Status"
    group.add_argument("--actuals", metavar="FILE", help=about)
    about = "the price of moving one operation, in the criterion's units; by default small"
    group.add_argument("--move-cost", type=float, metavar="COST", help=about)
    outputs.add_outputs(parser)
    inputs.add_instance(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    limits, criterion = search.limits_of(options), outputs.criterion_of(options)
    instance = inputs.load_instance(options, console)
    outputs.check_criterion(criterion, instance, console)
    outputs.check_outputs(options, instance)
    for target in filter(None, (options.output, options.gantt) if options.actuals else ()):
        outputs.check_target(target, options.actuals)
    now, freeze = map(_number_or_text, (options.now, options.freeze))
    running = options.previous, now, freeze, options.actuals, options.move_cost
    problem = problem_of(instance, as_criterion(criterion), *running)
    console.announce(instance, aside=options.json)

    def deliver(result: PlanResult) -> None:
        facts = report.summary(result.schedule, criterion, result.value, result.lower_bound)
        facts |= search.facts_of(result, limits["workers"])
        outputs.deliver(options, result.schedule, facts)

    seed = checked_seed(limits.pop("seed"))
    how = Options(**limits, max_stall=None, target=None, initial=None, callback=None)
    return search.search_and_deliver(partial(search_plan, problem, how, seed), deliver)


def _number_or_text(text: str | None) -> float | str | None:
    try:
        return None if text is None else int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text
