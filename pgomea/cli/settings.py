"""`--save-settings`: write down how the tables were read, for the user to correct."""

import os
import tomllib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from pgomea.cli.console import say
from pgomea.files import settings
from pgomea.files.output import atomic
from pgomea.files.parsed import ReadError
from pgomea.files.reading import Reader


@contextmanager
def saving_settings(path: str | None, reader: Reader) -> Iterator[None]:
    """It is also saved if the reading fails, since that is when it is needed most."""
    if path is None:
        yield
        return
    if os.path.lexists(path):
        raise ValueError(f"{path} exists, and would be lost; choose another file")
    atomic.check_writable(path)
    try:
        yield
    except ReadError:
        if reader.tables:
            _save(path, _text(reader, is_tried=False))
        raise
    text = _text(reader, is_tried=True)
    _save(path, text if _reads_alike(reader, text) else _text(reader, is_tried=False))


def _text(reader: Reader, is_tried: bool) -> str:
    return settings.as_toml(reader.keywords, list(reader.tables.values()), is_tried)


def _save(path: str, text: str) -> None:
    atomic.replace(path, text.encode())
    say(f"wrote {path}")


def _reads_alike(reader: Reader, text: str) -> bool:
    """A guess that is given as a role must not change the shop."""
    if "-" in reader.sources:  # it cannot be read twice
        return False
    keywords = {name: x for name, x in tomllib.loads(text).items() if name != "version"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            shops = [Reader(reader.sources, **x).one()[0] for x in (reader.keywords, keywords)]
        except ReadError:
            return False
    return shops[0] == shops[1]
