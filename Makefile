PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PORT ?= 8080
# More than there are cores, since many tests wait on servers.
JOBS ?= 4

# Threads only slow small matrices down.
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: setup setup-all demo test test-install test-long lint reference .venv-grafana

setup: $(VENV)/.installed

# One run of pip for both is quicker than two.
setup-all: | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[test,lint,energyplus]'
	touch $(VENV)/.installed-test $(VENV)/.installed-lint

demo: setup
	$(BIN)/boilerhouse demo --port $(PORT)

# By file, since a file's tests share their servers.
test: $(VENV)/.installed-test
	$(BIN)/python -m compileall -q models services
	$(BIN)/pytest --numprocesses $(JOBS) --dist loadfile --no-loadscope-reorder

test-install: $(VENV)/.installed-test
	$(BIN)/pytest -m 'install and not long'

test-long: $(VENV)/.installed-test
	$(BIN)/pytest -m long --numprocesses 2

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: setup
	$(BIN)/boilerhouse schema --markdown --out docs/reference/site-file.md
	$(BIN)/python -m boilerhouse_models.diagnostics.alarms.reference > docs/reference/alarms.md
	echo 'site: {id: any}' | $(BIN)/boilerhouse acl --site /dev/stdin --out deploy/mosquitto/acl

# Fresh secrets for docker-compose.yml.
.env:
	$(PYTHON) deploy/make_env.py $@

# For "dashboards --push". Apart, since grafana-client overwrites the urllib3 of the services.
.venv-grafana:
	$(MAKE) VENV=$@ $@/.installed-grafana

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[$*]'
	touch $@
