PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce test docs benchmark

reproduce: .venv/installed
	$(BIN)/iiiv reproduce --out build/report

test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -rs -n auto --dist worksteal

docs: .venv/installed-docs
	$(BIN)/python scripts/build_site.py

benchmark: .venv/installed
	$(BIN)/python scripts/benchmark.py

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

.venv/installed-test: .venv/installed
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[test]"
	touch $@

.venv/installed-docs: .venv/installed
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[docs]"
	touch $@
