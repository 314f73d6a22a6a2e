package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/internal/words"
)

// growth is a model whose time is measured at a usual size and at ten times that.
type growth struct {
	title, preset string
	// set holds the preset's parameters, and spec replaces the preset's own. In both, SIZE stands for the size.
	set, spec string
	usual     int
}

const (
	pedigree = `"columns": {"id": "id", "father": "father", "mother": "mother", "twin": "twin"`
	siblings = `"columns": {"entry": "entry", "time": "age", "event": "dead"`
	// manyLevels deals the families out among the levels of a category.
	manyLevels = `"derive": {"site": "paste('site', family - SIZE * floor(family / SIZE))"}, "covariates": ["score", "site"]`
	// oneLargeCluster joins every second family into one.
	oneLargeCluster = `"derive": {"joined": "if(family / 2 == floor(family / 2), 0, family)"}`
)

var growths = []growth{
	{"relative, gamma", "relative-gamma", "families=SIZE", "", 5000},
	{"shared, stable", "shared-stable", "families=SIZE", "", 5000},
	{"shared, stable, half the rows in one cluster", "shared-stable", "families=SIZE,entry.to=0", `{"model": "shared", ` +
		`"columns": {"time": "age", "event": "dead", "cluster": "joined"}, "frailty": "stable", ` + oneLargeCluster + `}`, 500},
	{"shared, nonparametric, late entry", "shared-gamma", "families=SIZE,members=4,frailty.variance=1", `{"model": "shared", ` +
		siblings + `, "cluster": "family"}, "covariates": ["exposed"], "baseline": "nonparametric"}`, 1250},
	{"shared, spline baseline", "shared-gamma", "families=SIZE", `{"model": "shared", ` +
		siblings + `, "cluster": "family"}, "covariates": ["exposed"], "baseline": "spline"}`, 5000},
	{"shared, competing causes", "competing-causes", "families=SIZE", "", 5000},
	{"shared, 30 coefficients and then 300", "shared-gamma", "families=7000", `{"model": "shared", ` +
		siblings + `, "cluster": "family"}, ` + manyLevels + `}`, 30},
	{"hierarchical, three levels", "hierarchical-villages", "villages=SIZE", "", 500},
	{"twins", "twin-registry", "pairs=SIZE", "", 5000},
	{"twins, found through probands", "twin-probands", "pairs=SIZE", "", 5000},
	{"twins, events between visits", "twin-visits", "pairs=SIZE", "", 5000},
	{"multistate", "giard-prostate", "pairs=SIZE", "", 4632},
	{"describe, concordance of pairs", "twin-disease", "pairs=SIZE", "", 10000},
	{"cox, with Harrell's concordance", "shared-gamma", "families=SIZE", `{"model": "cox", ` +
		siblings + `}, "covariates": ["exposed", "score"]}`, 20000},
	{"cox, 30 coefficients and then 300", "shared-gamma", "families=7000", `{"model": "cox", ` + siblings + `}, ` + manyLevels + `}`, 30},
	{"cox, kinship and family", "pedigree", "families=SIZE", "", 300},
	{"kinship", "pedigree", "families=SIZE", `{"model": "kinship", ` + pedigree + `}}`, 100},
	{"excess-longevity", "pedigree", "families=SIZE", `{"model": "excess-longevity", ` +
		pedigree + `, "time": "age", "event": "dead"}}`, 1000},
}

func (b *bench) grow(ctx context.Context, g growth) error {
	var sizes [2]measure
	rows := 0
	for k, n := range []int{10 * g.usual, g.usual} {
		sized := strings.NewReplacer("SIZE", strconv.Itoa(n))
		data, spec, err := b.simulate(ctx, "--preset", g.preset, "--set", sized.Replace(g.set))
		if err != nil {
			return err
		}
		if g.spec != "" {
			spec = sized.Replace(g.spec)
		}
		fit, m, err := b.fit(ctx, data, spec, "wald", b.runs(3))
		if err != nil {
			return err
		}
		sizes[k], rows = m, fit.Counts.Rows
	}
	return b.record(growthTable, g.title, words.Count(rows), sizes[1].String(), sizes[0].String(), times(sizes[0].seconds/sizes[1].seconds))
}

func times(ratio float64) string { return fmt.Sprint(words.Digits(ratio, 2), "×") }
