package inference

import (
	"cmp"
	"context"
	"math"
	"slices"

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
	// Ratio describes the exponential of a term's coefficients.
	Ratio func(effect string) Ratio
	// Hazards name those that the coefficients act on, and with a dot start their names. It is nil where there is one.
	Hazards []string
	// Counted holds the design of a hazard whose events are not the frame's.
	Counted map[string]*terms.Design
}

// Ratio has a name, such as "hazard ratio", and may hold only Given a condition: "at the same frailty".
type Ratio struct{ Name, Given string }

// Always describes the ratio of every term.
func Always(name, given string) func(effect string) Ratio {
	return func(string) Ratio { return Ratio{name, given} }
}

// prefixOf starts the names of a hazard's coefficients.
func prefixOf(hazard string) string {
	if hazard == "" {
		return ""
	}
	return hazard + "."
}

// ReportTerms adds what the covariates do: a sentence for each, the curve of a
// spline, each group's own ratio for an interaction, and the tests. The fit has been reported.
func (m *Maximum) ReportTerms(ctx context.Context, s spec.Spec, l Likelihood, g Regression, r *report.Findings) error {
	if g.Hazards == nil {
		g.Hazards = []string{""}
	}
	if g.Width() == 0 || m.Covariance == nil {
		return nil
	}
	for _, hazard := range g.Hazards {
		own := g
		own.Design = cmp.Or(g.Counted[hazard], g.Design)
		r.Append(ratios{m, own, hazard}.describe())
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
	hazard string
}

// which names the transition that the coefficients act on, after a space, or is empty.
func (h ratios) which() string {
	if h.hazard == "" {
		return ""
	}
	return " (" + h.hazard + ")"
}

func (h ratios) ratioOf(column string) Ratio {
	k := slices.IndexFunc(h.List, func(t result.Term) bool { return slices.Contains(t.Columns, column) })
	return h.Ratio(h.List[k].Effect)
}

func (h ratios) inSentence(r Ratio) say.Message {
	if r.Given == "" {
		return say.Text("%s%s", say.Name(r.Name), say.Name(h.which()))
	}
	return say.Text("%s, %s,%s", say.Name(r.Name), say.Name(r.Given), say.Name(h.which()))
}

// of gives exp(difference·β), with its Wald interval and test. It has none where it rests on a coefficient that has none.
func (h ratios) of(difference []float64, basis result.Basis) result.Estimate {
	weights, known := mat.NewVecDense(len(h.Maximum.X), nil), true
	for j, name := range h.Design.Names {
		if difference[j] == 0 {
			continue
		}
		i := Index(h.Parameters, prefixOf(h.hazard)+name)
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
		Name: prefixOf(h.hazard) + "interactions", Title: "Each group's own ratio" + h.which(),
		Columns:   []string{"covariate", "where", "ratio", "lower", "upper", "p"},
		NoteParts: say.Text("A group is a level of a category, a value of a 0/1 column, or a quartile of any other number."),
	}
	for _, f := range h.Fields {
		if h.Absorbed(f.Column) {
			continue
		}
		settings, ratio := h.Settings(f.Column), h.inSentence(h.ratioOf(f.Column))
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
	c := result.Curve{
		Name: prefixOf(h.hazard) + "ratio." + f.Column, Title: "The " + h.ratioOf(f.Column).Name + " by " + f.Column + h.which(),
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
	for _, hazard := range g.Hazards {
		for j, name := range g.Names {
			if i := slices.Index(m.Names, prefixOf(hazard)+name); !m.IsFixed(i) {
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
		if err != nil || len(places) <= len(g.Hazards) {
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
