PYTHON ?= python3
NEWEST_PYTHON ?= 3.14
BIN := .venv/bin
# Each worker starts a Neo4j of its own, so more than two seldom pay. A file's tests stay together and in order.
WORKERS ?= 2
ROUNDS ?= 100
# Short-lived servers gain nothing from Java's optimising compiler.
PYTEST := JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
	$(BIN)/pytest --numprocesses $(WORKERS) --dist loadfile --no-loadscope-reorder

.PHONY: demo install test test-slow test-services test-docker test-latest test-portable faults lint bench docs launcher clean

demo: .venv/.installed
	@$(BIN)/coterie demo
	@echo; echo "To get the coterie command in this shell: . $(BIN)/activate"

install: .venv/.installed

test: .venv/.dev
	$(PYTEST) -m 'not slow'

test-slow: .venv/.dev
	$(PYTEST) -m slow

test-services: .venv/.dev
	@echo "This installs Debian's mediawiki, postgresql and redis-server, and with them apache2. Debian may start them."
	$(BIN)/pytest tests/services

test-docker: .venv/.dev
	$(BIN)/pytest --docker

test-latest: .venv/.dev
	$(PYTEST) --neo4j 2026.08.1

test-portable: .venv/.installed
	$(BIN)/python tools/portable.py wheels
	$(BIN)/python tools/portable.py lowest
	$(BIN)/python tools/portable.py $(NEWEST_PYTHON)

faults: .venv/.dev
	COTERIE_FAULT_ROUNDS=$(ROUNDS) $(PYTEST) --dist load tests/faults tests/store/test_cut_connections.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/pytest tests/benchmarks -q -s

docs: .venv/.installed
	$(BIN)/python -m coterie_cli.reference > docs/commands.md
	$(BIN)/python -m coterie_cli.python_reference > docs/python.md

clean:
	rm -rf .venv build dist *.egg-info

launcher:
	javac --release 17 platform/coterie/local_neo4j/launcher/Stoppable.java

.venv/.installed: pyproject.toml
	@$(PYTHON) tools/install.py
	@touch $@

.venv/.dev: pyproject.toml
	@$(PYTHON) tools/install.py dev
	@touch $@ .venv/.installed

.venv/.bench: pyproject.toml
	@$(PYTHON) tools/install.py dev bench
	@touch $@ .venv/.dev .venv/.installed
