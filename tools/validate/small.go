package main

import (
	"strings"

	"github.com/kinfrail/kinfrail/internal/study"
)

// small starts the names of the trials with few clusters or little information.
const small = "small-"

// smallTrials fits the same data sets without the small-sample correction and with it.
func smallTrials() (list []trial) {
	for _, t := range []trial{
		newTrial(small+"robust", "song-table-3", "robust", 1000, values{"families": 15}),
		newTrial(small+"robust-gamma", "song-table-4", "robust", 1000, values{"families": 15, "beta": 0}),
		newTrial(small+"shared", "shared-gamma", "weibull", 1000, values{"families": 15}),
		newTrial(small+"hierarchical", "hierarchical-siblings", "", 200, values{"families": 10}),
		newTrial(small+"late-twins", "twin-registry", "genetic", 300, values{"pairs": 500, "entry.from": 75, "entry.to": 85, "follow_up": 15}),
	} {
		corrected := t
		corrected.name, corrected.plan.SmallSample = t.name+"-corrected", true
		list = append(list, t.aside(), corrected.aside())
	}
	return list
}

func smallTable(all outcomes) string {
	t := newTable("`--preset`", "method", "replicates", "failed", "coverage, %")
	for _, o := range all {
		if strings.HasPrefix(o.name, small) {
			t.coverageRow(o, o.methods[0], func(b study.Behaviour) bool { return b.Coverage.Value < 0.92 })
		}
	}
	return t.String()
}
