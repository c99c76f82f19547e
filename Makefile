PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: sim test lint

sim: .venv/installed
	$(BIN)/beatlight run --sim $(ARGS)

test: lint
	sh tests/install-tools
	$(BIN)/pytest -q -n 2 $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install -q -e .
	@touch $@

.venv/installed-dev: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install -q -e ".[dev]"
# Ableton Link is under the GPL, so no extra but its own has it. Its tests skip without it.
	$(BIN)/python -m pip install -q LinkPython-extern || echo "Going on without Link." >&2
# rpi_ws281x needs a compiler and Python's headers. Without it its tests skip, or in CI fail.
	$(BIN)/python -m pip install -q -e ".[pi]" || echo "Going on without rpi_ws281x." >&2
	@touch $@ .venv/installed
