.PHONY: mutate

# Gremlins breaks one operator at a time, in a copy of the tree, and lists the faults that the tests miss.
# It is installed by its version, so it is no dependency of the module.
GREMLINS_VERSION = v0.6.0
GREMLINS = bin/mutate/gremlins-$(GREMLINS_VERSION)/gremlins
# The parts to run, and the cap on each in seconds.
MUTATE_ENGINES = frailty levy baseline gammasum margin genetic pairs coxph penalised propagation excess
MUTATE ?= inference report nonparametric $(MUTATE_ENGINES) relative cox shared hierarchical twins multistate longevity
MUTATE_SECONDS ?= 1800

# A part is a whole package, or the files of a model that work out what it reports.
mutate_folder_inference = estimators/internal/infer/inference
mutate_folder_nonparametric = estimators/internal/infer/nonparametric
mutate_folder_report = estimators/internal/report
mutate_files_relative = report.go personyears.go cumulative.go
mutate_files_cox = report.go terms.go
mutate_files_shared = report.go
mutate_files_hierarchical = report.go siblings.go
mutate_files_twins = report.go
mutate_files_multistate = report.go
mutate_files_longevity = longevity.go predict.go

mutate_folder = $(or $(mutate_folder_$*),estimators/$(if $(filter $(MUTATE_ENGINES),$*),internal/engine/)$*)
mutate_others = $(if $(mutate_files_$*),$(filter-out $(mutate_files_$*),$(notdir $(wildcard $(mutate_folder)/*.go))))
# Of these models' tests only the quick ones run, whose names start with TestReported. No part runs the studies of bias.
mutate_tests = $(if $(filter cox shared hierarchical twins multistate,$*),-run=^TestReported,-skip=Bias)

mutate: $(addprefix mutate-,$(MUTATE))

mutate-%: $(GREMLINS)
	@echo "$(mutate_folder)"
	@GOMAXPROCS=1 GOFLAGS='-count=1 -vet=off $(mutate_tests)' nice timeout $(MUTATE_SECONDS) \
		$(GREMLINS) unleash ./$(mutate_folder) --workers 1 --timeout-coefficient 20 --invert-assignments \
		$(foreach file,$(mutate_others),--exclude-files '^$(file)$$') > bin/mutate/$*.txt; \
		status=$$?; grep -v ' KILLED ' bin/mutate/$*.txt; exit $$status

$(GREMLINS):
	GOBIN=$(abspath $(@D)) go install github.com/go-gremlins/gremlins/cmd/gremlins@$(GREMLINS_VERSION)
