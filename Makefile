# Each target sets up what it needs in .venv.

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test lint types browser benchmarks docs translations

demo: $(READY)
	$(BIN)/faszikel demo --serve

test: $(READY) browser
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow an editable install, so it reads a regular one.
types: $(READY)
	rm -rf build
	$(BIN)/pip install -q --no-deps --target build/types .
	cd build/types && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache --strict -p faszikel
	rm -rf build

# The browser tests use the system's Chromium, or else Playwright's own.
browser: $(READY)
	@command -v chromium chromium-browser google-chrome >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install chromium

benchmarks: $(READY)
	$(BIN)/python -m benchmarks

# The pages that are generated from the code and the shapes.
docs: $(READY)
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/rules/generate.py

# Adds new texts to each file in core/locale/, and drops those that are gone.
translations: $(READY)
	$(BIN)/python docs/translations.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e ".[dev]"
	touch $@
