package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/internal/study"
)

type values = map[string]float64

// trial is one of the studies.
type trial struct {
	name string
	plan study.Plan
	// judged says that its correctly specified methods are held to the aim for coverage.
	judged bool
}

// newTrial takes its methods as one list with commas, or "" for all. Each trial has a seed of its own.
func newTrial(name, preset, methods string, replicates int, changed values) trial {
	plan := study.Plan{Preset: preset, Values: changed, Replicates: replicates}
	for _, letter := range []byte(name) {
		plan.Seed = (plan.Seed*31 + uint64(letter)) % 9973
	}
	if methods != "" {
		plan.Methods = strings.Split(methods, ",")
	}
	return trial{name, plan, true}
}

// aside marks a trial that is only set beside a paper.
func (t trial) aside() trial {
	t.judged = false
	return t
}

// trials has 1,000 replicates where they take a few minutes or less, and fewer where not.
func trials() []trial {
	plain := func(preset, methods string, replicates int) trial {
		return newTrial(preset, preset, methods, replicates, nil)
	}
	list := []trial{
		newTrial("song-table-2", "song-table-2", "", 1000, values{"beta": 0}),
		plain("song-table-3", "", 1000), plain("song-table-4", "", 1000),
		plain("relative-gamma", "gamma", 1000), plain("relative-stable", "stable", 1000),
	}
	for _, law := range []string{"gamma", "inverse-gaussian", "stable", "pvf", "compound-poisson", "lognormal"} {
		list = append(list, plain("shared-"+law, "weibull", 1000))
	}
	list = append(list,
		newTrial("shared-nonparametric", "shared-gamma", "nonparametric", 1000, nil),
		newTrial("shared-no-frailty", "shared-gamma", "weibull", 1000, values{"frailty.variance": 0, "families": 100}).aside(),
		plain("hierarchical-siblings", "", 1000), plain("hierarchical-villages", "", 1000),
		plain("hierarchical-twins", "", 1000), plain("hierarchical-parents", "", 1000),
		plain("moger-cohort", "case-cohort", 3).aside(),
		newTrial("moger-small", "moger-cohort", "case-cohort", 200,
			values{"infants": 30000, "individual.variance": 50, "baseline.rate": 0.002}),
		plain("yashin-example-1", "correlated", 1000),
		newTrial("yashin-others-1", "yashin-example-1", "univariate,shared,free", 100, nil).aside(),
		plain("yashin-example-2", "univariate,correlated,free", 100).aside(),
		newTrial("yashin-semiparametric-1", "yashin-example-1", "kaplan-meier", 25, nil).aside(),
		newTrial("yashin-semiparametric-2", "yashin-example-2", "kaplan-meier", 25, nil).aside(),
		plain("twin-registry", "genetic", 1000), plain("ageing-twins", "onset", 1000),
		plain("giard-prostate", "", 40), plain("pedigree", "both", 200),
	)
	list = append(list,
		plain("competing-causes", "weibull,nonparametric", 1000),
		newTrial("competing-cox", "competing-causes", "cox", 1000, values{"frailty.variance": 0}),
		plain("twin-disease", "describe", 1000), newTrial("twin-disease-twins", "twin-disease", "twins", 400, nil),
		plain("shared-probands", "proband", 1000), plain("hierarchical-probands", "proband", 400),
		plain("shared-visits", "interval", 1000), plain("shared-spline", "spline", 1000),
		plain("relative-probands", "probands", 1000), plain("twin-probands", "probands", 1000), plain("twin-visits", "visits", 1000),
		plain("twin-spline", "spline", 200), plain("triplets", "", 400), plain("ageing-unlike-genes", "onset", 200),
		plain("several-probands-shared", "proband", 400), plain("several-probands-hierarchical", "proband", 400),
		plain("several-probands-twins", "probands", 400),
		newTrial("song-null-gamma", "song-table-4", "robust", 1000, values{"beta": 0}).aside(),
	)
	for _, p := range garibottiPrinted {
		changed := values{"beta.x": p.beta, "kinship.variance": p.variance}
		t := newTrial(p.trial(), fmt.Sprint("garibotti-table-", p.table), "kinship,cox,family", 40, changed).aside()
		if p.table == 3 && p.beta == 0.7 && p.variance == 0.5 {
			t.plan.Replicates, t.judged = 400, true
		}
		list = append(list, t)
	}
	narrow := newTrial("garibotti-narrow", "garibotti-table-4", "kinship,cox,family", 100, values{"x.sd": 1, "x.covariance": 0.1})
	return slices.Concat(list, []trial{narrow.aside()}, smallTrials(), integrationTrials())
}

// outcome is how a trial's methods did.
type outcome struct {
	trial
	methods []study.Performance
}

type outcomes []outcome

// find gives how a method estimated a parameter. The names are the program's own, so a wrong one panics.
func (all outcomes) find(trial, method, parameter string) study.Behaviour {
	b, found := all.method(trial, method).Find(parameter)
	if !found {
		panic(fmt.Sprintf("%s with %s gave no %s", trial, method, parameter))
	}
	return b
}

func (all outcomes) method(trial, method string) study.Performance {
	methods := all[slices.IndexFunc(all, func(o outcome) bool { return o.name == trial })].methods
	return methods[slices.IndexFunc(methods, func(p study.Performance) bool { return p.Name == method })]
}
