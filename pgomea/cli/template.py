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
        ["Order", "Product", "Quantity", "Colour", "Release date", "Due date", "Weight"],
        [
            ["A-101", "Table", 12, "White", None, date(2027, 1, 7), 1],
            ["A-102", "Chair", 24, "Green", None, date(2027, 1, 5), 2],
            ["A-103", "Shelf", 20, "White", None, date(2027, 1, 8), 1],
            ["A-104", "Table", 8, "Black", None, date(2027, 1, 5), 3],
            ["A-105", "Chair", 30, "White", date(2027, 1, 5), date(2027, 1, 8), 1],
            ["A-106", "Shelf", 16, "Green", None, datetime(2027, 1, 5, 12), 1],
        ],
    ),
    Sheet(
        "Routings",
        ["Product", "Step", "Stage", "Minutes per piece", "Wait after (h)"],
        [
            ["Table", 10, "Saw", 14, None],
            ["Table", 20, "Drill", 10, None],
            ["Table", 30, "Paint", 12, 2],
            ["Table", 40, "Pack", 8, None],
            ["Chair", 10, "Saw", 6, None],
            ["Chair", 20, "Drill", 7.5, None],
            ["Chair", 30, "Paint", 6, 2],
            ["Chair", 40, "Pack", 4, None],
            ["Shelf", 10, "Saw", 9, None],
            ["Shelf", 30, "Paint", 8, 1],
            ["Shelf", 40, "Pack", 6, None],
        ],
    ),
    Sheet(
        "Machines",
        ["Stage", "Machine", "Speed", "Hours", "Can pause", "Available from"],
        [
            ["Saw", "Panel saw", 1, "Mon-Fri 06:00-17:00", "yes", None],
            ["Drill", "Pillar drill", 1, None, "yes", datetime(2027, 1, 4, 10)],
            ["Paint", "New booth", 1, None, "no", None],
            ["Paint", "Old booth", 0.8, None, "no", None],
            ["Pack", "Bench", 1, None, "yes", None],
        ],
    ),
    Sheet(
        "Changeovers",
        ["Stage", "From", "To", "Minutes"],
        [
            ["Saw", "Table", "Shelf", 10],
            ["Saw", "Shelf", "Table", 10],
            ["Saw", "*", "*", 20],
            ["Paint", "White", "*", 15],
            ["Paint", "*", "White", 45],
            ["Paint", "*", "*", 30],
        ],
    ),
    Sheet(
        "Downtime",
        ["Machine", "From", "Until"],
        [["New booth", datetime(2027, 1, 5, 8), datetime(2027, 1, 5, 10)]],
    ),
    Sheet(
        "Overtime",
        ["Machine", "From", "Until"],
        [["Bench", datetime(2027, 1, 5, 17), datetime(2027, 1, 5, 19)]],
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
