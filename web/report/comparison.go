package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/glossary"
)

// Comparison sets fits side by side, numbered in the order given: what differs
// in their specs, their likelihoods and their estimates. It ranks them by AIC
// only if their likelihoods are comparable, and otherwise says why not.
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
	c.likelihoods(obstacle == "" && len(fits) > 1)
	c.estimates(true, withoutSplines)
	c.estimates(false, func(r *result.Result) []result.Estimate { return slices.Concat(r.Parameters, present.Derived(r)) })
	return h.Div(h.Class("report report-comparison"),
		g.If(obstacle != "", h.Ul(h.Class("report-warnings"), h.Li(h.Strong(g.Text("These likelihoods are not comparable. ")),
			g.Text(obstacle+" Compare the estimates, not the AICs.")))),
		grid("Fits side by side", c.headings("Fit", names...), c.rows),
		g.If(slices.ContainsFunc(fits, hasSpline),
			note("A spline's coefficients depend on its knots, and are left out. Compare its curves.")),
		g.If(obstacle == "" && len(fits) > 1, note("A lower AIC is better. A difference under 2 says little.")),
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

func (c *comparison) likelihoods(ranked bool) {
	decimals := func(f result.Figure) string {
		if !f.Valid {
			return ""
		}
		return fmt.Sprintf("%.2f", f.Value)
	}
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
	if ranked {
		best := slices.MinFunc(c.fits, func(a, b *result.Result) int { return cmp.Compare(a.AIC.Value, b.AIC.Value) })
		c.titled("AIC above the lowest", func(r *result.Result) string { return decimals(result.Of(r.AIC.Value - best.AIC.Value)) })
	}
}

// estimates adds a row for each name that any fit has.
func (c *comparison) estimates(asRatio bool, list func(r *result.Result) []result.Estimate) {
	kind := func(r *result.Result) string {
		if asRatio {
			return ratioName(r)
		}
		return ""
	}
	seen := map[string]bool{}
	for _, fit := range c.fits {
		for _, first := range list(fit) {
			if seen[kind(fit)+"\n"+first.Name] {
				continue
			}
			seen[kind(fit)+"\n"+first.Name] = true
			label := present.Label(first)
			if asRatio {
				label = present.Capital(kind(fit)) + ": " + present.Label(first.Exponentiated())
			}
			c.titled(label, func(r *result.Result) string {
				i := slices.IndexFunc(list(r), func(e result.Estimate) bool { return e.Name == first.Name })
				if i < 0 || kind(r) != kind(fit) {
					return ""
				}
				e := list(r)[i]
				if asRatio {
					e = e.Exponentiated()
				}
				return value(e) + "\n" + strings.Trim(present.Remark(e)+", "+strings.TrimPrefix(interval(e), absent), ", ")
			})
		}
	}
}

// incomparable gives the reason why the fits' AICs must not be ranked, or nothing.
func incomparable(fits []*result.Result) string {
	if len(fits) < 2 {
		return ""
	}
	switch {
	case slices.ContainsFunc(fits, func(r *result.Result) bool { return !r.Converged }):
		return "A fit did not converge."
	case slices.ContainsFunc(fits, func(r *result.Result) bool { return !r.AIC.Valid }):
		return "A fit has no AIC, as it maximises no true likelihood."
	case differ(fits, dataHash):
		return "The fits are to different files."
	case differ(fits, rowsUsed):
		return "The fits use different rows, times or events."
	case differ(fits, likelihoodKind):
		return "The likelihoods are of different kinds, such as a partial and a full one."
	case differ(fits, lateEntry):
		return "The fits join rows into different people, or are conditioned differently on late entry."
	}
	return ""
}

func differ(fits []*result.Result, value func(r *result.Result) string) bool {
	return slices.ContainsFunc(fits, func(r *result.Result) bool { return value(r) != value(fits[0]) })
}

func dataHash(r *result.Result) string {
	var all string
	for _, in := range r.Inputs {
		if in.Role == "data" {
			all += in.SHA256
		}
	}
	return all
}

// outcomeRoles say what was observed of each person, on which time scale, and how they came into the data.
var outcomeRoles = []string{
	"time", "duration", "entry", "birth", "entry_date", "event", "last_well", "onset", "ill", "probability", "weight", "proband",
}

// rowsUsed describes what the likelihood is a likelihood of. Equal counts are
// not enough: two covariates may each be missing in as many rows.
func rowsUsed(r *result.Result) string {
	s := r.Spec
	parts := []any{r.Counts.Used, r.Counts.Events, s.Where, s.EventValues, s.EmptyEvent, s.Read, s.Sample, s.BeforeEntry, s.Filter, s.Units}
	for _, role := range outcomeRoles {
		parts = append(parts, s.Columns[role], s.Derive[s.Columns[role]])
	}
	for _, in := range r.Inputs {
		if in.Role == "data" {
			parts = append(parts, in.Dropped)
		}
	}
	described, _ := json.Marshal(parts) // only compared with its like
	return string(described)
}

// lateEntry says what a frailty model's likelihood is conditional on: who had to reach their entry, if anyone.
func lateEntry(r *result.Result) string {
	if isCox(r) || r.Spec.Columns["entry"] == "" || r.Spec.Truncation == "none" {
		return ""
	}
	return strconv.Itoa(cmp.Or(r.Counts.People, r.Counts.Used))
}

// likelihoodKind is the same for fits whose log-likelihoods are on one scale.
func likelihoodKind(r *result.Result) string {
	s := r.Spec
	switch {
	case isCox(r):
		return "cox " + s.Ties + " " + s.Columns["strata"]
	case s.Baseline == "nonparametric":
		return "partial " + r.Model + " " + s.Columns["strata"]
	case declared(r.Model).Traits.Likelihood == spec.FullLikelihood:
		return "full"
	}
	return r.Model
}
