# Every target sets up what it needs in a local virtual environment.
SHELL := bash
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := pyproject.toml setup.py $(wildcard src/unitroot/_core/*/*.p[yx][xd] src/unitroot/_core/*/*.[ch])
VERSION := $(shell sed -n 's/^__version__ = "\(.*\)"/\1/p' src/unitroot/__init__.py)
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1

.PHONY: demo test simulations docs lint wheel oldest package sanitize benchmarks studies clean

demo: $(VENV)/.built
	$(BIN)/python examples/quickstart.py

test: $(VENV)/.tools
	$(ONE_THREAD) $(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

simulations: $(VENV)/.tools
	$(ONE_THREAD) $(BIN)/pytest -q -n auto --dist worksteal -m slow

docs: $(VENV)/.tools
	$(ONE_THREAD) $(BIN)/sphinx-build -q -W --keep-going docs build/docs
	$(BIN)/python docs/check_search.py build/docs
	@# The gallery has just run the round trip of all of M3, so no test runs it again.
	grep -qF "[18018 rows x 3 columns]" build/docs/gallery/m3_forecasts.html
	test -s build/docs/_images/sphx_glr_m3_forecasts_001.png
	@# The guide's code has run, and its names are links.
	grep -q 'cell_output' build/docs/choosing.html
	grep -q 'api/unitroot.AdaptiveADF.html' build/docs/choosing.html

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint src
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python docs/check_docstrings.py

# The pins are the lower bounds in pyproject.toml.
oldest:
	$(PYTHON) -m venv --clear build/oldest
	sed -nE 's/.*"(numpy|scipy|scikit-learn|joblib|narwhals|tqdm|matplotlib|dask)[^>"]*>=([0-9.]+)".*/\1==\2.*/p' \
		pyproject.toml > build/oldest/pins.txt
	build/oldest/bin/pip install --quiet --constraint build/oldest/pins.txt ".[test]"
	$(ONE_THREAD) build/oldest/bin/pytest -q -n auto --dist worksteal -m "not slow"

# Each install has only the package's own dependencies, and runs outside the checkout.
package: $(VENV)/.tools
	rm -rf dist
	$(BIN)/python -m build
	set -e; for source in $(CURDIR)/dist/*.whl git+file://$(CURDIR); do \
		away=$$(mktemp -d); \
		$(PYTHON) -m venv "$$away"; \
		"$$away/bin/pip" install --quiet "$$source"; \
		(cd "$$away" && bin/python $(CURDIR)/examples/quickstart.py); \
		rm -rf "$$away"; \
	done

# Repairs the wheel that `make package` built, and installs it with no compiler on the path.
wheel: $(VENV)/.tools
	$(BIN)/pip install --quiet auditwheel patchelf
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist/manylinux dist/*.whl
	set -e; away=$$(mktemp -d); $(PYTHON) -m venv "$$away"; cd "$$away"; \
	PATH="$$away/bin" pip install --quiet --only-binary :all: $(CURDIR)/dist/manylinux/*.whl; \
	PATH="$$away/bin" python $(CURDIR)/examples/quickstart.py; rm -rf "$$away"

# The tests under AddressSanitizer and UBSan, with bounds checks on. Needs GCC on Linux.
sanitize: $(VENV)/.tools
	rm -rf build/sanitize
	mkdir -p build/sanitize
	cp -r src setup.py pyproject.toml MANIFEST.in README.md LICENSE build/sanitize
	find build/sanitize -name '*.so' -delete
	UNITROOT_SANITIZE=1 $(BIN)/pip install --quiet --no-deps --target build/sanitize/site ./build/sanitize
	$(ONE_THREAD) PYTHONPATH=$(CURDIR)/build/sanitize/site ASAN_OPTIONS=detect_leaks=0 UNITROOT_DRAWS=400 \
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

benchmarks: $(VENV)/.peers
	$(ONE_THREAD) $(BIN)/python -m benchmarks

studies: $(VENV)/.peers
	for study in li_leng_tsai moreno_romo seo she zheng_wu_li_li chang calibration limits \
			adaptive twins seasons m3 classical breaks bubbles cointegration panels \
			panel_cointegration combinations pipelines drift strangers front_door known_series both_ways \
			findings constants stopping summary; do \
		$(ONE_THREAD) $(BIN)/python -m studies.$$study || exit 1; \
	done

clean:
	rm -rf $(VENV) build dist docs/gallery docs/api src/*.egg-info src/unitroot/_core/*.so src/unitroot/_core/*/*.so

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.built: $(SOURCES) | $(BIN)/pip
	@echo "Compiling the kernels, which takes about two minutes on two cores. Later runs skip this."
	@set -o pipefail; PYTHONUNBUFFERED=1 $(BIN)/pip install --verbose --editable . 2>&1 | tee $(VENV)/build.log \
		| grep --line-buffered -E '^ *(\[.*\] Cythonizing|Compiled|Installing collected)' \
		|| { tail -n 60 $(VENV)/build.log; exit 1; }
	touch $@

# Asked for by name, the installed package gains its extras and is not compiled again.
$(VENV)/.tools: $(VENV)/.built
	$(BIN)/pip install --quiet "unitroot[dev]==$(VERSION)"
	touch $@

$(VENV)/.peers: $(VENV)/.tools
	$(BIN)/pip install --quiet "unitroot[peers]==$(VERSION)"
	touch $@
