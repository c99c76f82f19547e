IS_NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
# The first that is new enough: on a Mac, python3 is often the system's own 3.9.
PYTHON ?= $(firstword $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; \
	do $$python $(IS_NEW_ENOUGH) 2>/dev/null && echo $$python && break; done) python3)
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN := .venv/$(SCRIPTS)
LOWEST := build/lowest

.PHONY: sim test lint test-lowest test-wheels test-windows usable-venv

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

# The tests again, with the oldest version that pyproject.toml allows of each library.
test-lowest: .venv/installed-dev
	sh tests/install-tools
	$(BIN)/uv venv -q --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install -q --python $(LOWEST) --resolution lowest-direct -r pyproject.toml \
		$(addprefix --extra ,analysis link media midi)
	$(BIN)/uv pip freeze -q --python $(LOWEST) >$(LOWEST)/versions.txt
	$(BIN)/uv pip install -q --python $(LOWEST) --overrides $(LOWEST)/versions.txt -e ".[dev]" pip
	$(LOWEST)/$(SCRIPTS)/pytest -q -n 2 $(ARGS)

test-wheels: .venv/installed-dev
	$(BIN)/python tests/platforms/wheels.py

test-windows: .venv/installed-dev
	sh tests/platforms/wine.sh $(BIN)/python $(ARGS)

.venv/pyvenv.cfg:
	@$(PYTHON) $(IS_NEW_ENOUGH) 2>/dev/null || { echo "beatlight needs Python 3.11 or later, and" \
		"$(PYTHON) is $$($(PYTHON) --version 2>/dev/null || echo missing)." \
		"Install one, or name it: make PYTHON=/path/to/python3" >&2; exit 1; }
	@$(PYTHON) -m venv .venv || { rm -rf .venv; echo "No virtual environment could be made." \
		"On Debian or Ubuntu, run: sudo apt install python3-venv" >&2; exit 1; }

usable-venv: .venv/pyvenv.cfg
	@$(BIN)/python $(IS_NEW_ENOUGH) 2>/dev/null || { echo "The Python in .venv is gone or older" \
		"than 3.11. Run: rm -r .venv" >&2; exit 1; }

.venv/installed: pyproject.toml | usable-venv
	$(BIN)/python -m pip install -q -e .
	@touch $@

.venv/installed-dev: pyproject.toml | usable-venv
	$(BIN)/python -m pip install -q -e ".[dev]"
# Ableton Link is under the GPL, so no extra but its own has it. Its tests skip without it.
	$(BIN)/python -m pip install -q LinkPython-extern || echo "Going on without Link." >&2
# rpi_ws281x needs a compiler and Python's headers. Without it its tests skip, or in CI fail.
	$(BIN)/python -m pip install -q -e ".[pi]" || echo "Going on without rpi_ws281x." >&2
	@touch $@ .venv/installed
