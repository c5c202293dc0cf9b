PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

# The tests and the benchmarks use the Recommendation's text if it is there.
SHARED_LISTING := $(wildcard ../shared/standards/sf765-1992-fr.txt)
WITH_LISTING := $(if $(SANGLE_LISTING),,$(if $(SHARED_LISTING),SANGLE_LISTING=$(SHARED_LISTING)))

.PHONY: run test lint benchmark

run: $(VENV)/installed
	$(BIN)/sangle certify

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# pycraf brings pytest plugins with it, so it gets an environment of its own.
benchmark:
	$(MAKE) --no-print-directory VENV=$(VENV)/bench $(VENV)/bench/installed-bench
	$(WITH_LISTING) $(VENV)/bench/bin/python -m benchmarks $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("sangle needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[basic,plot]"
	@touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	@touch $@

$(VENV)/installed-bench: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[basic,bench]"
	@touch $@
