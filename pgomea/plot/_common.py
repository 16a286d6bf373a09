"""What the plots share."""

import unicodedata
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pgomea.engine.checks import shown
from pgomea.flowshop.criteria import as_criterion

# Keywords for any text that a user wrote: "$x_1$" is a name, and no formula.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
LONGEST_NAME = 30  # letters; a longer label would squeeze the plot
FIRST_RIGHT_TO_LEFT = (3, 11)  # the first matplotlib that lays out such text
MARKERS = "osD^vP*X"


def axes(ax: Axes | None, inches: tuple[float, float]) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=inches, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be matplotlib's Axes, not {shown(ax)}")
    return ax


def points(ax: Axes) -> tuple[float, float]:
    """The width and height of the axes, in the unit of font sizes."""
    box, scale = ax.get_window_extent(), 72 / ax.figure.dpi
    return box.width * scale, box.height * scale


def names(labels: Sequence[object] | None, count: int) -> list[str]:
    """The labels, or else numbers from 0, each on one short line."""
    return [one_line(str(label)) for label in (range(count) if labels is None else labels)]


def one_line(text: str, longest: int = LONGEST_NAME) -> str:
    """A user's text as it is drawn."""
    _warn_if_backwards(text)
    text = "".join(c if c.isprintable() else " " for c in text)
    # Long names tend to differ at their ends.
    half = longest // 2
    return text if len(text) <= longest else f"{text[: half - 1]}…{text[-half:]}"


def _warn_if_backwards(text: str) -> None:
    if matplotlib.__version_info__ >= FIRST_RIGHT_TO_LEFT:
        return
    if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text):
        warnings.warn(
            "right-to-left names, as in Hebrew and Arabic, are drawn backwards by matplotlib "
            "before 3.11; upgrade it",
            stacklevel=1,
        )


def criterion_label(name: str) -> str:
    """A long sum gets a line for each term, so that it fits along an axis."""
    title = as_criterion(name).title.capitalize()
    return title.replace(" + ", "\n+ ") if len(title) > 40 else title


def legend(owner: Axes | Figure, handles: Sequence[Any], labels: list[str], **style: Any) -> None:
    """The labels are set afterwards, since matplotlib before 3.10 drops one that starts with _."""
    texts = owner.legend(handles, ["label"] * len(labels), **style).get_texts()
    for text, label in zip(texts, labels, strict=True):
        text.update({"text": label, **LITERAL})


def stride(count: int, room: float, font_size: float) -> int:
    """Every how many-th label to show, if they are stacked in `room` points."""
    return max(1, int(-(-count * font_size * 1.1 // room)))


def log_scale(ax: Axes) -> None:
    ax.set_xscale("log")
    ax.tick_params(axis="x", which="minor", labelbottom=False)  # they would overlap
