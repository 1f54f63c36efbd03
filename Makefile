PYTHON ?= python3
VENV := .venv
READY := $(VENV)/ready

.PHONY: demo test check setup

demo: $(READY)
	$(VENV)/bin/wfst-tts say "Hello! This speech was found by a shortest path." -o demo.wav
	@echo "Wrote demo.wav"

test: $(READY)
	$(VENV)/bin/pytest -q -n 2 --dist loadfile

check: $(READY)
	$(VENV)/bin/ruff check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

setup: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install -q -e ".[dev]"
	touch $@
