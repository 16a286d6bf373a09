"""Find the best compromises between two or three criteria."""

import argparse
import json
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import pgomea
from pgomea.cli import charts, inputs, orders, outputs, report, search
from pgomea.cli.console import Console, field
from pgomea.engine._archive import spans_of
from pgomea.files.output import atomic
from pgomea.flowshop.criteria import MEASURES
from pgomea.pareto import stored
from pgomea.pareto.front import Front
from pgomea.pareto.shop import SECONDS_PER_OPERATION, checked_criteria

SEARCH_OPTIONS = "criterion", "time_limit", "max_evaluations", "seed", "initial", "fixed"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(measure.name for measure in MEASURES)
    about = f"give it two or three times: {names}; or a sum (default: cmax and tft)"
    parser.add_argument("--criterion", action="append", help=about)
    orders.add_start(search.add_limits(parser, SECONDS_PER_OPERATION))
    group = parser.add_argument_group("front")
    about = "the point for --output and --gantt; by default, the most balanced"
    group.add_argument("--point", type=int, metavar="N", help=about)
    group.add_argument("--plot", metavar="FILE", help="the front's plot: .png, .svg or .pdf")
    about = "the front as .json; give that as FILE to choose a point without a new search"
    group.add_argument("--save-front", metavar="FILE", help=about)
    outputs.add_outputs(parser)
    inputs.add_instance(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    if options.point is not None and options.point < 0:
        raise ValueError(f"--point is {options.point}, but the points are numbered from 0")
    find = _saved_front(options, console) or _search(options, console)
    return search.search_and_deliver(find, partial(_deliver, options))


def _saved_front(options: argparse.Namespace, console: Console) -> Callable[[], Front] | None:
    if len(options.sources) > 1 or not stored.is_front(path := options.sources[0]):
        return None
    for name in (x for x in SEARCH_OPTIONS if getattr(options, x) not in (None, [])):
        raise ValueError(f"--{name.replace('_', '-')} is for a search, and {path} is a saved front")
    front = Front.read(path)
    if front.instance is None:
        raise ValueError(f"{path} is the front of a function, and not of a flowshop")
    _check_and_announce(options, front.instance, console)
    return lambda: front


def _search(options: argparse.Namespace, console: Console) -> Callable[[], Front]:
    limits = search.limits_of(options)
    criteria = [x.name for x in checked_criteria(options.criterion or ["cmax", "tft"])]
    instance = inputs.load_instance(options, console)
    for criterion in criteria:
        outputs.check_criterion(criterion, instance, console)
    initial, fixed = orders.start_of(options, instance)
    _check_and_announce(options, instance, console)
    return partial(pgomea.solve_pareto, instance, criteria, initial=initial, fixed=fixed, **limits)


def _check_and_announce(
    options: argparse.Namespace, shop: pgomea.Instance, console: Console
) -> None:
    outputs.check_outputs(options, shop)
    if options.plot is not None:
        charts.check(options.plot)
    if options.save_front is not None:
        atomic.format_of(options.save_front, None, {".json": "json"})
    for path in filter(None, [options.plot, options.save_front]):
        outputs.check_target(path, *options.sources)
    paths = list(filter(None, [options.plot, options.save_front, options.output, options.gantt]))
    for path in (x for x in paths if paths.count(x) > 1):
        raise ValueError(f"{path} is given for two outputs; choose another file for one")
    console.announce(shop, aside=options.json)


def _deliver(options: argparse.Namespace, front: Front) -> None:
    """If one step fails, the others still happen."""
    point = _most_balanced(front) if options.point is None else options.point
    marked = point if point < len(front) else None
    with ExitStack() as steps:  # the last runs first
        steps.callback(_save_point, options, front, point)
        if options.plot is not None:
            steps.callback(charts.save_front, options.plot, front, marked)
        if options.save_front is not None:
            steps.callback(front.write, options.save_front)
        lines = [json.dumps(stored.fields_of(front))] if options.json else _lines(front, marked)
        print("\n".join(lines), flush=True)


def _most_balanced(front: Front) -> int:
    """The point whose worst criterion is least far from its best value, as a share of its range."""
    values = front.values.astype(float)
    return int(((values - values.min(axis=0)) / spans_of(values)).max(axis=1).argmin())


def _save_point(options: argparse.Namespace, front: Front, point: int) -> None:
    if point >= len(front):
        raise ValueError(f"--point is {point}, but the front's points are 0 to {len(front) - 1}")
    outputs.save(options, front.schedule(point))


def _lines(front: Front, marked: int | None) -> list[str]:
    assert front.criteria is not None
    assert front.instance is not None
    table = [["point", *front.criteria]]
    table += [[str(at), *map(report.number, row)] for at, row in enumerate(front.values.tolist())]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    found = ["  ".join(map(str.rjust, row, widths)) for row in table]
    if marked is not None:
        found[marked + 1] += "  <- chosen"
        found.append(field("order", *front.orders[marked].tolist()))
        if names := front.instance.jobs:
            found.append(field("jobs", ", ".join(names[job] for job in front.orders[marked])))
    spent = f"{front.runtime:.2f} s and {front.evaluations} evaluations"
    return [
        *found,
        field("stopped", f"{front.stop_reason}, after {spent}"),
        field("seed", front.seed),
    ]
