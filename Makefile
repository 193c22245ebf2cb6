PYTHON ?= python3

.PHONY: run test lint

run: .venv-run/installed
	.venv-run/bin/hdpso $(ARGS)

# Compiled first, or each of the tests' processes would do it at the same time.
test: .venv-test/installed
	@.venv-test/bin/python -m hdpso_core.warming
	.venv-test/bin/python -m pytest -n 2 --dist worksteal $(ARGS)

lint: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/lint-imports

.venv-test/installed: EXTRAS = [test,lint]
.venv-run/installed .venv-test/installed: requirements.txt pyproject.toml
	@echo "Installing the libraries into $(@D). Later starts skip this."
	$(PYTHON) -m venv $(@D)
	@# pip is silent while it unpacks, which is most of the time.
	@(s=0; while sleep 5 && kill -0 $$$$ 2>/dev/null; do echo "Installing: $$((s += 5)) s"; done) & \
	trap "kill $$!" EXIT; \
	$(@D)/bin/python -m pip install --disable-pip-version-check --editable ".$(EXTRAS)"
	@touch $@
