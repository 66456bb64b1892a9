PYTHON ?= python3
BIN := .venv/bin

# pytest's processes. The tests that start Ray use further cores by themselves.
JOBS ?= 2

.PHONY: demo test test-slow test-cluster test-lowest test-oldest-mlflow lint docs benchmark

demo: .venv/installed
	$(BIN)/optrial run +sweep=quick

test: .venv/installed-dev
	$(BIN)/python -m pytest -n $(JOBS) --dist worksteal -m "not slow and not cluster"

test-slow: .venv/installed-dev
	$(BIN)/python -m pytest -n $(JOBS) --dist worksteal -m "slow and not cluster"

test-cluster: .venv/installed-dev
	$(BIN)/python -m pytest -m cluster tests/cluster

test-lowest: .venv/lowest/installed
	cd .venv/lowest && rm -rf studies && bin/optrial run +sweep=quick 2>errors.log; \
		status=$$?; cat errors.log; test $$status = 0 && ! grep -qiE "traceback|mlflow" errors.log

test-oldest-mlflow: .venv/installed-dev .venv/oldest-mlflow/installed
	OPTRIAL_OLD_MLFLOW=$(CURDIR)/.venv/oldest-mlflow/bin/mlflow \
		$(BIN)/python -m pytest tests/pipeline/tracking/test_oldest_server.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict

benchmark: .venv/installed-dev .venv/mealpy/installed
	$(BIN)/python -m tests.benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

# mealpy asks for an older NumPy than ours, but runs with it.
.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable ".[dev]"
	$(BIN)/python -m pip install --no-deps "mealpy==3.0.3"
	touch $@ .venv/installed

# Each dependency at exactly the lowest version that pyproject.toml allows.
.venv/lowest/installed: pyproject.toml | $(BIN)/python
	$(PYTHON) -m venv --clear .venv/lowest
	sed -nE '/^dependencies/,/^]/s/^ *"([^>]+)>=([0-9.]+).*/\1==\2/p' $< >.venv/lowest/pins.txt
	.venv/lowest/bin/python -m pip install --no-compile --constraint .venv/lowest/pins.txt --editable .
	touch $@

# The oldest MLflow server that is supported, without its web page and its libraries for models.
.venv/oldest-mlflow/installed: | $(BIN)/python
	$(PYTHON) -m venv --clear .venv/oldest-mlflow
	.venv/oldest-mlflow/bin/python -m pip install --no-compile "mlflow-skinny==2.0.1" "flask<3" \
		"sqlalchemy<2" "alembic<2" "gunicorn<21" querystring-parser "setuptools<81"
	touch $@

# The benchmarks measure mealpy with the NumPy that it asks for.
.venv/mealpy/installed: | $(BIN)/python
	$(PYTHON) -m venv .venv/mealpy
	.venv/mealpy/bin/python -m pip install "mealpy>=3.0.3" opfunu "setuptools<81"
	touch $@
