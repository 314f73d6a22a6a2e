.PHONY: bench

# A folder with minnbreast.csv and asthma.csv, which are other people's data. Without it their jobs are left out.
DATA ?=
# Runs only the jobs whose names start with this text.
ONLY ?=
# The installations of R in which each peer is looked for, in order.
RSCRIPT ?= Rscript

bench: build tools
	go run -tags site ./tools/bench -kinfrail bin/kinfrail -data '$(DATA)' -only '$(ONLY)' -rscript '$(RSCRIPT)'
