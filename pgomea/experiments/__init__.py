"""Compare methods over instances and seeds, on one machine or a cluster."""

from pgomea.engine import pickles as _pickles
from pgomea.experiments.limits import Budget
from pgomea.experiments.problems import Problem
from pgomea.experiments.reports import Report
from pgomea.experiments.runner import Summary, run
from pgomea.experiments.study import Study
from pgomea.experiments.study_file import read_study
from pgomea.experiments.variants import Sweep, Then

__all__ = ["Budget", "Problem", "Report", "Study", "Summary", "Sweep", "Then", "read_study", "run"]
_pickles.publish(__name__)
