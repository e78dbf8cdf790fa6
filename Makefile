# Every target installs what it needs into .venv first.
PYTHON ?= python3
BIN := .venv/bin
DEMO := flag gasket koch tree fern

.PHONY: install demo test lint bench fuzz gallery reference clean

install: .venv/installed

.venv/installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: install
	mkdir -p demo
	for name in $(DEMO); do $(BIN)/codo run $$name -o demo/$$name.png || exit 1; done

test: install
	$(BIN)/pytest --quiet --numprocesses auto

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m compileall -q codo
	$(BIN)/python benchmarks/run.py

SECONDS ?= 60
fuzz: install
	$(BIN)/python -m tests.fuzz --seconds $(SECONDS)

gallery: install
	$(BIN)/python scripts/gallery.py

reference: install
	$(BIN)/python scripts/reference.py

clean:
	rm -rf .venv demo dist
