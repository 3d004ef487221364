PYTHON ?= python3
VENV ?= .venv
LOWEST ?= build/lowest
BIN := $(VENV)/bin
CASES ?= 1000000
SEED ?= 0
RESULTS ?= build/findings
# Each paper's main experiment, and its plot for docs/findings.md.
FINDINGS := practical-tries/lz78-tries:lz78-tries small-space/space-and-time:space \
	height-bounded/phrases:phrases lz78-derivates/flexible-phrases:phrases-relative-to-lz78 \
	compressed-substrings/query-times:time-of-a-phrase
SHRINK := import sys, PIL.Image; PIL.Image.open(sys.argv[1]).convert('RGB').quantize(128).save(sys.argv[2], optimize=True)

.PHONY: demo test test-full test-huge test-lowest fuzz lint docs findings bench setup setup-bench

demo: setup  ## Compress a real file with a few pipelines, and a table beside xz. FILE=path picks the file.
	@$(BIN)/python examples/demo.py $(FILE)

test: setup  ## Every component and every option at least once.
	$(BIN)/python -m pytest -q -n logical --dist worksteal

test-full: setup-bench  ## Every component in every slot, as shipped and then with bounds checks in the kernels.
	$(BIN)/python -m pytest -q -n auto --full
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest -q -n auto --full

fuzz: setup  ## CASES mutated inputs for the readers with bounds checks, and the same as shipped. SEED picks them.
	PYTHONPATH=tests $(BIN)/python -m fuzz --cases $(CASES) --seed $(SEED) $(ARGS)

# The tools are resolved together with the rest, or pandas would bring a newer numpy.
test-lowest:  ## The oldest versions that pyproject.toml allows, in the environment LOWEST.
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
		--editable ".[dask,zarr,zstd]" "pandas>=2.2.2" "pytest>=8.4"
	LZLOOM_CACHE_DIR=$(abspath $(LOWEST))/cache $(LOWEST)/bin/python -m pytest -q \
		tests/api tests/cli tests/ecosystem tests/kernels tests/plugins/test_discovery.py tests/specs \
		tests/experiments/test_cluster.py tests/experiments/test_report_plots.py \
		tests/indexes/test_suffix_array.py tests/components/test_parsers.py

test-huge: setup  ## 5 GiB through `fast` and `default` by pipe and back. Needs Linux.
	$(BIN)/python -m pytest -q -s tests/limits/huge.py

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: setup  ## Rewrite the list of the built-in components, and the reference pages.
	$(BIN)/python tools/manifest.py > plugins/lzloom_plugins/components.json
	$(BIN)/python tools/reference.py > docs/components.md
	$(BIN)/python tools/toolkit_reference.py > docs/toolkit.md

findings: setup  ## Run each paper's main experiment into RESULTS, and redraw docs/figures.
	set -e; for entry in $(FINDINGS); do file=$${entry%:*}; \
		$(BIN)/lzloom run examples/experiments/$$file.yaml -o $(RESULTS)/$$file --rerun-stale; \
		$(BIN)/python -c "$(SHRINK)" $(RESULTS)/$$file/plot-$${entry#*:}.png docs/figures/$${file%/*}.png; \
	done

bench: setup-bench  ## Every mark. docs/benchmarks.md explains ONLY, SIZE, INPUTS and BASELINE.
	$(BIN)/python benchmarks/run.py $(if $(ONLY),--only $(ONLY)) $(if $(SIZE),--size $(SIZE)) \
		$(if $(INPUTS),--inputs "$(INPUTS)") $(if $(BASELINE),--baseline "$(BASELINE)")

# Many tests start the command, and Python may be told not to cache its bytecode.
setup: $(VENV)/.installed
	@$(BIN)/python -m compileall -q framework plugins

setup-bench: setup
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[bench]"

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_FLAGS) --editable ".[dev]"
	touch $@
