package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/internal/study"
	"github.com/kinfrail/kinfrail/internal/words"
)

// The figures in this file are those that the papers print.

func songTable(all outcomes) string {
	t := newTable("table", "method", "parameter", "printed bias", "our bias",
		"printed STD", "our spread", "printed coverage", "our coverage")
	for _, c := range [][6]string{
		{"2", "stable", "frailty.index", "-0.002", "0.005", "95"}, {"2", "stable", "(intercept)", "-0.027", "0.031", "92"},
		{"2", "gamma", "frailty.variance", "0.006", "0.005", "94"}, {"2", "gamma", "(intercept)", "-0.025", "0.034", "92"},
		{"2", "independent", "(intercept)", "-0.001", "0.003", "94"}, {"2", "robust", "(intercept)", "-0.001", "0.004", "95"},
		{"3", "stable", "frailty.index", "0.027", "0.034", "85"}, {"3", "stable", "(intercept)", "-0.035", "0.077", "96"},
		{"3", "gamma", "frailty.variance", "-0.091", "0.074", "73"}, {"3", "gamma", "(intercept)", "-0.129", "0.113", "81"},
		{"3", "independent", "(intercept)", "-0.033", "0.024", "78"}, {"3", "robust", "(intercept)", "-0.033", "0.041", "86"},
		{"4", "stable", "frailty.index", "0.037", "0.036", "80"}, {"4", "stable", "(intercept)", "-0.052", "0.053", "87"},
		{"4", "gamma", "frailty.variance", "-0.053", "0.052", "84"}, {"4", "gamma", "(intercept)", "-0.053", "0.064", "91"},
		{"4", "independent", "(intercept)", "-0.049", "0.028", "76"}, {"4", "robust", "(intercept)", "-0.049", "0.042", "86"},
	} {
		b := all.find("song-table-"+c[0], c[1], c[2])
		t.row(c[0], c[1], c[2], c[3], fmt.Sprintf("%.3f", b.Mean.Value-b.Truth), c[4],
			fmt.Sprintf("%.3f", b.Spread.Value), c[5], percent(b.Coverage.Value))
	}
	return t.String()
}

// onScale gives the estimates of a parameter in the paper's form, in order.
func onScale(b study.Behaviour, form func(float64) float64) []float64 {
	x := slices.Clone(b.Estimates)
	for i := range x {
		x[i] = form(x[i])
	}
	slices.Sort(x)
	return x
}

func same(x float64) float64 { return x }

func yashinTable(all outcomes) string {
	t := newTable("example", "strategy", "parameter", "truth", "printed (se)", "our median", "middle 90% of ours", "fits")
	for _, c := range [][7]string{
		{"1", "others-1", "univariate", "Univ.", "s", "frailty.variance", "0.525 (0.074)"},
		{"1", "example-1", "correlated", "CF-I", "a", "baseline.a", "7.38e-06 (3.99e-06)"},
		{"1", "example-1", "correlated", "CF-I", "b", "baseline.b", "0.125 (0.008)"},
		{"1", "example-1", "correlated", "CF-I", "s", "frailty.variance", "0.524 (0.071)"},
		{"1", "example-1", "correlated", "CF-I", "ρ", "correlation", "0.518 (0.192)"},
		{"1", "others-1", "shared", "SF", "s", "frailty.variance", "0.403 (0.045)"},
		{"1", "others-1", "free", "CF-II", "s", "baseline.s2", "0.524 (0.077)"},
		{"1", "others-1", "free", "CF-II", "ρ", "correlation", "0.500 (0.398)"},
		{"1", "others-1", "free", "CF-II", "σ", "frailty.variance", "0.538 (0.320)"},
		{"1", "semiparametric-1", "kaplan-meier", "Semipar.", "ρ", "correlation", "0.493"},
		{"1", "semiparametric-1", "kaplan-meier", "Semipar.", "σ", "frailty.variance", "0.561"},
		{"2", "example-2", "univariate", "Univ.", "s", "frailty.variance", "0.273 (0.026)"},
		{"2", "example-2", "correlated", "CF-I", "s", "frailty.variance", "0.485 (0.056)"},
		{"2", "example-2", "correlated", "CF-I", "ρ", "correlation", "1.000"},
		{"2", "example-2", "free", "CF-II", "s", "baseline.s2", "0.276 (0.099)"},
		{"2", "example-2", "free", "CF-II", "ρ", "correlation", "0.383 (0.100)"},
		{"2", "example-2", "free", "CF-II", "σ", "frailty.variance", "1.415 (0.440)"},
		{"2", "semiparametric-2", "kaplan-meier", "Semipar.", "ρ", "correlation", "0.382"},
		{"2", "semiparametric-2", "kaplan-meier", "Semipar.", "σ", "frailty.variance", "1.405"},
	} {
		b, form := all.find("yashin-"+c[1], c[2], c[5]), same
		if c[4] == "s" || c[4] == "σ" {
			form = math.Sqrt
		}
		x := onScale(b, form)
		quantile := func(p float64) string { return words.Number(stat.Quantile(p, stat.Empirical, x, nil)) }
		t.row(c[0], c[3], c[4], form(b.Truth), c[6], quantile(0.5), quantile(0.05)+" to "+quantile(0.95), words.Count(len(x)))
	}
	return t.String()
}

