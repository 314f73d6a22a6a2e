// Package constraint names the constraints between a likelihood's parameters,
// so that a result can say which bind, and a refusal which are broken.
package constraint

import (
	"context"
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Constraint is a smooth function, of about unit size, that must not be negative.
type Constraint struct {
	// Name is short, and Text is the inequality in the parameters' names.
	Name, Text string
	// Holds names the parameters and derived figures that are at their edge when it binds.
	Holds []string
	Slack func(x []float64) float64
	// Bound says that a parameter's own range keeps it, so that it is only reported.
	Bound bool
}

// binding is the slack below which a constraint holds the estimates.
const binding = 1e-7

// Set is all the constraints of a likelihood.
type Set []Constraint

// Func gives the set in the form of [likelihood.Problem].
func (s Set) Func() func(x []float64) []float64 {
	s = slices.DeleteFunc(slices.Clone(s), func(c Constraint) bool { return c.Bound })
	if len(s) == 0 {
		return nil
	}
	return func(x []float64) []float64 {
		slacks := make([]float64, len(s))
		for k := range s {
			slacks[k] = s[k].Slack(x)
		}
		return slacks
	}
}

// CheckFixed refuses fixed values that name no parameter, are out of range, or
// break constraints whatever the others are. It names a smallest set of those.
func (s Set) CheckFixed(ctx context.Context, parameters []inference.Parameter, fixed map[string]float64) error {
	if len(fixed) == 0 {
		return nil
	}
	try := func(s Set) error {
		flat := &likelihood.Problem{Parameters: parameters, Clusters: 1, Constraints: s.Func()} // with no shards it is 0 everywhere
		_, err := likelihood.Maximise(ctx, flat, likelihood.Options{Fixed: fixed})
		return err
	}
	if err := try(nil); err != nil {
		return err
	}
	var refusal *result.Refusal
	if err := try(s); !errors.As(err, &refusal) {
		return err
	}
	for k := len(s) - 1; k >= 0; k-- {
		if without := slices.Delete(slices.Clone(s), k, k+1); try(without) != nil {
			s = without
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return refuse.Field("bad-value", "fixed", `the values in "fixed" break %s, `+
		`without which the frailties have no joint distribution. Change one of those values, or free it.`, s.text())
}

func (s Set) text() say.Message {
	var texts []say.Message
	for _, c := range s {
		texts = append(texts, say.Text("%s (%s)", say.Name(c.Text), say.Name(c.Name)))
	}
	if len(s) == 1 {
		return say.Text("the constraint %s", texts[0])
	}
	return say.Text("the constraints %s", say.Join("; ", texts...))
}

// Report adds the table "constraints", marks the estimates that binding ones
// hold at an edge, and warns of them. Call it once the derived figures are in.
func (s Set) Report(r *report.Findings, asked spec.Spec, fit *likelihood.Fit) {
	if len(s) == 0 {
		return
	}
	table := result.Table{
		Name: "constraints", Title: "Constraints between the parameters", Columns: []string{"constraint", "inequality", "slack", "binds"},
		NoteParts: say.Text("No gamma part of a frailty can have a negative shape. A constraint binds where its slack is 0."),
	}
	var held Set
	for _, c := range s {
		slack := c.Slack(fit.X)
		if slack < binding {
			slack = 0
			held = append(held, c)
		}
		report.AddRow(&table, fit.Basis, say.Name(c.Name), say.Name(c.Text), slack, slack == 0)
	}
	r.Tables = append(r.Tables, table)
	var marked []string
	for _, list := range [][]result.Estimate{r.Parameters, r.Derived} {
		for i := range list {
			e := &list[i]
			if !e.Fixed && slices.ContainsFunc(held, func(c Constraint) bool { return slices.Contains(c.Holds, e.Name) }) {
				e.Boundary, e.SE = true, result.Figure{}
				marked = append(marked, e.Name)
				if asked.Intervals != "profile" && asked.StandardErrors != "bootstrap" {
					e.SetInterval("", result.Figure{}, result.Figure{})
				}
			}
		}
	}
	if len(marked) > 0 && fit.Free() > 0 {
		r.Warn("constraint-binds", "The table of constraints shows %s. That holds %s at an edge, "+
			"and the standard errors take it as exact. The data may ask for more than sums of gamma variables allow.",
			say.Several(len(held), "that binds", "that bind"), say.Quoted(say.Name, marked, 12))
	}
}
