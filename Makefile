PYTHON ?= python3
CORES ?= all
RUNS ?= results/paper/runs.csv
# More for snakemake, as in: make paper ARGS="--config seeds=5"
ARGS ?=

export PATH := $(CURDIR)/.venv/bin:$(PATH)
BIN := .venv/bin
VENV := .venv/installed
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)

.PHONY: quick paper report redraw compare unlock test lint bench slurm-test install lock publish

quick: $(VENV)
	$(SNAKEMAKE) $(ARGS) --configfile config/quick.yaml

paper: $(VENV)
	$(SNAKEMAKE) $(ARGS)

report: paper
	$(SNAKEMAKE) --report results/report.html $(ARGS)

redraw: $(VENV)
	$(SNAKEMAKE) --config name=redrawn scores=results/published/runs.csv

compare: $(VENV)
	$(BIN)/python workflow/scripts/compare.py $(RUNS) results/published/runs.csv

unlock: $(VENV)
	$(SNAKEMAKE) --unlock

test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

lint: $(VENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

bench: $(VENV)
	$(BIN)/python benchmarks/run.py $(ARGS)

slurm-test: $(VENV)
	tests/slurm/with-cluster.sh $(BIN)/pytest tests/slurm/check_slurm.py

publish: $(VENV)
	$(SNAKEMAKE) --forcerun record
	rm -rf results/published
	mkdir -p results/published/figures
	cd results/paper && cp runs.csv record.json verdicts.csv verdicts.md verdicts.tex ../published
	cd results/paper/figures && cp *.png *.csv *.md *.tex ../../published/figures

install: $(VENV)

$(VENV): envs/requirements.lock
	@test -x $(BIN)/python || $(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	envs/losam.post-deploy.sh
	touch $@

# Needs uv. The result holds names and versions only.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet | cat - envs/no-deps.txt > envs/requirements.lock
