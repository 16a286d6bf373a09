"""Whether a table has a row per operation, and which columns then say what each row is."""

from collections import Counter
from itertools import permutations
from typing import NamedTuple

from pgomea.files import cells, headings, words
from pgomea.files.roles import LABELS
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import is_rate

# Headings are no help beyond so many columns, and trying all pairs would be slow.
MAX_SEARCHED = 12


class Keys(NamedTuple):
    job: Column | None  # None if all products have this one route
    machine: Column | None  # None if the rows are simply a job's operations in turn
    step: Column | None
    time: Column
    stage: Column | None = None  # it may yet prove to be a mere description

    def roles(self) -> dict[Column, str]:
        found = {self.job: "name"} if self.job else {}
        if self.machine:
            found[self.machine] = "machine"
        if self.step:  # numbered steps may stand for the machines too
            found.setdefault(self.step, "step")
        return found | {self.time: "rate" if is_rate(self.time) else "time"}


def find_keys(table: Table) -> Keys | None:
    """None for a table that has a row per job."""
    options = table.options
    places = table.with_role("machine", "stage", "step")
    if options.rows and not any(
        x.given in ("stage", "step") or (x.given and x.kind == "text") for x in places
    ):
        return None
    pair = _by_headings(table) or (None if options.columns else _by_content(table))
    if pair is None:
        return None
    job, machine = pair
    if machine is not None and machine.proposed == "step" and machine.kind == "numbers":
        machine = _named_machine(table, job) or machine
    if machine is not None:
        machine = _finest(table, job, machine)
        job = _order_of(table, job, machine) or job
    step = _step(table, job, machine) if machine else None
    time = _time(table, job, [job, machine, step])
    keys = Keys(job, machine, step, time, _stage(table, machine, [job, step, time]))
    roles = {"name": job, "machine": machine, "step": step, "time": keys.time}
    if guessed := [(x, role) for role, x in roles.items() if x and not _is_titled(x, role)]:
        what = ", ".join(f"{column} as the {role}" for column, role in guessed)
        column, role = guessed[0]
        table.note(
            f"read a row per operation, with {what}; to confirm or change that, "
            f"{column.remedy(role)} and so on"
        )
    elif machine is None:
        table.note(
            "names repeat, so a job's rows were read as its operations in turn; to be sure, add a "
            "column Step"
        )
    return keys


def one_route(table: Table) -> Keys | None:
    """The keys of a table that has a time for each machine, and names no job or product."""
    places = [x for x in table.with_role("machine", "stage", "step") if _names_machines(x)]
    times = [x for x in table.columns if x.kind == "numbers" and _holds_work(x)]
    if not places or len(times) != 1 or table.with_role("name", "product") or table.options.rows:
        return None
    steps = [x for x in table.with_role("step") if x.kind == "numbers" and x is not places[0]]
    step = steps[0] if steps else None
    return Keys(None, places[0], step, times[0], _stage(table, places[0], [step]))


def _names_machines(column: Column) -> bool:
    return column.kind == "text" or column.proposed != "step"


def _holds_work(column: Column) -> bool:
    return column.proposed in ("time", "rate") or (not column.proposed and is_rate(column))


def _finest(table: Table, job: Column, machine: Column) -> Column:
    """Of a work centre and its machine, the machine."""
    if machine.given == "machine" or _tells_apart(job, machine):
        return machine
    others = (x for x in table.with_role("machine") if len(x.distinct) > len(machine.distinct))
    return next((x for x in others if x.kind == "text"), machine)


def _order_of(table: Table, product: Column, machine: Column) -> Column | None:
    """Where a product visits a machine twice, a column that tells its orders apart."""
    if product.proposed != "product" or product.given or _tells_apart(product, machine):
        return None
    possible = [x for x in table.columns if x.proposed in (None, "name") and _repeats(x)]
    for column in possible[:MAX_SEARCHED]:
        has_one_product = not _varies_within(column, product)
        if has_one_product and _tells_apart(column, machine) and not _holds_work(column):
            return column
    return None


def _stage(table: Table, machine: Column | None, taken: list[Column | None]) -> Column | None:
    """A column that may say of which stage each machine is."""
    rest = [x for x in table.with_role("stage", "step", "machine") if x not in (machine, *taken)]
    rest = [x for x in rest if x.given == "stage" or (x.kind == "text" and not x.given)]
    # Of Stage and Operation, the one that joins more machines.
    rest.sort(key=lambda x: (not x.given, x.proposed == "machine", len(x.distinct)))
    return rest[0] if rest and machine else None


def _is_titled(column: Column, role: str) -> bool:
    same = {"name": ["product"], "machine": ["stage", "step"], "step": ["stage"]}
    is_chosen = column.table.options.columns is not None
    is_work = role == "time" and (_holds_work(column) or is_rate(column))
    return is_chosen or is_work or column.proposed in (role, *same.get(role, ()))


