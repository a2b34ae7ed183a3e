PYTHON ?= python3
BIN := .venv/bin
PIP_INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
# What running needs, and that with the tools for tests and linting.
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed

.PHONY: install run web test lint

install: $(INSTALLED)

$(RUNNABLE): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP_INSTALL) --editable .
	$(BIN)/python -m compileall -q adventure
	touch $@

$(INSTALLED): $(RUNNABLE)
	$(PIP_INSTALL) --editable '.[dev]'
	touch $@

run: $(RUNNABLE)
	@$(BIN)/adventure console

web: $(RUNNABLE)
	@$(BIN)/adventure web

# The fault test takes a minute, so it is left to .ci/run.
test: install
	$(BIN)/pytest --quiet --numprocesses auto -m "not slow"

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
