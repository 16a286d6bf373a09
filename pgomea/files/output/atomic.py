"""Replace a file in one step, so that a failure leaves the old one whole."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO

from pgomea.engine import checks

MAX_LINKS = 40
DESCRIPTOR = re.compile(
    r"(?:/dev|/proc/(?P<process>[0-9]+)(?:/task/[0-9]+)?)/fd/(?P<number>[0-9]+)"
)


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
    elif (descriptor := _own_descriptor(path)) is not None:
        with naming(path):
            os.write(descriptor, b"")


def is_standard_output(path: str) -> bool:
    return path == "-" or _own_descriptor(path) == 1


def replace(path: str, data: bytes) -> None:
    """Put `data` in a file, or on standard output for "-"."""
    if path == "-":
        sys.stdout.flush()
        if hasattr(sys.stdout, "buffer"):
            sys.stdout.buffer.write(data)
        else:
            sys.stdout.write(data.decode())
    elif _is_stream(path):
        sys.stdout.flush()
        # Opening a descriptor's path anew would lose its position in the file behind it.
        descriptor = _own_descriptor(path)
        with (
            naming(path),
            open(path, "ab") if descriptor is None else _shared(descriptor) as stream,
        ):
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
    """Pipes, devices and open descriptors are written to, never replaced."""
    ordinary = os.path.isfile(path) or os.path.isdir(path)
    return path == "-" or (os.path.exists(path) and not ordinary) or bool(_descriptor(path))


def _descriptor(path: str) -> re.Match[str] | None:
    """The open descriptor that a path such as /dev/stdout leads to."""
    for _ in range(MAX_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (match := DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return match
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _own_descriptor(path: str) -> int | None:
    match = _descriptor(path)
    return int(match["number"]) if match and match["process"] in (None, str(os.getpid())) else None


def _shared(descriptor: int) -> BinaryIO:
    return open(descriptor, "wb", closefd=False)


@contextmanager
def naming(path: str) -> Iterator[None]:
    """A failure in here is told as one to write this file."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write it: {error.strerror or error}", path) from None


@contextmanager
def _beside(path: str) -> Iterator[tuple[str, str]]:
    """An empty file in the target's folder, and the target behind any links."""
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".pgomea-{os.urandom(6).hex()}.tmp")
    try:
        with naming(path):
            if os.path.isdir(target) or path.endswith(("/", os.sep)):
                raise OSError(errno.EISDIR, "it is a folder")
            if not os.path.isdir(os.path.dirname(target)):
                raise OSError(errno.ENOENT, "its folder does not exist")
            with suppress(FileNotFoundError), open(target, "r+b"):
                pass  # fails on a file that is read-only or that Excel holds, and on a bad name
            with open(temporary, "xb"):
                pass
            yield temporary, target
    finally:
        with suppress(OSError):
            os.remove(temporary)