def filled_down(column: Column) -> list[str]:
    """A job's name may stand only in its first row, as in merged cells."""
    names = list(column.labels)
    for at in range(1, len(names) if "" in column.distinct else 0):
        names[at] = names[at] or names[at - 1]
    return names


def is_of_jobs(column: Column) -> bool:
    """Whether its heading says more than "No." or "Name" does."""
    return column.proposed == "name" and not words.JOB.isdisjoint(words.split(column.name))


def _repeats(column: Column) -> bool:
    return len(column.distinct) < len(column.cells) or "" in column.distinct


def _tells_apart(job: Column, other: Column) -> bool:
    return len(set(zip(filled_down(job), other.cells, strict=True))) == len(job.cells)


def _varies_within(job: Column, other: Column) -> bool:
    names = filled_down(job)
    return len(set(zip(names, other.cells, strict=True))) > len(set(names))


def _revisits(job: Column, machine: Column, step: Column) -> bool:
    visits = list(zip(filled_down(job), machine.cells, strict=True))
    return len(set(zip(visits, step.cells, strict=True))) > len(set(visits))


def _by_headings(table: Table) -> tuple[Column, Column] | None:
    jobs = table.with_role("name", "product")
    jobs.sort(key=lambda x: (not x.given, x.proposed == "name" and not is_of_jobs(x)))
    places = [x for x in table.with_role("machine", "stage", "step") if x.kind != "nothing"]
    # Of "Op no." and "Operation", the one with words names the machine.
    places.sort(key=lambda x: (x.proposed != "machine", not x.given, x.kind != "text"))
    chosen = table.chosen() or []
    if chosen:  # it says that the table has a row per job, unless that cannot be
        places = [x for x in places if x not in chosen and (x.given or _is_repeated_axis(x))]
    has_time = any(map(_holds_work, table.columns))
    if not jobs and has_time and any(x.proposed == "machine" for x in places):
        jobs = _untitled_jobs(table, places[0])
    if not jobs or not places:
        return None
    place = places[0]
    job = (
        jobs[0]
        if jobs[0].given
        else next((x for x in jobs if _repeats(x) and _tells_apart(x, place)), jobs[0])
    )
    if has_time and place.kind == "text" and not place.given:
        return job, place
    is_machines_times = place.given == "machine" and not _tells_apart(job, place)
    is_spread = 2 * len(job.distinct) <= len(job.cells) and place.kind == "text"
    is_evident = has_time or ((_repeats(place) or is_spread) and not is_machines_times)
    is_long = _repeats(job) and is_evident
    return (job, place) if is_long else None


def _is_repeated_axis(column: Column) -> bool:
    return _repeats(column) and words.is_axis(column.name)


def _untitled_jobs(table: Table, machine: Column) -> list[Column]:
    """Beside machines and times under plain headings, the columns that could name the jobs."""
    possible = [x for x in table.columns if x.proposed is None and not is_rate(x)]
    possible = [x for x in possible[:MAX_SEARCHED] if x.kind == "text" or _is_whole(x)]
    named = [x for x in possible if headings.mentions(x.name, words.JOB | headings.PRODUCT)]
    if not named and not _repeats(machine):  # it may be a table of machines
        return []
    return [x for x in named or possible if _repeats(x) and _tells_apart(x, machine)][:1]


def _by_content(table: Table) -> tuple[Column, Column | None] | None:
    """Two columns that repeat, but never together, and that have most of their combinations."""
    stems = Counter(words.stem(x.name) for x in table.columns)
    possible = [x for x in table.free() if x.proposed in (None, *LABELS)]
    possible = [x for x in possible if not x.name or stems[words.stem(x.name)] == 1]
    titled = [x for x in possible if x.proposed in ("name", "product")]
    if len(possible) > MAX_SEARCHED or any(is_of_jobs(x) and not _repeats(x) for x in titled):
        return None
    labels = [x for x in possible if _repeats(x) and (x.kind == "text" or _is_whole(x))]
    named = titled or [x for x in possible if x.kind == "text"]
    # A column that tells the rows apart names the jobs, unless two of words form a pattern.
    if named and not _repeats(named[0]):
        labels = [x for x in labels if x.kind == "text" and named[0].kind != "text"]
    numbers = {x for x in table.columns if x.kind == "numbers"}
    pairs = [
        (job, place)
        for job, place in permutations(labels, 2)
        if numbers - {job, place} and _is_grid(job, place)
    ]
    if pairs:
        return min(pairs, key=lambda pair: _rank(*pair))
    if len(table.columns) == 2 and titled and titled[0].proposed == "name":
        counts = set(Counter(titled[0].cells).values())
        return (titled[0], None) if len(counts) == 1 and min(counts) > 1 else None
    return None