// mogerTable sets the column Cond2 of Table 4 beside the same case-cohort fit.
func mogerTable(all outcomes) string {
	t := newTable("parameter", "printed", "our mean", "printed se", "our mean se")
	find := func(name string) study.Behaviour { return all.find("moger-cohort", "case-cohort", name) }
	shape, v, risk := find("baseline.shape"), find("mother.variance"), find("frailty_relative_risk")
	t.row("κ", "0.81", shape.Mean.Value, "0.014", shape.SE.Value)
	t.row("ρ₂ = 1/variance", "0.44", 1/v.Mean.Value, "0.065", v.SE.Value/(v.Mean.Value*v.Mean.Value))
	t.row("frailty relative risk", "3.24", risk.Mean.Value, "–", risk.SE.Value)
	for _, c := range []struct {
		name                string
		ratio, lower, upper float64
	}{
		{"weight", 0.53, 0.51, 0.55}, {"gestation", 0.95, 0.91, 0.99}, {"length", 1.07, 1.06, 1.08}, {"born", 0.88, 0.87, 0.89},
		{"mother_age=23-36", 0.65, 0.60, 0.70}, {"mother_age=37+", 0.74, 0.64, 0.86},
		{"parity=2-3", 1.57, 1.49, 1.67}, {"parity=4+", 1.93, 1.69, 2.22}, {"girl", 0.74, 0.70, 0.78},
	} {
		b := find(c.name)
		t.row(c.name, words.Exact(c.ratio), math.Exp(b.Mean.Value),
			words.Digits(math.Log(c.upper/c.lower)/3.92, 2), words.Digits(b.SE.Value, 2))
	}
	return t.String()
}

// garibottiRow holds the mean estimates: of β with no frailty, a family effect and a kinship effect, then of the two variances.
type garibottiRow struct {
	table          int
	beta, variance float64
	means          [5]float64
}

func (g garibottiRow) trial() string {
	return fmt.Sprintf("garibotti-%d-%g-%g", g.table, g.beta, g.variance)
}

var garibottiPrinted = []garibottiRow{
	{3, 2, 0.5, [5]float64{1.600, 1.707, 1.930, 0.119, 0.412}}, {3, 2, 1, [5]float64{1.378, 1.521, 1.846, 0.189, 0.712}},
	{3, 0.7, 0.5, [5]float64{0.556, 0.593, 0.669, 0.110, 0.390}}, {3, 0.7, 1, [5]float64{0.477, 0.527, 0.634, 0.173, 0.652}},
	{3, 0.1, 0.5, [5]float64{0.079, 0.084, 0.094, 0.103, 0.363}}, {3, 0.1, 1, [5]float64{0.068, 0.075, 0.089, 0.165, 0.604}},
	{4, 2, 0.5, [5]float64{1.699, 1.812, 2.041, 0.119, 0.403}}, {4, 2, 1, [5]float64{1.463, 1.615, 1.956, 0.190, 0.707}},
	{4, 0.7, 0.5, [5]float64{0.646, 0.689, 0.776, 0.112, 0.391}}, {4, 0.7, 1, [5]float64{0.554, 0.612, 0.738, 0.178, 0.666}},
	{4, 0.1, 0.5, [5]float64{0.163, 0.174, 0.195, 0.104, 0.370}}, {4, 0.1, 1, [5]float64{0.141, 0.155, 0.185, 0.168, 0.615}},
}

