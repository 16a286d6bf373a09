"""Write a small workbook with every kind of table, to solve as it is and then to fill in."""

import argparse
import os
from datetime import date, datetime

from pgomea.cli.console import Console, field
from pgomea.files.output import atomic, sheets
from pgomea.files.output.sheets import Sheet

SHEETS = [
    Sheet(
        "Orders",
        ["Order", "Product", "Quantity", "Release date", "Due date", "Weight"],
        [
            ["A-101", "Table", 12, None, date(2027, 1, 7), 1],
            ["A-102", "Chair", 24, None, date(2027, 1, 5), 2],
            ["A-103", "Shelf", 20, None, date(2027, 1, 8), 1],
            ["A-104", "Table", 8, None, date(2027, 1, 4), 3],
            ["A-105", "Chair", 30, date(2027, 1, 5), date(2027, 1, 8), 1],
            ["A-106", "Shelf", 16, None, datetime(2027, 1, 5, 12), 1],
        ],
    ),
    Sheet(
        "Routings",
        ["Product", "Step", "Machine", "Minutes per piece"],
        [
            ["Table", 10, "Saw", 14],
            ["Table", 20, "Drill", 10],
            ["Table", 30, "Paint", 22],
            ["Table", 40, "Pack", 8],
            ["Chair", 10, "Saw", 6],
            ["Chair", 20, "Drill", 7.5],
            ["Chair", 30, "Paint", 12],
            ["Chair", 40, "Pack", 4],
            ["Shelf", 10, "Saw", 9],
            ["Shelf", 30, "Paint", 14],
            ["Shelf", 40, "Pack", 6],
        ],
    ),
    Sheet(
        "Machines",
        ["Machine", "Count", "Available from"],
        [
            ["Saw", 1, None],
            ["Drill", 1, datetime(2027, 1, 4, 10)],
            ["Paint", 2, None],
            ["Pack", 1, None],
        ],
    ),
    Sheet(
        "Changeovers",
        ["Machine", "From/To", "Table", "Chair", "Shelf"],
        [
            ["Saw", "Table", 0, 20, 10],
            ["Saw", "Chair", 20, 0, 20],
            ["Saw", "Shelf", 10, 20, 0],
            ["Paint", "Table", 0, 30, 45],
            ["Paint", "Chair", 30, 0, 45],
            ["Paint", "Shelf", 20, 20, 0],
        ],
    ),
    Sheet(
        "Calendar",
        ["Setting", "Value"],
        [
            ["Start", datetime(2027, 1, 4, 8)],
            ["Unit", "minutes"],
            ["Hours", "Mon-Fri 08:00-12:00,13:00-17:00"],
            ["Holidays", date(2027, 1, 6)],
        ],
    ),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="FILE", help="the .xlsx file, which must be new")


def run(options: argparse.Namespace, console: Console) -> int:
    path = options.output
    atomic.format_of(path, None, {".xlsx": "xlsx"})
    if os.path.lexists(path):
        raise ValueError(f"{path} exists, and would be lost; choose another file")
    with atomic.naming(path):
        data = sheets.workbook(SHEETS)
    atomic.replace(path, data)
    print(field("wrote", f"{path}, with the sheets {', '.join(sheet.title for sheet in SHEETS)}"))
    return 0
