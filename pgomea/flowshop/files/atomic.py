"""Replace a file in one step, so that a failure leaves the old one whole."""

import errno
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from pgomea.engine import checks


def format_of(path: str, format: object, by_suffix: Mapping[str, str]) -> str:
    """The format that was asked for, or else the one that the suffix stands for."""
    if format is not None:
        return checks.choice("format", format, dict.fromkeys(by_suffix.values()))
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in by_suffix:
        raise ValueError(f"{path}: unknown suffix {suffix!r}; choose from {', '.join(by_suffix)}")
    return by_suffix[suffix]


def check_writable(path: str) -> None:
    """Fail now if `replace` would, and leave nothing behind."""
    if not _is_stream(path):
        with _beside(path):
            pass


def replace(path: str, data: bytes) -> None:
    """Put `data` in a file, or on standard output for "-"."""
    if path == "-":
        sys.stdout.flush()
        if hasattr(sys.stdout, "buffer"):
            sys.stdout.buffer.write(data)
        else:
            sys.stdout.write(data.decode())
    elif _is_stream(path):
        with open(path, "wb") as stream:
            stream.write(data)
    else:
        with _beside(path) as (temporary, target):
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            with open(temporary, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(temporary, target)


def _is_stream(path: str) -> bool:
    """Pipes and devices are written to, never replaced."""
    ordinary = os.path.isfile(path) or os.path.isdir(path)
    return path == "-" or (os.path.exists(path) and not ordinary)


@contextmanager
def _beside(path: str) -> Iterator[tuple[str, str]]:
    """An empty file in the target's folder, and the target behind any links."""
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".pgomea-{os.urandom(6).hex()}.tmp")
    try:
        if os.path.isdir(target) or path.endswith(("/", os.sep)):
            raise OSError(errno.EISDIR, "it is a folder")
        if not os.path.isdir(os.path.dirname(target)):
            raise OSError(errno.ENOENT, "its folder does not exist")
        with suppress(FileNotFoundError), open(target, "r+b"):
            pass  # fails on a file that is read-only or that Excel holds, and on a bad name
        with open(temporary, "xb"):
            pass
        yield temporary, target
    except OSError as error:
        raise OSError(error.errno, f"cannot write it: {error.strerror or error}", path) from None
    finally:
        with suppress(OSError):
            os.remove(temporary)
