"""Which of a study's runs a results file has already, and any doubt about using them."""

import warnings

from pgomea._version import __version__
from pgomea.experiments.store import Store
from pgomea.experiments.study import Study, tasks_of


def count_reused(study: Study, store: Store) -> int:
    """How many of the runs have finished. It warns if they might come out otherwise today."""
    count, releases, unchecked = 0, set(), {}
    for task in tasks_of(study):
        if (release := store.release_of(task.key)) is not None:
            count += 1
            releases.add(release)
            if task.variant.unchecked:
                unchecked[f"method {task.variant.name!r}"] = ", ".join(task.variant.unchecked)
            if task.case.unchecked:
                unchecked[f"problem {task.case.name!r}"] = ", ".join(task.case.unchecked)
    notes = [
        f"{user} uses what cannot be compared with its stored runs ({things}); "
        "if that has changed, use a new results file"
        for user, things in unchecked.items()
    ]
    if others := sorted(releases - {__version__}):
        notes.append(
            f"runs of pgomea {' and '.join(others)} are reused, and this is {__version__}; "
            "to do them again, use a new results file"
        )
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return count
