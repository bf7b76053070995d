PYTHON ?= python3

.PHONY: run test lint

run: .venv/installed
	.venv/bin/gridnash run paper --out runs/out/paper

# The games are small, so threads in NumPy would only fight the test workers.
test: .venv-test/installed
	OMP_NUM_THREADS=1 .venv-test/bin/pytest --numprocesses auto --dist loadfile

# mypy cannot follow the folders' mapping into the gridnash namespace, so links stand in for it.
lint: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	mkdir -p build/typing/gridnash
	ln -sf $(addprefix ../../../,agents network runs simulation) build/typing/gridnash
	cd build/typing && ../../.venv-test/bin/mypy --config-file ../../setup.cfg -p gridnash
	.venv-test/bin/lint-imports

.venv/installed: setup.cfg
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv-test/installed: setup.cfg
	$(PYTHON) -m venv .venv-test
	.venv-test/bin/pip install --quiet --editable ".[test,lint]"
	touch $@
