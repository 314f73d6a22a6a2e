// Package longevity gives each person's excess longevity, and that of their relatives.
package longevity

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Model is the model "excess-longevity".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "excess-longevity", Title: "Familial excess longevity",
		Situation: "I have a genealogy, and want to find the long-lived families",
		Summary:   "Scores each person by how much longer than expected their blood relatives lived, with closer relatives counting more.",
		Citation:  pedigree.Citation,
		Roles:     slices.Concat(declare.SurvivalRoles(), pedigree.Roles(true)),
		Options: slices.Concat(declare.CohortOptions(), excess.Options(nil),
			slices.DeleteFunc(declare.InferenceOptions(), func(o spec.Option) bool { return o.Key == "intervals" })),
		Files:   []string{"pedigree"},
		Sliders: sliders,
	},
	Prepare: prepare, Fit: fit, Predict: predict, Explore: explore,
}

func prepare(s *spec.Spec) error {
	if err := declare.DefaultInference(s, "model", false); err != nil {
		return err
	}
	s.Intervals = "" // there is no frailty parameter
	return pedigree.CheckRoles(*s)
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	p, err := pedigree.Read(ctx, job)
	if err != nil {
		return nil, err
	}
	c, err := frame.Build(job, frame.Options{Person: p.PersonColumn(job.Role("id")), SoleCause: true})
	if err != nil {
		return nil, err
	}
	c.Warnings = append(p.Warnings, c.Warnings...)
	clusters := c.Persons()
	if job.Spec.StandardErrors != "model" {
		clusters = c.Groups(p.FamilyColumn())
	}
	f, err := excess.Fit(ctx, job, c, clusters)
	if err != nil {
		return nil, err
	}
	f.Keys = func() sample.Keys { return leastKeys(clusters, c.Persons()) }
	r, err := f.Report(ctx, job)
	if err != nil {
		return nil, err
	}
	l, err := excess.Compute(p, c, f.X, *job.Spec.MinAge)
	if err != nil {
		return nil, err
	}
	r.Ratio, r.Calculator = "time ratio", c.Calculator()
	r.Method = say.Text("%s%s %s", excess.Definition(job.Spec), c.Method(), f.Methods(job.Spec))
	persons, inFit := c.ByPerson(), p.PeopleOf(c.Rows)
	families, _, sizes := p.Sizes(inFit)
	r.Counts.Clusters = families
	selection, err := excess.Select(ctx, p, l)
	if err != nil {
		return nil, err
	}
	columns := []string{"excess_longevity", "familial_excess_longevity", "summed_kinship", "kindred"}
	people := p.People(columns, func(person int32, row []any) []any {
		class := excess.Unselected
		if selection != nil {
			class = selection.Class[person]
		}
		return append(row, report.Row(l.Own[person], l.Familial[person], l.Weight[person], class.String())...)
	})
	people.NoteParts = say.Text("In the unit of time. A familial figure is empty where no relative counts, " +
		"and rests on little where the summed kinship is small: one sibling gives 0.25.")
	r.Tables = append(r.Tables, people, sizes)
	describe(r, job, persons, inFit, l)
	reportKindreds(r, p, persons, l, selection)
	err = f.ReportTerms(ctx, job.Spec, f, inference.Regression{Design: c.Design, Ratio: inference.Always("ratio of lifetimes", "")}, r)
	return c.Account(r), err
}

// leastKeys knows each family by the least of its people's keys, since its number follows the order of the rows.
func leastKeys(families, persons *frame.Groups) sample.Keys {
	keys, own := slices.Repeat(sample.Keys{math.MaxUint64}, families.Len()), persons.Keys()
	for row, family := range families.Of {
		keys[family] = min(keys[family], own[persons.Of[row]])
	}
	return keys
}

// describe gives the distribution of the familial figure. c has one row for each of the people.
func describe(r *report.Findings, job *fitting.Job, c *frame.Frame, people []int32, l *excess.Longevity) {
	var figures []float64
	var rows []int32
	for i, person := range people {
		if !math.IsNaN(l.Familial[person]) {
			figures, rows = append(figures, l.Familial[person]), append(rows, int32(i))
		}
	}
	slices.Sort(figures)
	quantile := func(share float64) float64 { return figures[int(math.Round(share*float64(len(figures)-1)))] }
	r.Say("Of the %s in the fit, %s have a blood relative in it who reached %s. "+
		"Their familial excess longevity has a median of %s, and the middle 90%% lie from %s to %s.",
		say.Plural(c.People, "person", "people"), say.Count(len(figures)), say.Given(*job.Spec.MinAge),
		say.Number(quantile(0.5)), say.Number(quantile(0.05)), say.Number(quantile(0.95)))
	r.Say("Compare people with each other, not with 0: the level of the figure depends on which relatives count, " +
		"and on the distribution of lifetimes.")
	if c.Events < c.People {
		r.Warn("censored-relatives", "Follow-up ended before death for %s. Their excess longevity uses "+
			"the age last seen, which understates it. A kindred with few such people is then called long-lived "+
			"more often than its p says.", say.Plural(c.People-c.Events, "person", "people"))
	}
	line := report.Line("Familial excess longevity", report.Grid(0, 100, 101), func(x float64) float64 { return quantile(x / 100) })
	line.Basis = c.BasisOf("", rows)
	r.Curves = append(r.Curves, result.Curve{
		Name: "distribution", Title: "Familial excess longevity",
		XLabel: "Percentile of the people in the fit", YLabel: "Familial excess longevity",
		NoteParts: say.Text("The long-lived families are at the right."),
		Series:    []result.Series{line},
	})
}
