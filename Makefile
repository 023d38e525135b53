# `make demo` and `make test` set everything up in .venv; they need Python, make and a C compiler.

PYTHON ?= python3
BIN := .venv/bin
COMMA := ,
C_FILES = $(shell find csrc device examples tests benchmarks -name '*.[ch]')
# One that cffi_build.py left would hide the one that pip compiles.
MODULES = host/scopenav/*.so

.PHONY: demo test lint size fuzz micropython bench counts firmware-images demo-picture clean

demo: .venv/.installed
	$(BIN)/scopenav demo --animation demo.gif --html demo.html
	@echo "First run '. $(BIN)/activate', which puts scopenav on your path."

test: .venv/.installed-test
	$(BIN)/python -m pytest -n auto -rs $(TESTS)

lint: .venv/.installed-lint .venv/pico-stubs
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/basedpyright --project device/micropython
	clang-format --dry-run --Werror $(C_FILES)
	$(CC) -std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -fsyntax-only csrc/*.c
	$(CC) -std=c99 -Wall -Wextra -Werror -fsyntax-only -DSNAV_PRIVATE= csrc/*/*.c csrc/builder/*/*.c
	$(CC) -std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -fsyntax-only -Icsrc \
		device/navigator/*.c device/journal/*.c
	cppcheck --quiet --error-exitcode=1 --inline-suppr --enable=warning,portability,performance \
		-I csrc csrc/scopenav.c csrc/builder csrc/desktop device

size:
	$(PYTHON) benchmarks/core_size.py

fuzz: .venv/.installed-test
	PYTHONPATH=tests $(BIN)/python tests/faults/long_runs.py $(FUZZ)

micropython: .venv/.installed-micropython
	$(BIN)/python device/micropython/build.py $(ARCH)

bench: .venv/.installed-test
	$(BIN)/python -m benchmarks

counts: .venv/.installed
	$(BIN)/python -m benchmarks.counts

firmware-images: .venv/.installed
	$(BIN)/python firmware_images/rebuild.py

demo-picture: .venv/.installed-test
	PYTHONPATH=tests $(BIN)/python docs/draw_demo.py
	$(BIN)/python docs/draw_land.py

clean:
	rm -rf .venv build dist host/*.egg-info $(MODULES)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# They replace the standard library's, so they must stay out of site-packages.
.venv/pico-stubs: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --target $@ \
		'micropython-rp2-rpi-pico-stubs==1.29.*'

# The C is compiled on installing, so a change to it installs again.
.venv/.installed: pyproject.toml cffi_build.py $(shell find csrc device/journal device/navigator -name '*.[ch]') | $(BIN)/python
	@rm -f $(MODULES)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

# With extras, as in .installed-lint,test.
.venv/.installed-%: pyproject.toml cffi_build.py $(shell find csrc device/journal device/navigator -name '*.[ch]') | $(BIN)/python
	@rm -f $(MODULES)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/.installed $(addprefix .venv/.installed-,$(subst $(COMMA), ,$*))
