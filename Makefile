PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint gate schemas calibration benchmark pictures

demo: .venv/.installed
	$(BIN)/qualify run fixtures/examples/ilx/dossier.yaml -o out/demo --force

test: .venv/.developer
	$(BIN)/pytest -q -n auto

lint: .venv/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

gate: .venv/.installed
	$(BIN)/qualify test fixtures --mutate --junit out/fixtures.xml

schemas: .venv/.installed
	$(BIN)/python -m qualify.schema.json_schemas

calibration: .venv/.installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.limits
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.drift
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.lots
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.stated_spread
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.weak_units 400
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.sudden_failures 500
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.mean_life
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.steps
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.calibration.sweeps

pictures: .venv/.developer
	$(BIN)/python -m tests.tutorial

benchmark: .venv/.installed
	$(PIP) -e ".[benchmark]"
	$(BIN)/python -m tests.benchmarks

.venv/.installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) -e .
	touch $@

.venv/.developer: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) -e ".[dev]"
	touch .venv/.installed $@
