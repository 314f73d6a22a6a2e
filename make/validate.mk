.PHONY: validate validate-quick

# Runs the simulation studies and writes the tables of docs/validation.md.
# It resumes from bin/validate, and repeats only the studies whose code has changed.
validate:
	nice go run ./tools/validate

# A few replicates of each study, judged together, in under five minutes. It writes no table.
validate-quick:
	nice go run ./tools/validate -quick
