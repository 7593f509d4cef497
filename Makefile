PYTHON ?= python3
CORES ?= all
RUNS ?= results/paper/runs.csv
# More for snakemake, as in: make paper ARGS="--config seeds=5"
ARGS ?=

export PATH := $(CURDIR)/.venv/bin:$(PATH)
# The packages are installed without bytecode. If none were cached on first use, each start of
# Snakemake would compile them all again, which takes seconds.
unexport PYTHONDONTWRITEBYTECODE
BIN := .venv/bin
VENV := .venv/installed
PUBLISHED := results/published/runs.csv
# A progress bar, with Snakemake's own output in results/snakemake.log.
# It merges a recipe's --config and --configfile with the user's, so ARGS come last and win.
RUN = $(BIN)/python workflow/scripts/run.py --cores=$(CORES)
ON_REQUEST := measured field prunings real light-tunnel gaussian-noise tiers trials syntren speed theorems
ON_REQUEST += robustness
WITH_real := pairs
WITH_tiers := tiers-fitted
WITH_robustness := robustness-linear
EVERYTHING := measured, field, prunings, real, pairs, light-tunnel, diffan, gaussian-noise
EVERYTHING := $(EVERYTHING), tiers-fitted, tiers, trials, syntren, confirm, speed
EVERYTHING := $(EVERYTHING), confirm-sachs-raw, robustness, robustness-linear
# `make publish` keeps these runs while their code is unchanged, but for the methods or data sets
# in REFIT. KEEP_ANYWAY names methods whose runs are kept whatever their code has become.
KEEP ?= $(PUBLISHED)
COMMA := ,
SPACE := $() $()
listed = [$(subst $(SPACE),$(COMMA),$(strip $(1)))]
PYTHONS := 3.11 3.12 3.13 3.14

.PHONY: help quick paper report redraw join $(ON_REQUEST) diffan torch confirm compare unlock
.PHONY: test test-all compile lint bench slurm-test install lock check-lock stamp
.PHONY: pin calibration publish docs serve-docs

quick: $(VENV)
	@$(RUN) --configfile config/quick.yaml -- $(ARGS)

help:
	@cat workflow/help.txt

figure-%: $(VENV)
	@$(RUN) $@ $(ARGS)

table-%: $(VENV)
	@$(RUN) $@ $(ARGS)

paper: $(VENV)
	@$(RUN) $(ARGS)

report: $(VENV)
	@LOSAM_COPY_REPORT=results/report.html $(RUN) $(ARGS)

redraw: $(VENV)
	@$(RUN) --configfile config/redraw.yaml -- $(ARGS)

join: $(VENV)
	@test -n "$(CONFIG)" || { echo "Name the config of your method: make join CONFIG=mine.yaml"; exit 2; }
	@$(RUN) --configfile config/join.yaml "$(CONFIG)" -- $(ARGS)

$(ON_REQUEST): $(VENV)
	@$(RUN) $@ $(WITH_$@) $(ARGS)

diffan: torch
	@$(RUN) diffan $(ARGS)

torch: $(VENV)
	@$(BIN)/python -c 'import torch' 2>/dev/null || $(BIN)/pip install --quiet 'torch>=2.2'

confirm: $(VENV)
	@$(RUN) verdicts confirm confirm-sachs-raw $(ARGS)

compare: $(VENV)
	$(BIN)/python workflow/scripts/compare.py $(RUNS) $(PUBLISHED)

unlock: $(VENV)
	$(BIN)/snakemake $(ARGS) --unlock

# The kernels compile on one core while the linters run on another.
test: $(VENV)
	@$(MAKE) --no-print-directory --jobs 2 compile lint
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m "not slow"

test-all: test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m slow

compile: $(VENV)
	$(BIN)/python -m losam.evaluation.runner.compiling

lint: $(VENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/Snakefile workflow/rules
	$(BIN)/snakemake --lint

bench: $(VENV)
	$(BIN)/python benchmarks/run.py $(ARGS)

slurm-test: $(VENV)
	tests/slurm/with-cluster.sh $(BIN)/pytest tests/slurm/check_slurm.py

calibration: $(VENV)
	$(BIN)/python benchmarks/calibration.py "$(or $(DATA),results/downloads)"

docs: $(VENV)
	$(BIN)/mkdocs build --strict --quiet
	@echo "The manual is site/index.html. To search it too, run make serve-docs"

serve-docs: docs
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory site

pin: $(VENV)
	$(BIN)/python tests/pins.py
	PYTHONPATH=tests:benchmarks $(BIN)/python tests/effects/test_pinned.py

publish: $(if $(filter diffan,$(KEEP_ANYWAY)),$(VENV),torch)
	@$(RUN) $(ARGS) --forcerun record --config name=paper 'requested=[$(EVERYTHING)]' \
		$(if $(KEEP),update=$(KEEP) 'refit=$(call listed,$(REFIT))' 'keep_anyway=$(call listed,$(KEEP_ANYWAY))')
	rm -rf results/published
	mkdir -p results/published/figures
	cd results/paper && cp runs.csv record.json verdicts.csv verdicts.md verdicts.tex verdicts.png ../published
	cd results/paper/figures && cp *.png *.csv *.md *.tex ../../published/figures
	cp -r results/paper/theorems results/published
	rm results/published/theorems/*.html results/published/theorems/*.pdf
	grep '^#' results/awaiting.txt > results/awaiting.new && mv results/awaiting.new results/awaiting.txt

install: $(VENV)

$(VENV): envs/requirements.lock
	@test -x $(BIN)/python || $(PYTHON) -c 'import sys; here = "%d.%d" % sys.version_info[:2]; \
		here in "$(PYTHONS)".split() or sys.exit("This is Python %s, and losam needs one of $(PYTHONS): make PYTHON=python3.13 ..." % here)'
	@echo "Installing into .venv"
	@test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@envs/losam.post-deploy.sh requirements.lock > .venv/install.log 2>&1 || { tail -n 30 .venv/install.log; exit 1; }
	@touch $@

# Needs uv. The results hold names and versions only. uv ignores a package's upper limit on Python,
# so pip then checks the lock on each version.
COMPILE = uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate --quiet
lock:
	$(COMPILE) --extra workflow --extra dev | cat - envs/no-deps.txt envs/no-deps-dev.txt > envs/requirements.lock
	$(COMPILE) --extra jobs --constraint envs/requirements.lock | cat - envs/no-deps.txt > envs/jobs.lock
	$(MAKE) stamp check-lock

check-lock:
	for version in $(PYTHONS); do \
		uvx --quiet --python $$version pip install --quiet --dry-run --no-deps -r envs/requirements.lock || exit 1; done

stamp:
	$(PYTHON) -c 'import hashlib, pathlib, re; env = pathlib.Path("envs/losam.yaml"); \
		lock = hashlib.sha256(pathlib.Path("envs/jobs.lock").read_bytes()).hexdigest(); \
		env.write_text(re.sub("lock: .*", "lock: " + lock, env.read_text()))'
