package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/glossary"
)

// Comparison sets fits side by side, numbered in the order given: what differs
// in their specs, their likelihoods and their estimates. It ranks by AIC only
// those whose likelihoods are comparable, and says why the others are not.
func Comparison(fits []*result.Result) g.Node {
	fits = slices.DeleteFunc(slices.Clone(fits), func(r *result.Result) bool { return r == nil })
	if len(fits) == 0 {
		return g.Group{}
	}
	c := comparison{view: view{terms: glossary.NewMarker("comparison")}, fits: fits}
	var names []string
	for i := range fits {
		names = append(names, "Fit "+strconv.Itoa(i+1))
	}
	c.specs()
	obstacle := incomparable(fits)
	c.likelihoods()
	groups := comparableGroups(fits)
	c.ranks(groups, obstacle == "")
	caution := "These likelihoods are not comparable. "
	advice := " Compare the estimates, not the AICs."
	if len(groups) > 0 {
		caution, advice = "Not all these likelihoods are comparable. ", " Compare AICs only within a group."
	}
	c.estimates(true, withoutSplines)
	c.estimates(false, func(r *result.Result) []result.Estimate { return slices.Concat(r.Parameters, present.Derived(r)) })
	return h.Div(h.Class("report report-comparison"),
		g.If(obstacle != "", h.Ul(h.Class("report-warnings"), h.Li(h.Strong(g.Text(caution)),
			g.Text(obstacle+advice)))),
		grid("Fits side by side", c.headings("Fit", names...), c.rows),
		g.If(slices.ContainsFunc(fits, hasSpline),
			note("A spline's coefficients depend on its knots, and are left out. Compare its curves.")),
		g.If(len(groups) > 0, note("A lower AIC is better. A difference under 2 says little.")),
		g.If(slices.ContainsFunc(fits, byLaplace), note("A fit by Laplace's approximation has variances that are too small, "+
			"and its AIC can favour a family effect where there is none. Fit again by expectation propagation.")),
		c.terms.Definitions())
}

func byLaplace(r *result.Result) bool {
	return r.Spec.Integration == "laplace" && len(r.Parameters) > 0
}

func hasSpline(r *result.Result) bool { return len(withoutSplines(r)) < len(r.Coefficients) }

func withoutSplines(r *result.Result) []result.Estimate {
	return slices.DeleteFunc(slices.Clone(r.Coefficients), func(e result.Estimate) bool { return e.Form == result.FormSpline })
}

type comparison struct {
	view
	fits []*result.Result
	rows g.Group
}

// row adds a row, unless no fit has anything in it.
func (c *comparison) row(head g.Node, value func(r *result.Result) string) {
	line, filled := g.Group{head}, false
	for _, r := range c.fits {
		cell := value(r)
		filled = filled || cell != ""
		main, under, _ := strings.Cut(cmp.Or(cell, absent), "\n")
		line = append(line, h.Td(h.Class("figure"), text(main), g.If(under != "", g.Group{g.Text(" "), h.Small(text(under))})))
	}
	if filled {
		c.rows = append(c.rows, h.Tr(line))
	}
}

func (c *comparison) titled(title string, value func(r *result.Result) string) {
	c.row(c.rowHead(title, title, ""), value)
}

// specs shows the model, the data and the keys in which the specs differ.
func (c *comparison) specs() {
	c.titled("Model", func(r *result.Result) string { return r.Model })
	c.titled("Data", dataName)
	settings, labels := map[*result.Result]map[string]string{}, map[string]string{}
	for _, r := range c.fits {
		settings[r] = map[string]string{}
		tree, _ := options.TreeOf(r.Spec) // a spec that is not JSON has no keys to show
		d := declared(r.Model)
		for _, role := range d.Roles {
			settings[r]["columns."+role.Name], labels["columns."+role.Name] = r.Spec.Columns[role.Name], role.Label
		}
		for _, o := range d.Options {
			settings[r][o.Key], labels[o.Key] = strings.ReplaceAll(options.ToText(o, tree.Get(o.Key)), ",", ", "), o.Label
		}
	}
	for _, key := range slices.Sorted(maps.Keys(labels)) {
		if value := func(r *result.Result) string { return settings[r][key] }; differ(c.fits, value) {
			c.titled(labels[key], value)
		}
	}
}

func decimals(f result.Figure) string {
	if !f.Valid {
		return ""
	}
	return fmt.Sprintf("%.2f", f.Value)
}

func (c *comparison) likelihoods() {
	c.titled("Converged", func(r *result.Result) string {
		if r.Converged {
			return "yes"
		}
		return "NO\ndo not report this fit"
	})
	c.titled("Rows used", func(r *result.Result) string { return words.Count(r.Counts.Used) })
	c.titled("Events", func(r *result.Result) string { return words.Count(r.Counts.Events) })
	c.titled("Log-likelihood", func(r *result.Result) string { return decimals(r.LogLik) })
	c.titled("AIC", func(r *result.Result) string { return decimals(r.AIC) })
}

// ranks gives each fit's AIC above the lowest of its group. whole says that one group holds all the fits.
func (c *comparison) ranks(groups [][]*result.Result, whole bool) {
	c.titled("AIC above the lowest", func(r *result.Result) string {
		k := slices.IndexFunc(groups, func(group []*result.Result) bool { return slices.Contains(group, r) })
		if k < 0 {
			return ""
		}
		best := slices.MinFunc(groups[k], func(a, b *result.Result) int { return cmp.Compare(a.AIC.Value, b.AIC.Value) })
		above := decimals(result.Of(r.AIC.Value - best.AIC.Value))
		if whole {
			return above
		}
		return above + "\nin group " + string(rune('A'+k))
	})
}

// identity is what two fits' estimates must share to be the same figure.
// A name is not enough: it holds no reference level, no age and no partner of an interaction.
type identity struct {
	name, label string
	age         result.Figure
}

// estimates adds a row for each figure that any fit has.
func (c *comparison) estimates(asRatio bool, list func(r *result.Result) []result.Estimate) {
	var order []identity
	cells := map[identity]map[*result.Result]string{}
	for _, r := range c.fits {
		for _, e := range list(r) {
			id := identity{name: e.Name, label: present.Label(e), age: e.Basis.Age}
			if asRatio {
				id.label, e = ratioTitle(r, e), e.Exponentiated()
			}
			if cells[id] == nil {
				order, cells[id] = append(order, id), map[*result.Result]string{}
			}
			cells[id][r] = value(e) + "\n" + strings.Trim(present.Remark(e)+", "+strings.TrimPrefix(interval(e), absent), ", ")
		}
	}
	for _, id := range order {
		c.titled(id.label, func(r *result.Result) string { return cells[id][r] })
	}
}

func ratioTitle(r *result.Result, coefficient result.Estimate) string {
	if coefficient.Form == result.FormInteraction {
		return "Ratio of ratios: " + present.Contrast(coefficient)
	}
	return present.Capital(ratioName(r)) + ": " + present.Contrast(coefficient)
}
