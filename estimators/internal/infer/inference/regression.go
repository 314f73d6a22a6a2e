package inference

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostSentences keeps a summary short, and mostLines a plot clear.
const mostSentences, mostLines = 6, 6

// Regression says how a model uses the terms of a design.
type Regression struct {
	*terms.Design
	// Ratio names what the exponential of a term's coefficients is, in a sentence: "hazard ratio".
	Ratio func(effect string) string
	// Prefixes start the names of the coefficients, one for each hazard that they act on. It is nil where there is one.
	Prefixes []string
}

// Always names the ratio of every term.
func Always(ratio string) func(effect string) string { return func(string) string { return ratio } }

// ReportTerms adds what the covariates do: a sentence for each, the curve of a
// spline, each group's own ratio for an interaction, and the tests. The fit has been reported.
func (m *Maximum) ReportTerms(ctx context.Context, s spec.Spec, l Likelihood, g Regression, r *report.Findings) error {
	if g.Prefixes == nil {
		g.Prefixes = []string{""}
	}
	if g.Width() == 0 || m.Covariance == nil {
		return nil
	}
	for _, prefix := range g.Prefixes {
		r.Append(ratios{m, g, prefix}.describe())
	}
	if slices.ContainsFunc(g.Fields, func(f result.Field) bool { return g.Partners(f.Column) != nil }) {
		r.Say("A covariate that interacts has a ratio of its own in each group. " +
			"Its coefficient alone holds only where its partners are 0, or at their reference levels.")
	}
	return m.testTerms(ctx, s, l, g, r)
}

// ratios reads one hazard's coefficients.
type ratios struct {
	*Maximum
	Regression
	prefix string
}

// hazard names the transition that the coefficients act on, after a space, or is empty.
func (h ratios) hazard() string {
	if h.prefix == "" {
		return ""
	}
	return " (" + strings.TrimSuffix(h.prefix, ".") + ")"
}

func (h ratios) ratioOf(column string) string {
	k := slices.IndexFunc(h.List, func(t result.Term) bool { return slices.Contains(t.Columns, column) })
	return h.Ratio(h.List[k].Effect)
}

// of gives exp(difference·β), with its Wald interval and test. It has none where it rests on a coefficient that has none.
func (h ratios) of(difference []float64, basis result.Basis) result.Estimate {
	weights, known := mat.NewVecDense(len(h.Maximum.X), nil), true
	for j, name := range h.Design.Names {
		if difference[j] == 0 {
			continue
		}
		i := Index(h.Parameters, h.prefix+name)
		weights.SetVec(i, difference[j])
		known = known && (h.IsFixed(i) || h.estimate(i).SE.Valid)
	}
	se := math.Sqrt(mat.Inner(weights, h.Covariance, weights))
	if !known {
		return result.Estimate{Basis: basis}
	} else if se == 0 {
		se = math.NaN()
	}
	logRatio := h.For(basis).Wald("", floats.Dot(weights.RawVector().Data, h.Maximum.X), se)
	for i, own := range h.others {
		if weight := weights.AtVec(i); weight != 0 && math.Abs(weight) == floats.Norm(weights.RawVector().Data, 1) { // it is one coefficient's
			logRatio = Follow(logRatio, profileInterval(own.ends), func(value float64) float64 { return weight * value })
			logRatio.P = result.Of(own.p)
		}
	}
	return logRatio.Exponentiated()
}

func (h ratios) describe() *report.Findings {
	r := &report.Findings{}
	groups := result.Table{
		Name: h.prefix + "interactions", Title: "Each group's own ratio" + h.hazard(),
		Columns:   []string{"covariate", "where", "ratio", "lower", "upper", "p"},
		NoteParts: say.Text("A group is a level of a category, a value of a 0/1 column, or a quartile of any other number."),
	}
	for _, f := range h.Fields {
		if h.Absorbed(f.Column) {
			continue
		}
		settings, ratio := h.Settings(f.Column), say.Join("", say.Name(h.ratioOf(f.Column)), say.Name(h.hazard()))
		if len(f.Knots) > 0 {
			r.Curves = append(r.Curves, h.curve(f, settings))
			r.Say("The %s for %s follows a spline, which its curve shows.", ratio, say.Name(f.Column))
		}
		for _, setting := range settings {
			for _, contrast := range h.Contrasts(f.Column, setting.Values) {
				e, where := h.of(contrast.Difference, contrast.Basis), say.Message{}
				if !say.Empty(setting.Label) {
					where = say.Text(", where %s,", setting.Label)
					report.AddRow(&groups, e.Basis, contrast.Label, setting.Label, e.Estimate, e.Lower, e.Upper, e.P)
				}
				if e.SE.Valid {
					r.Say("The %s for %s%s is %s.", ratio, contrast.Label, where, say.Interval(e, h.Level))
				}
			}
		}
	}
	if more := len(r.Summary) - mostSentences; more > 0 {
		r.Summary = r.Summary[:mostSentences]
		r.Say("The tables have %s more.", say.Whole(more))
	}
	if groups.Rows != nil {
		r.Tables = append(r.Tables, groups)
	}
	return r
}