def _is_grid(job: Column, place: Column) -> bool:
    sizes, rows = (len(job.distinct), len(place.distinct)), len(job.cells)
    evident = sum(x.kind == "text" or x.proposed is not None for x in (job, place))
    # Small whole times can form such a pattern by chance, and names cannot.
    least_rows, least_share = [(6, 1), (4, 0.7), (3, 0.3)][evident]
    return (
        min(sizes) > 1
        and rows >= max(least_rows, least_share * sizes[0] * sizes[1])
        and job.proposed not in ("machine", "stage", "step")
        and (place.kind == "text" or place.proposed is not None or _is_numbering(place))
        and _tells_apart(job, place)
    )


def _rank(job: Column, place: Column) -> tuple[int, ...]:
    """The likeliest pair is the least. A shop has more jobs than machines, as a rule."""
    is_process = any(map(headings.is_process, job.cells[:20]))
    by_heading = job.proposed != "name", job.proposed != "product", place.proposed is None
    by_kind = is_process, _is_numbering(job) and not _is_numbering(place), place.kind != "text"
    return *by_heading, *by_kind, -len(job.distinct), job.at, place.at


def _is_whole(column: Column) -> bool:
    return all(map(cells.is_whole, column.distinct))


def _is_numbering(column: Column) -> bool:
    """Whether its values are 1, 2, 3 or tens."""
    if not _is_whole(column):
        return False
    tens = all(cell.endswith("0") for cell in column.distinct)
    return tens or cells.counts_up(sorted(column.distinct, key=int))


def _named_machine(table: Table, job: Column) -> Column | None:
    """Beside numbered steps, a column of text that differs within each job."""
    texts = (x for x in table.columns if x.kind == "text" and x.proposed is None and x is not job)
    varying = (x for x in texts if _repeats(x) and _tells_apart(job, x))
    return next((x for x in varying if not words.is_extra(x.name)), None)


def is_numbered(column: Column) -> bool:
    """Whether the cells are numbers, or one series such as S1, S2."""
    stems = set(map(words.stem, column.distinct))
    return all(map(cells.is_number, column.distinct)) or (len(stems) == 1 and "0" in stems.pop())


def _step(table: Table, job: Column, machine: Column) -> Column | None:
    rest = [x for x in table.free() if x not in (job, machine)]
    titled = [x for x in rest if x.proposed == "step"]
    titled = [x for x in titled if x.given or x.kind == "numbers" or is_numbered(x)]
    # "Sequence" may be the order of the jobs.
    titled = [x for x in titled if x.given or _varies_within(job, x)]
    # "Pos" may number the components of one operation.
    titled = [x for x in titled if x.given or not _revisits(job, machine, x)] or titled
    titled.sort(key=lambda x: (not x.given, not _tells_apart(job, x)))
    if titled and not (titled[0].given or _tells_apart(job, titled[0])):
        return max(titled, key=lambda x: len(x.distinct))  # a step may have alternatives
    if titled:
        return titled[0]
    if machine.proposed in ("stage", "step") and is_numbered(machine):
        return machine
    numbers = [x for x in rest if x.proposed in (None, "name") and x.kind == "numbers"]
    numbers = [x for x in numbers if not is_rate(x)]
    if len(numbers) + len(table.with_role("time")) > 1:
        few = (x for x in numbers if len(x.distinct) <= len(machine.distinct))
        return next((x for x in few if _is_numbering(x) and _tells_apart(job, x)), None)
    return None


def _time(table: Table, job: Column, labels: list[Column | None]) -> Column:
    titled = [x for x in table.with_role("time", "rate") if x.given or x.kind != "text"]
    rates = [x for x in table.columns if is_rate(x) and x.kind == "numbers" and not x.given]
    found = table.chosen() or titled or rates
    found = [x for x in found if x.given] or found
    if not found:
        words_above = {word for x in table.columns for word in words.split(x.name)}
        if "start" in words_above and words_above & {"end", "finish"}:
            raise table.error(
                "it has starts and ends but no times, so it is a schedule and no shop"
            )
        numbers = [x for x in table.free() if x.kind == "numbers" and not (x.given or x in labels)]
        found = [x for x in numbers if x.proposed is None and not words.is_extra(x.name)]
        found = [x for x in found if not x.is_unsupported]
        found = [x for x in found if not headings.is_rest(x.name)] or found
        found = [x for x in found if _varies_within(job, x)] or found
        if not found:
            remedy = f"; if one does, {numbers[-1].remedy('time')}" if numbers else ""
            raise table.error(
                f"it has a row per operation, but no column holds their times{remedy}"
            )
    if len(found) > 1 and (lines := [x for x in labels if x and x.is_unsupported]):
        raise table.error(
            f"{lines[0]} gives a job several rows; pgomea does not model several lines, so keep "
            "one with leave_out= (--leave-out)"
        )
    if len(found) > 1:
        remedy = (
            "choose one" if table.options.columns or found[0].given else found[0].remedy("time")
        )
        raise table.error(
            f"it has a row per operation, and both {found[0]} and {found[1]} could be the time; "
            f"{remedy}"
        )
    return found[0]
