PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint build clean

run: build
	$(BIN)/pgomea solve ta051 --criterion tft

test: build
	$(BIN)/python -m pytest -q

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $$(find pgomea tests bench -name '*.pyx' -o -name '*.px[di]')
	$(BIN)/mypy

build: .venv/installed
	@$(MAKE) --no-print-directory --silent .venv/built

.venv/built: setup.py $(wildcard pgomea/*.pyx pgomea/*.px[di] pgomea/*.h)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

# Installing compiles too, so there is nothing left to build.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/built

clean:
	rm -rf .venv build *.egg-info pgomea/*.so pgomea/_kernels/*.so
