PYTHON ?= python3
BIN := .venv/bin
NBVAL := --nbval --nbval-current-env --nbval-cell-timeout 120
# Tests run side by side, and a benchmark must not measure threads.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
PYTEST := $(ONE_THREAD) $(BIN)/python -m pytest -q

.PHONY: lab test test-browser test-install bench lint notebooks

lab: .venv/.course
	$(BIN)/python -m jupyterlab notebooks --LabApp.default_url=/lab/tree/index.ipynb \
	  --allow-root $(LAB_OPTIONS)

test: .venv/.with-dev
	$(PYTEST) $(NBVAL) -n auto --dist loadscope

test-browser: .venv/.with-dev .venv/.with-browser
	$(PYTEST) tests/browser

test-install: .venv/.with-dev .venv/.with-packaging
	$(PYTEST) tests/install -rs -n 2 --dist loadscope

bench: .venv/.with-bench .venv/.with-browser
	$(ONE_THREAD) PYTHONPATH=tests $(BIN)/python -m benchmarks $(ONLY)

lint: .venv/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: .venv/.course
	$(BIN)/python tools/refresh_notebooks.py $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "The course needs Python 3.11 or later. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv --clear .venv || { rm -rf .venv; exit 1; }

.venv/.course: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@ .venv/.course
