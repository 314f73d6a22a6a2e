// Package upgrade gives a result of an earlier release the fields that it holds only in its names and its state.
// No other code knows those. It makes up no basis, and changes no text.
package upgrade

import (
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
)

// Result gives an upgraded copy, which shares with the stored result all that it leaves as it is.
func Result(stored *result.Result) *result.Result {
	r := *stored
	r.Calculator = withSpans(r.Calculator, r.Spec)
	if r.SummaryParts != nil { // it is of this release
		return &r
	}
	r.Coefficients, r.Curves = slices.Clone(r.Coefficients), slices.Clone(r.Curves)
	for i := range r.Coefficients {
		describeCoefficient(&r.Coefficients[i], &r)
	}
	for i := range r.Curves {
		describeCurve(&r.Curves[i])
	}
	return &r
}

// describeCoefficient finds the intercept, and the coefficients of a spline, "age.1" and so on, with their products.
func describeCoefficient(e *result.Estimate, r *result.Result) {
	if e.Name == "(intercept)" {
		e.Form = result.FormIntercept
		if e.Label != "" {
			e.RatioLabel = present.Capital(r.Ratio)
		}
	}
	if e.Form == "" && r.Calculator != nil {
		describeContrast(e, r.Calculator)
	}
	for _, c := range r.Spec.Covariates {
		for k := range min(c.Spline, 12) { // no release took more
			if strings.Contains(":"+e.Name+":", ":"+c.Column+"."+strconv.Itoa(k+1)+":") {
				e.Form = result.FormSpline
			}
		}
	}
}

// describeContrast finds a product of covariates, a level's reference, and the partners of a covariate that interacts.
func describeContrast(e *result.Estimate, c *result.Calculator) {
	var columns, references []string
	for _, f := range c.Fields {
		names := []string{f.Column}
		for _, level := range f.Levels {
			names = append(names, f.Column+"="+level)
		}
		if !slices.ContainsFunc(names, func(name string) bool { return hasFactor(e.Name, name) }) {
			continue
		}
		columns = append(columns, f.Column)
		if len(f.Levels) > 0 {
			references = append(references, f.Levels[0])
		}
	}
	if len(columns) > 1 && strings.Contains(e.Name, ":") {
		e.Form = result.FormInteraction
	}
	label := e.Name
	if references != nil {
		label += " against " + present.List(references)
	}
	for _, term := range c.Terms {
		partners := slices.DeleteFunc(slices.Clone(term.Columns), func(column string) bool { return slices.Contains(columns, column) })
		if columns != nil && len(partners) > 0 && len(partners)+len(columns) == len(term.Columns) {
			label += ", with " + present.List(partners) + " at 0 or the reference"
		}
	}
	if label != e.Name {
		e.RatioLabel = label
	}
}

// hasFactor looks for "sex=M" in a name such as "sex=M:age", which may start with a transition: "onset.sex=M".
func hasFactor(coefficient, factor string) bool {
	return strings.Contains(":"+coefficient+":", ":"+factor+":") || strings.Contains(coefficient+":", "."+factor+":")
}

// describeCurve finds what a curve shows, and the lines that check another: "MZ twins, with no model" after "MZ twins, fitted".
func describeCurve(c *result.Curve) {
	switch c.YLabel {
	case "Survival", "Share without the event", "Cumulative risk":
		c.Shows = result.NetRisk
	case "Cumulative incidence":
		c.Shows = result.Incidence
	}
	c.Series = slices.Clone(c.Series)
	for i := 1; i < len(c.Series); i++ {
		before, s := c.Series[i-1], &c.Series[i]
		group, _, found := strings.Cut(before.Name, ", ")
		if s.Reference && !before.Reference && found && strings.HasPrefix(s.Name, group+", ") {
			s.Checks = true
		}
	}
}

// withSpans gives a stratum that has none the follow-up of each of its levels.
func withSpans(stored *result.Calculator, s spec.Spec) *result.Calculator {
	if stored == nil || len(stored.Fields) == 0 {
		return stored
	}
	c := *stored
	c.Fields = slices.Clone(c.Fields)
	f := &c.Fields[len(c.Fields)-1]
	if f.Spans != nil || (!strings.EqualFold(f.Column, s.Columns["strata"]) && !strings.EqualFold(f.Column, s.Columns["group"])) {
		return stored
	}
	for k, level := range f.Levels {
		if times := c.State["margin.time."+level]; len(times) > 0 { // a Kaplan-Meier margin runs to the last exit
			f.Spans = append(f.Spans, [2]float64{c.From, times[len(times)-1]})
			continue
		}
		events := slices.Concat(c.State["time."+strconv.Itoa(k)], c.State["times."+strconv.Itoa(k)])
		f.Spans, f.SpansGuessed = append(f.Spans, guessSpan(&c, events, s.Columns["entry"] != "")), true
	}
	return &c
}

// guessSpan takes follow-up to reach as far beyond a level's events as the longest wait between two of them.
func guessSpan(c *result.Calculator, events []float64, lateEntry bool) [2]float64 {
	span := [2]float64{c.From, c.To}
	if len(events) == 0 {
		return span
	}
	wait := (c.To - c.From) / 20
	for k := 1; k < len(events); k++ {
		wait = max(wait, events[k]-events[k-1])
	}
	span[1] = min(c.To, events[len(events)-1]+wait)
	if lateEntry {
		span[0] = max(c.From, events[0]-wait)
	}
	return span
}
