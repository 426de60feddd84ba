# Each target sets up what it needs, in .venv.

VENV := .venv
BIN := $(VENV)/bin
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$p && break; done)

# A strict editable install links each file, so it is redone when the list of files changes.
FILES := $(shell find core tui scenarios -type f ! -path '*/__pycache__/*' | sort | cksum | tr ' ' -)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check \
	--config-settings editable_mode=strict --editable

.PHONY: run install test lint benchmark clean

run: install
	@$(BIN)/crisislab $(ARGS)

install: $(VENV)/run-$(FILES)

# Three workers keep two cores busy while the lab's tests wait for the screen.
test: $(VENV)/dev-$(FILES)
	$(BIN)/pytest -q -n 3 --dist loadfile $(ARGS)

lint: $(VENV)/dev-$(FILES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make benchmark NAME=crisis_speed
benchmark: $(VENV)/dev-$(FILES)
	$(BIN)/python benchmarks/$(or $(NAME),crisis_speed).py $(ARGS)

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "crisislab needs Python 3.11 or newer." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/run-$(FILES): pyproject.toml | $(BIN)/pip
	@echo "Installing crisislab into $(VENV); the first time takes a minute."
	@$(INSTALL) '.[plot]'
	@rm -f $(VENV)/run-* && touch $@

$(VENV)/dev-$(FILES): pyproject.toml | $(BIN)/pip
	@echo "Installing crisislab and its test tools into $(VENV)."
	@$(INSTALL) '.[test,lint]'
	@rm -f $(VENV)/run-* $(VENV)/dev-* && touch $@ $(VENV)/run-$(FILES)
