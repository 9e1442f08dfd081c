PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

NODE_BIN := .ci/node_modules/.bin
PAGE := fembelt/designer/page

.PHONY: run serve test test-slow lint docs docs-refresh setup

run: setup
	$(BIN)/fembelt run cases/thesis-case1.yaml

serve: setup
	$(BIN)/fembelt serve

test: setup
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow"

test-slow: setup
	$(BIN)/pytest -n 2 --dist worksteal -m slow
	$(BIN)/pytest -n 2 --nbmake notebooks

docs: setup
	$(BIN)/mkdocs build --strict --config-file .ci/mkdocs.yml
	@echo "Open site/index.html. Its search needs a server: $(BIN)/mkdocs serve --config-file .ci/mkdocs.yml"

# Rewrites what the manual takes from the program: keys.md, python.md and the output that the tutorials show.
docs-refresh: setup
	$(BIN)/python docs/tools/reference_pages.py
	$(BIN)/python docs/tools/transcripts.py

lint: setup $(NODE_BIN)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(NODE_BIN)/eslint --config .ci/eslint.config.js $(PAGE)
	$(NODE_BIN)/prettier --print-width 120 --check '$(PAGE)/*.{js,css,html}'
	$(NODE_BIN)/tsc --project .ci

$(NODE_BIN): .ci/package.json
	command -v npm >/dev/null || sh .ci/system-packages npm
	npm install --prefix .ci --no-package-lock --no-audit --no-fund --loglevel error
	touch $@

setup: $(READY)

$(READY): pyproject.toml
	sh .ci/system-packages libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libosmesa6
	$(PYTHON) -m venv .venv || (sh .ci/system-packages python3-venv && $(PYTHON) -m venv .venv)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --editable '.[dev]'
	$(BIN)/python -m compileall -q fembelt
	touch $@
