PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# On Linux the plugin's tests get a screen of their own, so they run with or without a desktop.
SCREEN := $(if $(filter Linux,$(shell uname -s)),xvfb-run -a -s "-screen 0 1366x768x24")

.PHONY: demo test lint benchmark system

demo: $(INSTALLED)
	@if [ -n "$$DISPLAY$$WAYLAND_DISPLAY" ]; then sh scripts/system_packages.sh; fi
	$(BIN)/centrum demo

test: system $(INSTALLED)
	$(SCREEN) $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadgroup $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: system $(INSTALLED)
	$(SCREEN) $(BIN)/python -m benchmarks $(ARGS)

system:
	@sh scripts/system_packages.sh

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c "import ensurepip" 2>/dev/null || sh scripts/system_packages.sh python3-venv
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[gui,microscope,dev]"
	@touch $@
