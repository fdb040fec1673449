PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
COMPILE := uv pip compile -q --universal --generate-hashes --python-version 3.11 --no-header --no-annotate pyproject.toml
NOT_SOURCE := $(foreach folder,data dist tests benchmarks,--ignore $(folder))
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: run quick quick-tests test lint benchmark messages lock

run: .venv/.requirements
	$(BIN)/python manage.py serve --demo --port $(PORT)

# Lint, and the tests that need no browser or server.
quick: lint quick-tests

quick-tests: .venv/.requirements-dev
	$(PYTEST) -m "not system and not slow"

# Everything on SQLite, then whatever uses the test database again on PostgreSQL.
test: .venv/.requirements-dev
	$(PYTEST)
	TEST_DATABASE=postgresql $(PYTEST) -m database

lint: .venv/.requirements-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.requirements-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

# Needs GNU gettext.
messages: .venv/.requirements
	$(BIN)/python manage.py makemessages -l uk --no-location --no-obsolete $(NOT_SOURCE)
	$(BIN)/python manage.py compilemessages -l uk --ignore .venv

# Needs uv.
lock:
	$(COMPILE) -o requirements.txt
	$(COMPILE) --extra dev -c requirements.txt -o requirements-dev.txt
	$(COMPILE) --extra benchmark -c requirements-dev.txt -o requirements-benchmark.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.%: %.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -r $<
	@touch $@
