PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
CHECKED := build/checked/lib
FLOORS := build/floors
OLDEST_PYTHON ?= python$(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
KERNEL_TESTS := flowshop beam heuristics solvers/test_solve_shops.py \
    gomea/test_model.py gomea/test_gomea.py gomea/test_transfer.py blackbox/test_optimizer.py
SOURCES := setup.py $(shell find pgomea -name '*.pyx' -o -name '*.px[di]' -o -name '*.h')
PIP := PGOMEA_ISAS=none "$(BIN)/python" -m pip install --quiet --disable-pip-version-check $(PINS)
COMPILE := "$(BIN)/python" setup.py --quiet build_ext --inplace

.PHONY: run test test-floors test-windows test-arm lint docs bench stubs out-of-memory sanitize \
    sanitize-short fuzz wheel build clean

run:
	$(MAKE) --jobs 2 .venv/installed .venv/built-native
	"$(BIN)/pgomea" solve ta051 --criterion tft

test: build
	"$(BIN)/python" -m pytest -q --numprocesses auto --maxprocesses 4

# The tests and the manual with the oldest release of all that has a floor in pyproject.toml. It
# works in a copy of the sources, which gets its own .venv and compiled modules.
test-floors:
	rm -rf $(FLOORS)
	mkdir -p $(FLOORS)
	tar -cf - --exclude=./build --exclude=./dist --exclude=./.venv --exclude=./.git \
	    --exclude='*.so' --exclude='*.egg-info' --exclude=__pycache__ . | tar -xf - -C $(FLOORS)
	grep -oE '"[A-Za-z][^" ]*>=[0-9.]+' pyproject.toml \
	    | sed 's/"//; s/\[.*\]//; s/>=/==/' | sort -u | tee $(FLOORS)/floors.txt
	$(MAKE) -C $(FLOORS) --keep-going test docs PYTHON=$(OLDEST_PYTHON) \
	    PINS="--constraint floors.txt"

# Under Wine and QEMU. TESTS holds arguments for pytest, with paths from tests/.
test-windows test-arm: test-%: .venv/installed .venv/built-native
	"$(BIN)/python" ports/$*.py $(TESTS)

lint: build
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	PATH="$(BIN):$$PATH" cython-lint $$(find pgomea tests examples -name '*.pyx' -o -name '*.px[di]')
	"$(BIN)/mypy"

# The manual as a site in build/docs. A link or a name that leads nowhere fails the build.
docs: .venv/installed-docs .venv/built-native
	"$(BIN)/sphinx-build" --quiet --fail-on-warning --nitpicky docs build/docs

# Measures the tables of docs/benchmarks.md and writes them into it. Run again, it goes on where it
# stopped. DATA is a folder of the third-party files that the page lists.
bench: .venv/installed-bench .venv/built
	"$(BIN)/python" bench/all_tables.py $(if $(DATA),--data "$(DATA)")

# These two are also part of `test`.
stubs: build
	"$(BIN)/python" -m pytest -q tests/test_stubs.py

out-of-memory: build
	"$(BIN)/python" -m pytest -q tests/engine/test_memory.py

# With bounds checks, AddressSanitizer and UBSan. It needs Linux and GCC. ASan cannot run in a
# limited address space, and Python itself leaks at exit.
sanitize: TESTS ?= "$(CURDIR)/tests" --deselect tests/engine/test_memory.py
sanitize: build
	PGOMEA_CHECKED=1 "$(BIN)/python" setup.py --quiet build -b build/checked --build-lib $(CHECKED)
	cd $(CHECKED) && PYTHONPATH="$$PWD" PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
	    LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
	    "$(BIN)/python" -m pytest -q --capture=sys $(TESTS)

# The kernels' tests alone, on the best instruction set.
sanitize-short: build
	PGOMEA_ISAS=native $(MAKE) sanitize TESTS="$(KERNEL_TESTS:%=../../../tests/%)"

# Ten minutes of the readers under atheris. An input that finds a fault is kept in build/fuzz.
fuzz: build
	$(PIP) atheris
	"$(BIN)/python" bench/fuzz.py build/fuzz/corpus -max_total_time=600

# An sdist, and from it a manylinux wheel in dist/repaired.
wheel: .venv/installed
	"$(BIN)/python" -m pip install --quiet build auditwheel patchelf
	"$(BIN)/python" -m build
	PATH="$(BIN):$$PATH" auditwheel repair --wheel-dir dist/repaired dist/*.whl

build: .venv/installed-dev .venv/built

.venv/built: $(SOURCES) | .venv/tools
	$(COMPILE)
	touch $@ .venv/built-native

# For this machine's best instruction set alone.
.venv/built-native: $(SOURCES) | .venv/tools
	PGOMEA_ISAS=native $(COMPILE)
	touch $@

.venv/installed-%: .venv/installed
	$(PIP) --no-build-isolation --editable '.[$*]'
	touch $@

.venv/installed: pyproject.toml | .venv/tools
	$(PIP) --no-compile --no-build-isolation --editable .
	touch $@

# All that compiling needs, so that it can go on beside the other installs.
.venv/tools:
	$(PYTHON) -m venv .venv
	$(PIP) --no-compile --upgrade setuptools Cython
	touch $@

clean:
	rm -rf .venv build dist *.egg-info
	find pgomea -name '*.so' -delete
