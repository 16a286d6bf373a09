"""Write an instance to a file."""

from pgomea.files.reading import FilePath, as_path
from pgomea.files.schedule import Schedule
from pgomea.files.sources import InstanceLike, as_instance

FORMATS = {
    ".txt": "taillard",
    ".fsp": "taillard",
    ".pairs": "pairs",
    ".csv": "csv",
    ".json": "json",
}


def write(instance: InstanceLike, path: FilePath, *, format: str | None = None) -> None:
    """Save an instance so that `read` gives an equal one. The file is replaced in one step.

    Parameters
    ----------
    instance
        An `Instance`, or anything else that `solve` takes for one.
    path
        The file, or "-" for standard output.
    format
        "taillard", "pairs", "csv" or "json". By default the file's suffix decides, and ".txt" and
        ".fsp" stand for "taillard".
    """
    from pgomea.files.output import atomic, instance_forms

    if isinstance(getattr(instance, "schedule", instance), Schedule):
        raise TypeError("write() saves instances; for a schedule, call result.schedule.write(path)")
    path = as_path(path)
    form = atomic.format_of(path, format, FORMATS)
    atomic.replace(path, instance_forms.encode(as_instance(instance), form))
