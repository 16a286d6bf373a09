import pytest


@pytest.fixture
def files(tmp_path):
    """Saves tables that have a | between rows, each under a number or under its keyword."""

    def save(*texts, **named):
        named = {f"t{at}": text for at, text in enumerate(texts)} | named
        for name, text in named.items():
            (tmp_path / f"{name}.csv").write_text(text.replace("|", "\n"), "utf-8")
        return [tmp_path / f"{name}.csv" for name in named]

    return save
