# `make setup` once, and the other targets use its virtual environment. Where there is none, they
# use the python3 on the PATH. PYTHON=... chooses another.
VENV = .venv
PYTHON ?= $(if $(wildcard $(VENV)/bin/python),$(VENV)/bin/python,python3)
TAYINT = $(PYTHON) -m tayint_gen
export PYTHONPATH := $(CURDIR)/src$(if $(PYTHONPATH),:$(PYTHONPATH))

.PHONY: setup demo test lint wheel-check install-check bench validate paper clean

setup:
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable ".[dev]"

# Without the dependencies, the first of these targets sets them up.
.PHONY: ready
ready:
	@$(PYTHON) -c "import importlib.util as u, sys; \
	    sys.exit(not all(map(u.find_spec, '$(NEEDS)'.split())))" || $(MAKE) setup
demo test lint wheel-check install-check bench validate paper: ready

demo:
	$(TAYINT) build examples/i10.yaml -o out/i10
	$(TAYINT) eval out/i10 u=20 m1sq=1 m2sq=0.5 --verbose
