"""Each role is declared once, and each column is decided once."""

import inspect
import re

import pytest

import pgomea
from pgomea.files import headings
from pgomea.files.roles import ROLES, VAGUE, Holds, Of, Role, keywords
from pgomea.files.tables.ledger import Decision, Ledger


def test_each_keyword_is_one_that_an_instance_takes():
    assert set(keywords(tuple(ROLES)).values()) <= set(
        inspect.signature(pgomea.Instance).parameters
    )


def test_headings_propose_only_declared_roles():
    proposed = {role for role, _, _ in headings.RULES} | set(headings.PHRASES)
    assert proposed <= {*ROLES, *VAGUE}


def test_read_documents_every_role():
    listed = re.search(r"The roles are ([^.]*)\.", pgomea.read.__doc__)[1]
    assert set(re.findall(r"\w+", listed)) - {"and"} == set(ROLES)


def test_its_row_says_how_a_role_is_read_and_where_it_goes(tmp_path, monkeypatch):
    monkeypatch.setitem(ROLES, "weight", Role("weight", Of.JOB, Holds.TIMES, "release"))
    path = tmp_path / "shop.csv"
    path.write_text("Job,Saw (min),Paint (min),Wait (h)\nA,3,4,1\nB,5,6,2\n")
    shop = pgomea.read(path, roles={"Wait (h)": "weight"})
    assert list(shop.release) == [60, 120]


def test_a_decision_cannot_be_taken_back():
    ledger = Ledger({})
    ledger.reserve("column 2")
    ledger.decide("column 2", Decision("Due", "due"))
    with pytest.raises(AssertionError, match="column 2 has its role already"):
        ledger.decide("column 2", Decision("Due", "ignored"))
    assert ledger.role("column 2") == "due"