// curve draws a spline's ratio against the typical value, with a line for each group of its partners.
func (h ratios) curve(f result.Field, settings []terms.Setting) result.Curve {
	ratio, _, _ := strings.Cut(h.ratioOf(f.Column), ",")
	c := result.Curve{
		Name: h.prefix + "ratio." + f.Column, Title: "The " + ratio + " by " + f.Column + h.hazard(),
		XLabel: f.Column, YLabel: "Ratio", LogY: true,
		NoteParts: say.Text("Against %s = %s, where the ratio is 1. The band is a pointwise %s interval.",
			say.Name(f.Column), terms.Say(f, f.Typical), say.Level(h.Level)),
	}
	if len(settings) > mostLines {
		say.Add(&c.NoteParts, " Only the first %d groups are drawn.", mostLines)
	}
	grid := report.Grid(f.Knots[0], f.Knots[len(f.Knots)-1], 61)
	for _, setting := range settings[:min(len(settings), mostLines)] {
		s := result.Series{Name: cmp.Or(setting.Label.String(), "Ratio"), X: grid, Basis: setting.Basis}
		for _, x := range grid {
			e := h.of(h.Difference(f.Column, spec.Value(words.Exact(x)), f.Typical, setting.Values), setting.Basis)
			s.Basis.Interval = cmp.Or(s.Basis.Interval, e.Basis.Interval)
			s.Y = append(s.Y, e.Estimate)
			s.Lower = append(s.Lower, cmp.Or(e.Lower, e.Estimate))
			s.Upper = append(s.Upper, cmp.Or(e.Upper, e.Estimate))
		}
		c.Series = append(c.Series, s)
	}
	return c
}

// testTerms tests all the free coefficients together, and those of each term that has several.
func (m *Maximum) testTerms(ctx context.Context, s spec.Spec, l Likelihood, g Regression, r *report.Findings) error {
	var all []int
	sets := make([][]int, len(g.List))
	for _, prefix := range g.Prefixes {
		for j, name := range g.Names {
			if i := slices.Index(m.Names, prefix+name); !m.IsFixed(i) {
				all, sets[g.TermOf[j]] = append(all, i), append(sets[g.TermOf[j]], i)
			}
		}
	}
	if all == nil {
		return nil
	}
	whole, err := m.TestZero(ctx, s, l, "all-covariates", "No covariate has an effect", all)
	r.Tests = append(r.Tests, whole)
	for term, places := range sets {
		if err != nil || len(places) <= len(g.Prefixes) {
			continue
		}
		label := "No effect of " + g.Name(term)
		if columns := g.List[term].Columns; len(columns) == 1 && g.Partners(columns[0]) != nil {
			label += " where its partners are 0 or at their reference levels"
		}
		test := whole
		test.Name, test.Label = "term."+g.Name(term), m.testLabel(s, label)
		if len(places) < len(all) {
			test, err = m.TestZero(ctx, s, l, test.Name, label, places)
		}
		r.Tests = append(r.Tests, test)
	}
	return err
}

// byWald says that coefficients take Wald's test. A likelihood ratio holds only where the model's own errors do.
func (m *Maximum) byWald(s spec.Spec) bool { return s.StandardErrors != "model" || m.Pseudo }

func (m *Maximum) testLabel(s spec.Spec, hypothesis string) string {
	if m.byWald(s) {
		return hypothesis + " (Wald)"
	}
	return hypothesis + " (likelihood ratio)"
}

// TestZero tests that the coefficients at some places are 0. It has no figures where the test cannot be had.
func (m *Maximum) TestZero(ctx context.Context, s spec.Spec, l Likelihood, name, label string, places []int) (result.Test, error) {
	test := result.Test{Name: name, Label: m.testLabel(s, label), DF: result.Of(float64(len(places)))}
	if !m.byWald(s) {
		zero := map[string]float64{}
		for _, i := range places {
			zero[m.Names[i]] = 0
		}
		null, err := l.Held(ctx, zero)
		if err != nil {
			return test, err
		}
		if null <= m.LogLik+1e-3 { // or else the search missed the top
			test = LikelihoodRatio(name, test.Label, m.LogLik, null, len(places), false)
		}
	} else if !slices.ContainsFunc(places, func(i int) bool { return !m.estimate(i).SE.Valid }) {
		test = QuadraticTest(name, test.Label, m.X, m.Covariance, places)
	}
	test.Basis = m.Basis
	return m.corrected(test), nil
}
