# Compiles the core with its tests for one PLATFORM, and runs them. On any platform but the native
# one, what they print must also be what they print there. The Makefile at the top calls this one,
# and names a CACHE folder.

PLATFORM ?= native
ROOT := ../..
OUT := $(ROOT)/.build/core/$(PLATFORM)
DOCTEST ?= /usr/include/doctest

ifeq ($(PLATFORM),native)
COMPILER := $(CXX) -fopenmp
else ifeq ($(PLATFORM),windows)
# The options of Rtools. The bindings are compiled too, but there is no R to link them to.
COMPILER := x86_64-w64-mingw32-g++-posix -fopenmp -mfpmath=sse -msse2 -mstackrealign
LINKING := -static
EXTENSION := .exe
BINDINGS := $(wildcard $(ROOT)/src/*.cpp)
# Wine's folder links to the whole disk, so it must stay out of the one that R CMD build walks.
# Its code page is then Windows-1252, and it asks for no add-on.
WINE := env WINEPREFIX="$(CACHE)/wine" LC_ALL=C.UTF-8 WINEDEBUG=-all DISPLAY= \
	WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
RUNNER := mkdir -p "$(CACHE)" && $(WINE) wine
AFTERWARDS := $(WINE) wineserver --wait
else ifeq ($(PLATFORM),clang)
COMPILER := clang++ -stdlib=libc++
else ifeq ($(PLATFORM),arm)
COMPILER := clang++ --target=aarch64-linux-gnu
LINKING := -static
RUNNER := qemu-aarch64
else
$(error PLATFORM must be native, windows, clang or arm)
endif

# Other people's headers are system headers, so that only our own code is judged.
headers_of = -isystem "$(shell Rscript -e 'cat(find.package("$(1)"))')/include"
EIGEN := $(call headers_of,RcppEigen)
RCPP := $(if $(BINDINGS),-isystem "$(shell Rscript -e 'cat(R.home("include"))')" \
	$(call headers_of,Rcpp))
COMPILE := $(shell command -v ccache) $(COMPILER) -std=gnu++17 -Wall -Wextra -Werror -MMD -MP \
	-DNDEBUG $(shell sed -n 's/^PKG_CPPFLAGS *=//p' $(ROOT)/src/Makevars) $(EIGEN)

OBJECTS := $(patsubst $(ROOT)/src/%.cpp,$(OUT)/%.o,$(wildcard $(ROOT)/src/core/*.cpp)) \
	$(patsubst %.cpp,$(OUT)/tests/%.o,$(wildcard *.cpp))
PROGRAM := $(OUT)/test-core$(EXTENSION)

.DELETE_ON_ERROR:
.PHONY: compare run

compare: run $(BINDINGS:$(ROOT)/src/%.cpp=$(OUT)/bindings/%.o)
	@diff -u --strip-trailing-cr $(OUT)/../native/output.txt $(OUT)/output.txt
	@tail -n 1 $(OUT)/output.txt | tr -d '\r' | sed 's/^/$(PLATFORM): /'

run: $(PROGRAM)
	@$(RUNNER) $(PROGRAM) >$(OUT)/output.txt; status=$$?; $(or $(AFTERWARDS),true); \
		[ $$status = 0 ] || { cat $(OUT)/output.txt; exit 1; }

# The folders are listed so that a removed source counts as a change.
$(PROGRAM): $(OBJECTS) . $(ROOT)/src/core
	@$(COMPILER) $(LINKING) -o $@ $(OBJECTS)

$(OUT)/core/%.o: $(ROOT)/src/core/%.cpp Makefile
	@mkdir -p $(@D)
	@$(COMPILE) -O2 -c $< -o $@

$(OUT)/tests/%.o: %.cpp Makefile
	@mkdir -p $(@D)
	@$(COMPILE) -I$(ROOT)/src -isystem "$(DOCTEST)" -c $< -o $@

# Rcpp's generated table of routines casts them all to one type.
$(OUT)/bindings/%.o: $(ROOT)/src/%.cpp Makefile
	@mkdir -p $(@D)
	@$(COMPILE) $(RCPP) -Wno-cast-function-type -c $< -o $@

-include $(wildcard $(OUT)/*/*.d)
