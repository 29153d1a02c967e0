# Every target installs what it lacks (see tools/install.R). `make help` lists them.

JOBS ?= 2
BUILD := $(CURDIR)/.build
LIBRARY := $(BUILD)/library
CACHE ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/lexigrad
CURRENT_LIBRARY ?= $(CACHE)/current-library
TARBALL := lexigrad_$(shell sed -n 's/^Version: *//p' DESCRIPTION).tar.gz
LEXIGRAD_SHARED ?= ../shared
override LEXIGRAD_SHARED := $(shell cd "$(LEXIGRAD_SHARED)" 2>/dev/null && pwd || echo "$(LEXIGRAD_SHARED)")
export LEXIGRAD_SHARED

# Folders are listed too, so that a removed file counts as a change.
SOURCES := DESCRIPTION NAMESPACE .Rbuildignore tools/Makevars \
	$(shell find R src inst man ! -name '*.o' ! -name '*.so')
CPP_FILES := $(shell find src tests \( -name '*.cpp' -o -name '*.h' \) ! -name 'RcppExports.*')
CPP_UNITS := $(filter src/%.cpp,$(CPP_FILES))

NEED := Rscript tools/install.R
COMPILING := MAKEFLAGS=-j$(JOBS) R_MAKEVARS_USER="$(CURDIR)/tools/Makevars"
RUN := R_LIBS="$(LIBRARY):$$R_LIBS" NOT_CRAN=true Rscript
CORE_TESTS := $(MAKE) -j$(JOBS) -C tests/core CACHE="$(CACHE)"
# CRAN's drivers bring newer versions of DBI and rlang, which the other targets must not see.
WITH_DRIVERS := R_LIBS_USER="$(CACHE)/database-library:$$(Rscript -e 'cat(Sys.getenv("R_LIBS_USER"))')"
HAVE_DATA := test -d "$(LEXIGRAD_SHARED)/data"

MAKEFLAGS += --no-print-directory
.DELETE_ON_ERROR:
.PHONY: help demo install test acceptance databases lint lint-r lint-cpp docs docs-check tarball check \
	bench coverage sanitize fuzz neighbours check-minimal check-current clean draft library \
	test-packages test-core check-windows check-clang check-arm check-clang-package lint-workflow

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-20s %s\n", $$1, $$2 }' Makefile

demo: library ## Install the tarball and run a real study, into out/
	@$(NEED) manual demo
	@mkdir -p out
	@$(RUN) tools/demo.R out

install: ## Install the package in your own R library; with its vignettes, if pandoc can be had
	@$(NEED) build manual
	@if Rscript -e 'quit(status = !rmarkdown::pandoc_available())'; \
		then $(MAKE) tarball && file=.build/release/$(TARBALL); \
		else $(MAKE) draft && file=.build/$(TARBALL); fi && \
		$(COMPILING) Rscript tools/install.R --file $$file

test: library ## Run the unit tests; FILTER=regex picks files
	@$(NEED) suggests
	@$(RUN) tools/test.R tests/testthat "$(FILTER)"

acceptance: library ## Run the truth matrix, and the checks on any real data in LEXIGRAD_SHARED
	@$(MAKE) test-packages
	@$(HAVE_DATA) || echo "No data in $(LEXIGRAD_SHARED), so the truth matrix runs alone."
	@$(RUN) tools/test.R tests/acceptance "$$($(HAVE_DATA) && echo "$(FILTER)" || echo ^truth)"

databases: library ## Read from SQLite, PostgreSQL and MariaDB, on servers that the tests start
	@$(NEED) suggests
	@$(WITH_DRIVERS) $(NEED) databases
	@$(WITH_DRIVERS) $(RUN) tools/test.R tests/databases "$(FILTER)"

lint: ## Check the layers; run lintr, clang-format, clang-tidy and the compiler's warnings
	@$(NEED) build lint
	@$(MAKE) -j$(JOBS) --keep-going --output-sync lint-r lint-cpp

docs: ## Regenerate man, NAMESPACE and RcppExports
	@$(NEED) build docs
	@Rscript tools/docs.R

docs-check: ## Fail unless man, NAMESPACE and RcppExports are current
	@$(NEED) build docs
	@Rscript tools/docs.R --check

tarball: ## Build the tarball for release, with its vignettes, in .build/release
	@$(NEED) build manual
	@mkdir -p .build/release
	@cd .build/release && $(COMPILING) R CMD build --no-manual "$(CURDIR)"

check: tarball ## R CMD check --as-cran, offline; the tests are left to `make test`
	@$(NEED) suggests check
	@$(COMPILING) Rscript tools/check.R .build/release/$(TARBALL) --no-tests

# R_ENVIRON keeps a site file, such as Debian's, from bringing the hidden libraries back.
check-minimal: tarball ## The check with its tests, without OpenMP, AVX2 or suggested packages
	@$(NEED) suggests check
	@$(COMPILING) LEXIGRAD_BUILD=minimal _R_CHECK_DEPENDS_ONLY_=true R_ENVIRON=/dev/null \
		Rscript tools/check.R .build/release/$(TARBALL)

check-current: tarball ## The check with its tests, on CRAN's current imports
	@$(NEED) suggests check
	@MAKEFLAGS=-j$(JOBS) $(NEED) --current "$(CURRENT_LIBRARY)"
	@$(COMPILING) R_LIBS="$(CURRENT_LIBRARY):$$R_LIBS" Rscript tools/check.R .build/release/$(TARBALL)

test-core: ## Run the C++ core's own tests, without R
	@$(NEED) build core
	@$(CORE_TESTS) PLATFORM=native

