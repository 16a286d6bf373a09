"""One instance in the layouts that people publish, for the tests of files."""

import io
import warnings

import numpy as np
import openpyxl

import pgomea

TIMES = [[54, 79, 16], [83, 3, 89], [15, 11, 49], [71, 99, 15], [77, 56, 0], [36, 70, 45]]
BY_MACHINE = np.transpose(TIMES).tolist()
JOBS = ("Frame", "Door", "Café table", "Shelf", "Bench", "Stool")
MACHINES = ("Cut", "Weld", "Paint")
NAMED = pgomea.Instance(TIMES, jobs=JOBS, machines=MACHINES)
TABLE = [["Job", *MACHINES], *([job, *times] for job, times in zip(JOBS, TIMES, strict=True))]
HEADER = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def paired(times, first=0):
    return lines([cell for pair in enumerate(row, first) for cell in pair] for row in times)


def taillard(times, seed=12345678):
    size = f"  {len(times)}  {len(times[0])}  {seed}  1278  1232\n"
    return HEADER + size + "processing times :\n" + lines(np.transpose(times))


def or_library(**instances):
    text = "This file contains a set of 2 FSP test instances.\n Research 12, 333-351.\n"
    for name, times in instances.items():
        size = f"{len(times)} {len(times[0])}"
        text += f" +++++\n\n instance {name}\n\n +++++\n Carlier 11x5 (exemple 1)\n {size}\n"
        text += paired(times)
    return text + " +++++ END OF DATA +++++\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def read(folder, content, name="shop", **how):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return pgomea.read(path, **how)


def noted(source, **how):
    """The instance, and all its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pgomea.ReadWarning)
        shop = pgomea.read(source, **how)
    notes = (str(warning.message) for warning in caught)
    return shop, "\n".join(note for note in notes if "more machines than jobs" not in note)
