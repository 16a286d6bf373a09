"""What Ctrl-C means to `solve`: it ends the search, and never the saving of the result."""

import os
from contextlib import suppress

NOTICE = b"pgomea: the search has ended; please wait while its result is printed and saved\n"


class CtrlC:
    def __init__(self) -> None:
        self.searching, self.pressed = True, False

    def press(self) -> None:
        self.pressed = True
        if self.searching:
            self.searching = False
            raise KeyboardInterrupt
        with suppress(OSError):
            os.write(2, NOTICE)  # `print` would fail if Ctrl-C came in the middle of another