check-windows: ## The core's tests, compiled by mingw and run by wine; the bindings are compiled
check-clang: ## The core's tests with clang and libc++, without OpenMP
check-arm: ## The core's tests, compiled by clang for 64-bit Arm and run by qemu
check-windows check-clang check-arm: check-%: test-core
	@$(NEED) $*
	@$(CORE_TESTS) PLATFORM=$*

# As on macOS, the temporary folder lies behind a link; and the time zone is far from UTC.
check-clang-package: draft ## The unit tests on a build like that of macOS
	@$(NEED) suggests clang
	@mkdir -p .build/clang
	@$(COMPILING) LEXIGRAD_BUILD=clang R CMD INSTALL --library=.build/clang .build/$(TARBALL) \
		>.build/clang.log 2>&1 || { cat .build/clang.log; exit 1; }
	@folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && \
		mkdir "$$folder/private" && ln -s private "$$folder/link" && \
		TMPDIR="$$folder/link" TZ=Pacific/Auckland NOT_CRAN=true R_LIBS="$(BUILD)/clang:$$R_LIBS" \
		Rscript tools/test.R tests/testthat "$(FILTER)"

lint-workflow: ## Check the GitHub workflow with actionlint, from the PATH or by micromamba
	@PATH="$$PATH:$(CACHE)/actionlint/bin"; \
		if ! command -v actionlint >/dev/null; then \
			command -v micromamba >/dev/null || { echo "Install actionlint or micromamba."; exit 1; }; \
			micromamba create -qy -p "$(CACHE)/actionlint" -c conda-forge actionlint || exit 1; \
		fi; \
		actionlint .github/workflows/*.yaml && echo "actionlint: no finding"

bench: library ## Time the package beside its peers; FILTER=name picks scripts
	@$(NEED) bench
	@$(RUN) inst/bench/speed.R $(FILTER)

coverage: draft ## Measure the lines of R and C++ that the tests run; fail under 95%
	@$(NEED) suggests coverage
	@MAKEFLAGS=-j$(JOBS) NOT_CRAN=true Rscript tools/coverage.R .build/$(TARBALL)

sanitize: draft ## Run the tests under the address and undefined-behaviour sanitizers (GCC)
	@$(NEED) suggests
	@mkdir -p .build/sanitized
	@$(COMPILING) LEXIGRAD_BUILD=sanitize \
		R CMD INSTALL --no-test-load --library=.build/sanitized .build/$(TARBALL)
	@cxx=$$(R CMD config CXX17); \
		LD_PRELOAD="$$($$cxx -print-file-name=libasan.so) $$($$cxx -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 NOT_CRAN=true \
		R_LIBS="$(BUILD)/sanitized:$$R_LIBS" Rscript tools/test.R tests/testthat "$(FILTER)"

fuzz: library ## Feed the parsers mutated input: each script tests/fuzz/fuzz-*.R
	@$(NEED) suggests
	@for script in tests/fuzz/fuzz-$(FILTER)*.R; do echo "$$script"; $(RUN) "$$script" || exit 1; done

neighbours: library ## Check the conversions against the other packages themselves
	@$(NEED) suggests neighbours
	@$(RUN) tools/test.R tests/neighbours "$(FILTER)"

clean: ## Remove all that the targets made in this folder
	rm -rf .build out src/*.o src/*/*.o src/*.so

# The package is always compiled from a fresh tarball, so no object outlives its headers; ccache
# makes that cheap.
draft:
	@$(NEED) build
	@$(MAKE) --silent .build/$(TARBALL)

test-packages:
	@$(NEED) suggests $$($(HAVE_DATA) && echo acceptance)

library: draft
	@$(MAKE) --silent .build/installed

.build/$(TARBALL): $(SOURCES) $(shell find tests/testthat)
	@mkdir -p .build
	@cd .build && R CMD build --no-build-vignettes --no-manual "$(CURDIR)" >build.log 2>&1 || \
		{ cat build.log; exit 1; }

.build/installed: $(SOURCES)
	@echo "Compiling and installing $(TARBALL) in .build/library"
	@mkdir -p .build/library
	@$(COMPILING) R CMD INSTALL --library=.build/library .build/$(TARBALL) >.build/install.log 2>&1 || \
		{ cat .build/install.log; exit 1; }
	@touch $@

lint-r:
	@Rscript tools/layers.R
	@Rscript tools/lint.R

lint-cpp: $(CPP_UNITS:%=lint/%)
	@clang-format --dry-run --Werror $(CPP_FILES)

# Other people's headers are system headers, so that only our own code is judged. Each value is
# worked out once, when it is first used.
LINT_FLAGS = $(eval LINT_FLAGS := -std=c++17 -DNDEBUG $(shell sed -n 's/^PKG_CPPFLAGS *=//p' src/Makevars) \
	$(shell Rscript -e 'cat(paste("-isystem", shQuote(c(R.home("include"), \
	file.path(find.package(c("Rcpp", "RcppEigen")), "include")))))'))$(LINT_FLAGS)
LINT_CXX = $(eval LINT_CXX := $(shell R CMD config CXX17))$(LINT_CXX)

lint/%.cpp:
	@cd src && $(LINT_CXX) $(LINT_FLAGS) -fopenmp -fsyntax-only -Wall -Wextra -Werror ../$*.cpp
	@cd src && report=$$(clang-tidy --quiet ../$*.cpp -- $(LINT_FLAGS) 2>&1) || \
		{ echo "$$report"; exit 1; }
