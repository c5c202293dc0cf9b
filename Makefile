PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

# The tests and the benchmarks use the Recommendation's text if it is there.
DATA := ../shared/data
LISTING := ../shared/standards/sf765-1992-fr.txt
SHARED_LISTING := $(wildcard $(LISTING))
WITH_LISTING := $(if $(SANGLE_LISTING),,$(if $(SHARED_LISTING),SANGLE_LISTING=$(SHARED_LISTING)))

.PHONY: run test lint test-long test-lowest test-windows campaigns campaigns-data benchmark

run: $(VENV)/installed
	$(BIN)/sangle certify

test: $(VENV)/installed-dev
	$(BIN)/python $(PYTEST) -m "not campaign"

test-long: $(VENV)/installed-dev
	$(BIN)/python -m pytest -m campaign

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual's examples, the pictures and the readers, with each dependency at its lower bound in pyproject.toml.
test-lowest: $(VENV)/lowest/installed
	$(VENV)/lowest/bin/python $(PYTEST) tests/test_docs.py tests/tools/check tests/tools/tables tests/tools/screen/test_field_cases.py

# The tests on a Windows Python under Wine. Its standard streams must be pipes. scripts/wine.sh says what it needs.
test-windows: SHELL := bash
test-windows: $(BIN)/python
	set -o pipefail; : | PYTHON=$(BIN)/python sh scripts/wine.sh $(VENV)/windows python -m pytest -m "not campaign" $(ONLY) 2>&1 | cat

# These two give the figures in the manual that no test or benchmark does.
campaigns: test-long
	$(BIN)/sangle certify --all-runs --verbose
	$(BIN)/sangle certify --claim engine --examples 10000 --seed 765 --json
	$(BIN)/sangle certify --claim pathloss --examples 20000 --seed 1 --json
	$(BIN)/sangle certify --claim pathloss --examples 20000 --seed 2 --json
	$(BIN)/sangle audit --search --lat 5:70 --e0 0:5 --h0 10:4000 --h1 0 --examples 10000
	$(BIN)/sangle audit --search --lat 65:70 --e0 0:0.5 --h0 10:30 --h1 0
	$(BIN)/sangle audit --search --h0 -500:9000 --examples 100000 --seed 1 --json
	$(BIN)/python -m scripts.scan_corner
	SANGLE_FUZZ_ROUNDS=25 $(BIN)/python -m pytest -s tests/port/test_arithmetic.py
	SANGLE_FUZZ_ROUNDS=500 $(BIN)/python -m pytest tests/port/test_arrays.py
	SANGLE_FUZZ_ROUNDS=50 $(BIN)/python -m pytest tests/tools/certify/test_own_listing.py
	SANGLE_FUZZ_ROUNDS=100 $(BIN)/python -m pytest tests/tools/test_mutants.py tests/tools/audit/test_printouts.py -k mutant
	$(BIN)/python -m scripts.plant_faults
	$(BIN)/python -m scripts.choose_cases
	$(BIN)/python -m scripts.judge_strangers
	$(BIN)/python -m scripts.audit_planted

campaigns-data: $(VENV)/installed-dev
	$(MAKE) --no-print-directory VENV=$(VENV)/bench $(VENV)/bench/installed-bench
	$(BIN)/python -m scripts.real_stations $(DATA)/links/ised-6ghz.csv $(LISTING)
	$(BIN)/python -m scripts.compare_measured $(DATA)/measured --zones $(DATA)/rasters/zones-crc.tif
	$(BIN)/python -m scripts.step_sensitivity $(DATA)/terrain
	$(VENV)/bench/bin/python -m scripts.compare_pycraf $(DATA)/terrain
	$(BIN)/sangle record --listing $(LISTING) -o $(VENV)/recording.jsonl.xz
	cmp $(VENV)/recording.jsonl.xz legacy_basic/sangle_basic/data/recording.jsonl.xz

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

$(VENV)/lowest/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(@D)
	grep -oE '[a-z0-9-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' | awk -F== '!seen[tolower($$1)]++' - constraints.txt > $(@D)/pins.txt
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(@D)/pins.txt --editable ".[test]"
	@touch $@

$(VENV)/installed-bench: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[basic,bench]"
	@touch $@
