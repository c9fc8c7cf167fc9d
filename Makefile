# `make run`, `make test` and `make lint` each set up whatever they need.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FILE ?= instances/sample.vrp
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal
# The oracle's tests, but for those in which MiniZinc's version plays no part.
BY_VERSION := tests/oracle $(addprefix --ignore=tests/oracle/, \
	gecode/test_failures.py network/test_evaluate.py test_flatzinc.py)
test-on = . ./build/minizinc/$(1)/activate && $(BIN)/hybridvrp --version && \
	$(PYTEST) $(BY_VERSION) $(ARGS)
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

# $(call install,DEBIAN PACKAGES,HOMEBREW ARGUMENTS) fails where there is neither.
install = if command -v apt-get >/dev/null; then \
		echo "Installing $(1) with apt"; \
		$(SUDO) apt-get update -qq; \
		$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y $(1) >/dev/null; \
	elif command -v brew >/dev/null; then brew install $(2); \
	else false; fi

.PHONY: help run test test-roads test-versions lint setup setup-dev minizinc chromium clean
.PHONY: other-minizincs

help:
	@echo "make run     solve $(FILE), or FILE=..., with options in ARGS=..."
	@echo "make test    run the tests, with pytest's options in ARGS=..."
	@echo "make test-roads     the tests on the real OSRM, which needs Python 3.12, in build/"
	@echo "make test-versions  the oracle's tests on newer MiniZincs, unpacked into build/ (Debian)"
	@echo "make lint    ruff, mypy, and the layers of imports"
	@echo "make table4  the paper's Table 4, by its own method"
	@echo "make bench   a sample of the benchmarks; see docs/benchmarking.md"

run: setup
	$(BIN)/hybridvrp solve "$(FILE)" $(ARGS)

# Compiling ahead spares the tests' many processes from each doing it.
test: setup-dev minizinc chromium
	$(BIN)/python -m compileall -q hybridvrp
	$(BIN)/hybridvrp compile
	$(PYTEST) $(ARGS)

test-roads: build/roads/.installed minizinc
	build/roads/bin/python -c "import osrm"
	build/roads/bin/python -m pytest -n 2 tests/roads $(ARGS)

build/roads/.installed: pyproject.toml
	python=$$(bash .ci/python-for-roads build/python) && "$$python" -m venv build/roads
	build/roads/bin/pip install --quiet --disable-pip-version-check --editable ".[roads]" \
		hypothesis psutil pytest pytest-xdist
	@touch $@

# Debian's trixie has MiniZinc 2.9.2, and sid 2.10. The long list of rules runs on the oldest and
# the newest; between them, the generated models make the same comparison.
test-versions: setup-dev other-minizincs
	$(call test-on,trixie) --ignore=tests/oracle/network/test_against_gecode.py
	$(call test-on,sid)

other-minizincs: build/minizinc/trixie/activate build/minizinc/sid/activate

build/minizinc/%/activate: .ci/other-minizinc
	$(SUDO) apt-get update -qq
	bash .ci/other-minizinc $* $(@D)

lint: setup-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The default model also runs without MiniZinc, uncertified.
setup: $(VENV)/.installed
	@$(MAKE) --no-print-directory minizinc || echo "Going on without MiniZinc."

setup-dev: $(VENV)/.installed-dev

$(BIN)/pip:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11))" || \
		{ echo "hybridvrp needs Python 3.11 or later: make PYTHON=python3.11 ..."; false; }
	@$(PYTHON) -c "import ensurepip" 2>/dev/null || { $(call install,python3-venv,python); }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ $(VENV)/.installed

minizinc:
	@minizinc --solvers 2>/dev/null | grep -qi gecode || { $(call install,minizinc,minizinc); } || { \
		echo "Install MiniZinc 2.6 or later with Gecode: unpack the bundle from"; \
		echo "https://www.minizinc.org/downloads/ and put its bin folder on PATH."; false; }

chromium:
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null || \
		{ $(call install,chromium,--cask chromium); } || \
		{ echo "The report's tests need Chromium: install it, as chromium on PATH."; false; }

clean:
	rm -rf build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

include bench.mk
