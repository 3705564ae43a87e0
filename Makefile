PYTHON ?= python3
BIN := .venv/bin
# A folder of Challenge instances listed in one-each.csv. See docs/benchmarks.md.
CORPUS ?= $(wildcard ../shared/corpus)
# A script that sets CP-SAT up in a folder. Without one, MiniZinc must list cp-sat already.
CP_SAT ?= $(wildcard ../shared/cp-sat/get)
INSTANCES ?= $(if $(CORPUS),$(CORPUS)/one-each.csv,mzn_models)
LIMIT ?= 10
SEARCH ?= fixed
TESTS ?= tests/flatzinc tests/optimiser/passes tests/explain tests/engine/test_embedded.py tests/neighbourhoods
ON_COMPILED := PYTHONPATH=$(CURDIR)/build/compiled
export PATH := $(CURDIR)/$(BIN):$(CURDIR)/.solvers/current/bin:$(PATH)

.PHONY: demo test quick lint compiled tools corpus cp-sat chuffed-0.14 challenge race papers bench fuzz survey mutants windows sat-corpus

demo: .venv/installed
	$(BIN)/python scripts/demo.py

test: tools
	$(BIN)/pytest -q -n auto $(ARGS)

# The passes, the engine's trust cases, and each command once.
quick: tools
	$(BIN)/pytest -q -n auto $$(cat tests/quick.txt) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

compiled: tools build/compiled/installed
	$(BIN)/python scripts/same_bytes.py build/compiled $(if $(CORPUS),$(wildcard $(CORPUS)/fzn))
	$(ON_COMPILED) $(BIN)/pytest -q -n auto -o pythonpath="build/compiled ." $(TESTS) $(ARGS)

corpus: tools build/compiled/installed
	$(if $(CORPUS),,$(error Name a folder that has one-each.csv: make corpus CORPUS=DIR))
	$(ON_COMPILED) $(BIN)/python scripts/corpus.py "$(CORPUS)" $(ARGS)
	$(ON_COMPILED) $(BIN)/python scripts/corpus_through_minizinc.py "$(CORPUS)" $(ARGS)
	$(ON_COMPILED) $(BIN)/python scripts/corpus_through_minizinc.py "$(CORPUS)" --highs --only team-assignment --solver-time 10
	$(ON_COMPILED) $(BIN)/python scripts/corpus_explain.py "$(CORPUS)" $(ARGS)

cp-sat: tools
	$(if $(CP_SAT),"$(CP_SAT)" .solvers/cp-sat)
	MZN_SOLVER_PATH=$(CURDIR)/.solvers/cp-sat/solvers $(BIN)/pytest -q -n auto tests/cp_sat/check_cp_sat.py

chuffed-0.14: .venv/installed-dev
	$(BIN)/python scripts/chuffed_014_names.py $(wildcard $(CORPUS)/fzn/chuffed-0.14/*)

challenge: tools build/compiled/installed
	$(ON_COMPILED) $(BIN)/fznopt compare "$(INSTANCES)" -c gecode+fznopt -c chuffed+fznopt -t $(LIMIT) -o build/challenge $(ARGS)

$(foreach set,tune-small tune-hard check-small check-hard,build/sets/$(set).csv): .venv/installed
	$(BIN)/python -m benchmarks sets "$(CORPUS)" build/sets

race: tools build/compiled/installed $(filter build/sets/%,$(INSTANCES))
	$(ON_COMPILED) $(BIN)/fznopt compare "$(INSTANCES)" -c gecode+race -c chuffed+race -t $(LIMIT) --search $(SEARCH) --pin --grace 2 \
		-o build/race-$(basename $(notdir $(INSTANCES)))-$(SEARCH) $(ARGS)

# From that folder, `import fznopt` finds the compiled build.
papers: tools build/compiled/installed
	cd build/compiled && PYTHONPATH=$(CURDIR) $(CURDIR)/$(BIN)/python -m benchmarks papers $(ARGS)

bench: tools build/compiled/installed
	cd build/compiled && PYTHONPATH=$(CURDIR)/build/compiled:$(CURDIR) $(CURDIR)/$(BIN)/python -m benchmarks commands
	$(ON_COMPILED) $(BIN)/python -m benchmarks cost --fznopt build/compiled/bin/fznopt $(if $(CORPUS),"$(CORPUS)") $(ARGS)

sat-corpus: tools
	$(BIN)/python -m benchmarks sat-corpus "$(CORPUS)" $(ARGS)

fuzz: tools build/compiled/installed
	$(ON_COMPILED) $(BIN)/python scripts/fuzz.py $(ARGS)
	$(ON_COMPILED) $(BIN)/python scripts/fuzz_readers.py --count 20000 --seed 0
	$(ON_COMPILED) $(BIN)/python scripts/fuzz_race.py
	$(ON_COMPILED) $(BIN)/python scripts/fuzz_race.py --auto --count 1000
	$(ON_COMPILED) $(BIN)/python scripts/fuzz_race.py --numbers --count 5000
	$(ON_COMPILED) $(BIN)/python scripts/fuzz_race.py --replans --count 500
	$(ON_COMPILED) $(BIN)/python scripts/fuzz_explain.py

survey: tools
	$(BIN)/python scripts/survey.py $(ARGS)

mutants: tools
	$(BIN)/python scripts/mutants.py $(ARGS)

windows: .venv/installed
	$(BIN)/python scripts/windows.py

tools: .venv/installed-dev
	$(BIN)/python scripts/install_tools.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --upgrade pip
	$(BIN)/pip install -q -e .
	$(BIN)/python -m compileall -q fznopt
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install -q -e '.[test,lint]'
	touch $@

build/compiled/installed: .venv/installed hatch_build.py scripts/compile_core.py $(shell find fznopt -name '*.py')
	rm -rf build/compiled
	FZNOPT_BUILD=compiled $(BIN)/pip install -q --no-deps --target build/compiled .
	touch $@
