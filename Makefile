PYTHON ?= python3
VENV := $(CURDIR)/.venv
export PATH := $(VENV)/bin:$(PATH)
PYTEST := "$(VENV)/bin/python" -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: repro test quick lint setup app ui notebooks lock messages

repro: setup
	"$(VENV)/bin/dvc" repro

test: setup
	$(PYTEST)

quick: setup
	$(PYTEST) -m "not slow"

lint: setup
	"$(VENV)/bin/ruff" check .
	"$(VENV)/bin/ruff" format --check .
	"$(VENV)/bin/mypy"

app: setup
	"$(VENV)/bin/cmw-ml" app

ui: setup
	"$(VENV)/bin/cmw-ml" ui

notebooks: setup
	"$(VENV)/bin/jupyter" lab notebooks --allow-root --LabApp.news_url=None \
		--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate

setup:
	@$(PYTHON) scripts/setup_environment.py

lock: setup
	"$(VENV)/bin/uv" pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock

messages: setup
	"$(VENV)/bin/python" scripts/update_messages.py
