package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/kinfrail/kinfrail/internal/study"
	"github.com/kinfrail/kinfrail/internal/words"
)

// integration starts the names of the trials that set Laplace's approximation beside expectation propagation.
const integration = "integration"

func integrationTrials() (list []trial) {
	for _, size := range [][2]int{{150, 400}, {2000, 40}} {
		changed := values{"families": float64(size[0]), "generations": 2,
			"family.variance": 0, "kinship.variance": 1.5, "follow_up": 60}
		name := fmt.Sprint(integration, "-nuclear-", size[0])
		list = append(list, newTrial(name, "pedigree", "both,both-ep", size[1], changed).aside())
	}
	for _, p := range garibottiPrinted {
		changed := values{"beta.x": p.beta, "kinship.variance": p.variance}
		preset := fmt.Sprint("garibotti-table-", p.table)
		list = append(list, newTrial(integration+"-"+p.trial(), preset, "kinship,kinship-ep", 400, changed).aside())
	}
	return list
}

func integrationTables(all outcomes) map[string]string {
	return map[string]string{
		"integration-kindreds": kindredsTable(all), "integration-nuclear": nuclearTable(all), "integration-fits": integrationFits(all),
	}
}

// kindredsTable gives each figure as Laplace's, and then in bold that of expectation propagation.
func kindredsTable(all outcomes) string {
	t := newTable("table", "β", "σ²", "mean β", "its bias, %", "its coverage, %", "mean σ²", "its bias, %", "its coverage, %",
		"data sets")
	for _, g := range garibottiPrinted {
		cells := []any{g.table, words.Exact(g.beta), words.Exact(g.variance)}
		for _, parameter := range []string{"x", "kinship.variance"} {
			name := integration + "-" + g.trial()
			laplace, ep := all.find(name, "kinship", parameter), all.find(name, "kinship-ep", parameter)
			bias := func(b study.Behaviour) string { return percent(b.Mean.Value/b.Truth - 1) }
			cells = append(cells, fmt.Sprintf("%.3f / **%.3f**", laplace.Mean.Value, ep.Mean.Value),
				bias(laplace)+" / **"+bias(ep)+"** ± "+percent(ep.Mean.Error/math.Abs(ep.Truth)),
				percent(laplace.Coverage.Value)+" / **"+percent(ep.Coverage.Value)+"**")
		}
		t.row(append(cells, all.method(integration+"-"+g.trial(), "kinship-ep").Fits)...)
	}
	return t.String()
}

func nuclearTable(all outcomes) string {
	t := newTable("families", "data sets", "method", "mean kinship variance", "its median", "its coverage, %",
		"mean family variance", "a false family effect, %")
	for _, o := range all {
		if !strings.HasPrefix(o.name, integration+"-nuclear") {
			continue
		}
		for _, method := range [][2]string{{"both", "`laplace`"}, {"both-ep", "`ep`"}} {
			kinship, family := all.find(o.name, method[0], "kinship.variance"), all.find(o.name, method[0], "family.variance")
			wrong := all.method(o.name, method[0]).Power["no-frailty.family"]
			t.row(words.Count(int(o.plan.Values["families"])), o.plan.Replicates, method[1],
				fmt.Sprintf("%.2f ± %.2f", kinship.Mean.Value, kinship.Mean.Error), fmt.Sprintf("%.2f", kinship.Median),
				percent(kinship.Coverage.Value), fmt.Sprintf("%.2f", family.Mean.Value), percent(wrong.Value)+" ± "+percent(wrong.Error))
		}
	}
	return t.String()
}

func integrationFits(all outcomes) string {
	var fits int
	var failed [2]int
	for _, o := range all {
		if strings.HasPrefix(o.name, integration) {
			fits += o.plan.Replicates
			for m, p := range o.methods {
				failed[m] += len(p.Failures)
			}
		}
	}
	return fmt.Sprintf("Of %s fits by each method, %d failed with `laplace` and %d with `ep`.\n",
		words.Count(fits), failed[0], failed[1])
}
