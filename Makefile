PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv-oldest/bin

.PHONY: demo test test-slow lint oldest benchmarks reference setup

demo: setup
	@test -f demo/footing.toml || $(BIN)/fela new footing demo/footing.toml
	$(BIN)/fela run demo/footing.toml

test: setup
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test-slow: setup
	$(BIN)/pytest --numprocesses 2 -m slow

lint: setup node_modules/installed
	$(BIN)/pip install --quiet --editable ".[lint]"
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict fela
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror fela/conic/kernels/*.[ch]
	npm run --silent lint

# The tests again, with each dependency at the oldest version that pyproject.toml allows. Needs Python 3.11.
oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	$(OLDEST)/pip install --quiet --disable-pip-version-check uv
	$(OLDEST)/uv pip install --quiet --python $(OLDEST)/python --resolution lowest-direct --editable ".[test]"
	$(OLDEST)/python .ci/system_libraries.py
	$(OLDEST)/pytest --numprocesses 2

benchmarks: setup
	$(BIN)/pip install --quiet --editable ".[benchmarks]"
	$(BIN)/python -m benchmarks

# The JSON Schema, and the key tables of docs/reference.md, from the docstrings under the keys.
reference: setup
	$(BIN)/python docs/key_tables.py

setup: .venv/installed
	@$(BIN)/python .ci/system_libraries.py

node_modules/installed: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund --loglevel error
	@touch $@

.venv/installed: pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'fela needs Python 3.11 or later: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[test]"
	@touch $@
