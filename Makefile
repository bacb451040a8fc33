PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile

# More than the cores, since some tests spend their time waiting.
JOBS ?= $(shell expr $$(getconf _NPROCESSORS_ONLN) + 1)
PYTEST = $(BIN)/pytest -q -n $(JOBS) --dist worksteal
SEEDS ?= 2 3 4 5
FAULT_TESTS := $(addprefix tests/firmware/test_,recovery.py sensor_faults.py storage.py node.py)

.PHONY: chip demo test link lint types campaign faults bench sites

demo: .venv/installed
	@$(BIN)/leadline demo $(ARGS)

# The firmware is linked beforehand, or each of pytest's workers would link it.
test: .venv/installed-dev
	@$(MAKE) -j 2 --no-print-directory types lint link
	$(PYTEST) -m "not slow" $(ARGS)

link: .venv/installed-dev
	$(BIN)/python -c "from tools.build.image import linked_firmware; linked_firmware()"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache

types: .venv/installed-dev
	$(BIN)/mypy
	$(BIN)/mypy --config-file mypy-board.ini

# With -k, a missed target does not hide the figures after it.
bench: .venv/installed-dev
	@$(MAKE) -k --no-print-directory $(addprefix measure-,budgets estimator_cost link_lateness \
		link_heap log_wear drain replay_speed dashboard_load)

campaign: .venv/installed-dev
	@$(MAKE) -k --no-print-directory faults $(addprefix measure-,power_cuts update_cuts accuracy \
		lithium_accuracy lifepo4_accuracy pulse_test balancing policies log_reading) bench

faults: .venv/installed-dev
	for seed in $(SEEDS); do $(PYTEST) --seed $$seed $(FAULT_TESTS) || failed=1; done; \
		HYPOTHESIS_PROFILE=campaign $(PYTEST) -m "slow or hypothesis" && test -z "$$failed"

sites: measure-sites

chip: .venv/installed-dev
	$(BIN)/python -m benchmarks.chip $(ARGS)

measure-%: .venv/installed-dev
	$(BIN)/python -m benchmarks.$* $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml setup.py | $(BIN)/python
	@echo "Setting up .venv"
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml setup.py | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	$(INSTALL) --upgrade --target .venv/stubs micropython-esp32-stubs==1.28.0.post4
	@touch .venv/installed $@