func garibottiTable(all outcomes) string {
	t := newTable("table", "β", "σp²", "β, no frailty", "β, family", "β, kinship", "σf², family", "σp², kinship", "fits")
	for _, g := range garibottiPrinted {
		cells := []any{g.table, words.Exact(g.beta), words.Exact(g.variance)}
		for i, c := range [][2]string{
			{"cox", "x"}, {"family", "x"}, {"kinship", "x"}, {"family", "family.variance"}, {"kinship", "kinship.variance"},
		} {
			cells = append(cells, fmt.Sprintf("%.3f / %.3f", g.means[i], all.find(g.trial(), c[0], c[1]).Mean.Value))
		}
		t.row(append(cells, all.method(g.trial(), "kinship").Fits)...)
	}
	return t.String()
}

// garibottiCovariateTable tries two readings of the covariate's distribution on one row of Table 4.
func garibottiCovariateTable(all outcomes) string {
	t := newTable("Table 4, β = 0.7, σp² = 0.5", "β, no frailty", "its se", "β, family", "its se", "β, kinship", "its se")
	t.row("printed", "0.646", "0.030", "0.689", "0.032", "0.776", "0.036")
	for _, c := range [][2]string{
		{"ours, as the text says", "garibotti-4-0.7-0.5"}, {"ours, with `x.sd=1,x.covariance=0.1`", "garibotti-narrow"},
	} {
		cells := []any{c[0]}
		for _, method := range []string{"cox", "family", "kinship"} {
			b := all.find(c[1], method, "x")
			cells = append(cells, fmt.Sprintf("%.3f", b.Mean.Value), fmt.Sprintf("%.3f", b.SE.Value))
		}
		t.row(cells...)
	}
	return t.String()
}

// giardTable sets the joint analysis of Table IV beside fits of data drawn at its estimates.
func giardTable(all outcomes) string {
	t := newTable("parameter", "ours", "printed", "our mean", "printed se", "our spread")
	for _, c := range [][4]string{
		{"σ₀", "illness.variance", "2.741", "0.436"}, {"σ", "death.variance", "2.023", "0.127"},
		{"ρ", "correlation.person", "0.656", "0.111"},
		{"ρ₀, MZ", "correlation.illness.MZ", "0.231", "0.092"}, {"ρ₀, DZ", "correlation.illness.DZ", "0.042", "0.066"},
		{"ρ₁, MZ", "correlation.death.MZ", "0.429", "0.036"}, {"ρ₁, DZ", "correlation.death.DZ", "0.184", "0.029"},
		{"ρ\\*, MZ", "correlation.cross.MZ", "0.120", "0.069"}, {"ρ\\*, DZ", "correlation.cross.DZ", "0.031", "0.049"},
		{"s₀", "illness.s2", "1.886", "0.335"}, {"a₀", "illness.a", "2.78e-09", "2.32e-09"}, {"b₀", "illness.b", "0.216", "0.013"},
		{"s₁", "death.s2", "0.298", "0.069"}, {"a₁", "death.a", "1.99e-05", "3.50e-06"}, {"b₁", "death.b", "0.106", "0.003"},
	} {
		form, name := same, "`"+c[1]+"`"
		if letter := []rune(c[0])[0]; letter == 'σ' || letter == 's' {
			form, name = math.Sqrt, "√"+name
		}
		mean, sd := stat.MeanStdDev(onScale(all.find("giard-prostate", "onset", c[1]), form), nil)
		t.row(c[0], name, c[2], mean, c[3], words.Digits(sd, 2))
	}
	return t.String()
}
