PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
CHECKED := build/checked/lib
KERNEL_TESTS := boundaries evaluate neighbourhoods beam model gomea constructive improvers optimizer

.PHONY: run test lint stubs out-of-memory sanitize sanitize-short wheel build clean

run: build
	"$(BIN)/pgomea" solve ta051 --criterion tft

test: build
	"$(BIN)/python" -m pytest -q

lint: build
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	PATH="$(BIN):$$PATH" cython-lint $$(find pgomea tests examples -name '*.pyx' -o -name '*.px[di]')
	"$(BIN)/mypy"

# These two are also part of `test`.
stubs: build
	"$(BIN)/python" -m pytest -q tests/test_stubs.py

out-of-memory: build
	"$(BIN)/python" -m pytest -q tests/test_memory.py

# With bounds checks, AddressSanitizer and UBSan. It needs Linux and GCC. ASan cannot run in a
# limited address space, and Python itself leaks at exit.
sanitize: TESTS ?= "$(CURDIR)/tests" --deselect tests/test_memory.py
sanitize: build
	PGOMEA_CHECKED=1 "$(BIN)/python" setup.py --quiet build -b build/checked --build-lib $(CHECKED)
	cd $(CHECKED) && PYTHONPATH="$$PWD" PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
	    LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
	    "$(BIN)/python" -m pytest -q --capture=sys $(TESTS)

# The kernels' tests alone, on the best instruction set.
sanitize-short: build
	PGOMEA_SIMD=$$("$(BIN)/python" -c 'from pgomea import _simd; print(_simd.active)') \
	    $(MAKE) sanitize TESTS="$(KERNEL_TESTS:%=../../../tests/test_%.py)"

# An sdist, and from it a manylinux wheel in dist/repaired.
wheel: .venv/installed
	"$(BIN)/python" -m pip install --quiet build auditwheel patchelf
	"$(BIN)/python" -m build
	PATH="$(BIN):$$PATH" auditwheel repair --wheel-dir dist/repaired dist/*.whl

build: .venv/installed
	@$(MAKE) --no-print-directory --silent .venv/built

.venv/built: setup.py $(wildcard pgomea/*.pyx pgomea/*.px[di] pgomea/*.h)
	"$(BIN)/python" setup.py --quiet build_ext --inplace
	touch $@

# Installing compiles too, so there is nothing left to build.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/built

clean:
	rm -rf .venv build dist *.egg-info pgomea/*.so pgomea/_kernels/*.so
