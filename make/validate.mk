.PHONY: validate

# Runs the simulation studies and writes the tables of docs/validation.md.
# It resumes from bin/validate, and repeats only the studies whose code has changed.
validate:
	nice go run ./tools/validate
