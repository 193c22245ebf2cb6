PYTHON ?= python3

.PHONY: run test lint

run: .venv-run/installed
	.venv-run/bin/hdpso $(ARGS)

test: .venv-test/installed
	.venv-test/bin/python -m pytest -n 2 --dist worksteal $(ARGS)

lint: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/lint-imports

.venv-test/installed: EXTRAS = [test,lint]
.venv-%/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --editable ".$(EXTRAS)"
	touch $@
