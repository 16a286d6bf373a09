"""Running out of memory is a MemoryError, wherever it happens."""

import subprocess
import sys

import pytest

SCRIPT = """
import resource
import pgomea

def work(n):
    shop = pgomea.generate(n, 40, seed=1)
    for criterion in "tft", "cmax":
        for method in "gomea", "ig", "lr", "beam":
            yield lambda: pgomea.solve(shop, criterion, method=method, max_evaluations=300)
        yield lambda: pgomea.heuristics.beam(shop.times[:9], criterion, count=1, width=200 * n)
    yield lambda: pgomea.minimize(sum, n, max_evaluations=9)

for call in work(1500):
    call()  # loads the modules, which a shortage would report as an ImportError
    for spare in range(0, 12 << 20, 1 << 19):
        with open("/proc/self/statm") as file:
            used = int(file.read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + spare, -1))
        try:
            call()
            outcome = "done"
        except MemoryError:
            outcome = "short"
        resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
        print(outcome)
        if outcome == "done":
            break
print(pgomea.solve("ta001", "cmax", method="neh").value)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space, as Linux can")
def test_a_shortage_is_a_memory_error_and_does_no_harm():
    output = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    assert set(output.stdout.split()) == {"short", "done", "1286"}
