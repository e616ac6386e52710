# Each target creates .venv when it is missing. docs/publishing.md has the plain commands.
PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
PY := $(BIN)/python
BUILD := $(BIN)/jupyter-book build . -W --keep-going
PYTEST := $(PY) -m pytest -n auto --maxprocesses 4 --dist loadfile
NBVAL := $(PYTEST) --nbval --nbval-current-env book
CLASSROOM := .venv/classroom.stamp
TOOLS := .venv/tools.stamp

.PHONY: book lab pdf test nbval nbval-generic refresh preview lint benchmark kernels clean
.NOTPARALLEL:

book: kernels
	$(BUILD)

lab: $(CLASSROOM)
	PATH="$$PWD/$(BIN):$$PATH" $(PY) -m jupyterlab book/welcome.ipynb --ServerApp.root_dir=.

pdf: kernels
	$(BUILD) --builder pdflatex

# The browser tests and the exercise tests use what `book` has computed.
test: $(TOOLS) book
	AFBOOK_SITE=_build/html $(PYTEST) tests
	$(NBVAL)

nbval: $(TOOLS) kernels
	$(NBVAL)

# Code compiled for no processor in particular rounds differently: the outputs must not care.
nbval-generic:
	NUMBA_CPU_NAME=generic $(MAKE) nbval

refresh: $(TOOLS) kernels
	$(PY) book/_tools/refresh.py $(CHAPTER)

preview: $(TOOLS)
	$(PY) book/_tools/preview.py $(CHAPTER)

lint: $(TOOLS)
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

# PyClaw is built from source, which needs gfortran. Nothing else uses it.
benchmark: kernels
	$(PY) -m pip install clawpack==
	$(PY) -m tests.measure.speed

# Compiling first keeps parallel notebooks from each compiling the same kernels.
kernels: $(CLASSROOM)
	$(PY) -m afbook compile

clean:
	rm -rf _build

$(CLASSROOM): requirements.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PY) -m pip install -r requirements.txt
	touch $@

$(TOOLS): .ci/requirements.txt $(CLASSROOM)
	$(PY) -m pip install -r .ci/requirements.txt
	touch $@
