package nested

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

// twoPeaks has ℓ = −20(x² − 1)² + 3x − x³ − (y − 1)², whose maxima are −2 at x = −1 and 2 at x = 1.
// The variant "simple" holds y at 0, which costs 1, and starts near the higher peak. "full" starts near the lower one.
type twoPeaks struct {
	*Search[string, string]
	guarded  bool
	problems int
}

func newTwoPeaks(t *testing.T, guarded bool) *twoPeaks {
	m := &twoPeaks{guarded: guarded}
	m.Search = New(t.Context(), &fitting.Job{Progress: func(string, int, int) {}}, m)
	return m
}

func (m *twoPeaks) Problem(v string) (string, *likelihood.Problem, error) {
	m.problems++
	p := &likelihood.Problem{Parameters: []inference.Parameter{{Name: "x", Start: 1.05}}, Clusters: 1}
	if v == "full" {
		p.Parameters = []inference.Parameter{{Name: "x", Start: -1.05}, {Name: "y"}}
	}
	p.Basis.People = 7
	p.Objective = likelihood.Objective{peaks{}}
	return v, p, nil
}

func (m *twoPeaks) Plan(v string) (plan Plan, _ error) {
	if v == "full" && m.guarded {
		plan.Guards = append(plan.Guards, func(*likelihood.Fit) (likelihood.Start, error) {
			simple, err := m.Fit("simple")
			return likelihood.Start{From: simple.Fit}, err
		})
	}
	return plan, nil
}

func (m *twoPeaks) at(t *testing.T, v string, want float64) Fit[string] {
	t.Helper()
	f, err := m.Fit(v)
	if err != nil || math.Abs(f.LogLik-want) > 1e-6 {
		t.Fatalf("%s: got %v and %v, want the log-likelihood %v", v, f.Fit, err, want)
	}
	return f
}

func TestAGuardLeavesALocalMaximumAndEachVariantIsFittedOnce(t *testing.T) {
	m := newTwoPeaks(t, true)
	m.at(t, "full", 2)
	if m.at(t, "simple", 1).Fit != m.Known("simple") || m.problems != 2 {
		t.Errorf("two variants took %d fits", m.problems)
	}
}

func TestOnlyAContainedModelGuardsAFit(t *testing.T) {
	m := newTwoPeaks(t, false)
	fits := []Fit[string]{m.at(t, "full", -2), m.at(t, "simple", 1)}
	for contained, want := range map[bool]float64{true: 2, false: -2} {
		got, err := m.GuardEach("", fits, func(full, _ string) bool { return contained && full == "full" },
			func(Fit[string]) likelihood.Setting { return nil })
		if err != nil || math.Abs(got[0].LogLik-want) > 1e-6 {
			t.Errorf("contained %v: got %v and %v, want %v", contained, got[0].LogLik, err, want)
		}
	}
}

// The statistic is 2(2 − 1) on 1 df, so p = erfc(1) = 0.157.
func TestALikelihoodRatioNeedsAFullFitThatIsHigher(t *testing.T) {
	m, r := newTwoPeaks(t, true), &report.Findings{}
	test := Test{Rejected: say.Text("y is needed"), Kept: say.Text("y may be 0"), After: say.Text("So be it.")}
	simple := m.at(t, "simple", 1).Fit
	for _, full := range []*likelihood.Fit{nil, simple, newTwoPeaks(t, false).at(t, "full", -2).Fit, m.at(t, "full", 2).Fit} {
		m.Test(r, test, simple, full)
	}
	if len(r.Tests) != 1 || math.Abs(r.Tests[0].P.Value-math.Erfc(1)) > 1e-6 || r.Tests[0].Basis.People != 7 {
		t.Fatalf("got %+v", r.Tests)
	}
	if got := r.Summary[0].String(); got != "y may be 0 (p = 0.16). So be it." {
		t.Errorf("got %q", got)
	}
}

// peaks has a lower maximum near x = −1, and a higher one at x = 1.
type peaks struct{}

func (peaks) Evaluate(e *likelihood.Evaluation) float64 {
	return e.Sum(0, 1, func(_ int, score []float64) float64 {
		x, y := e.X[0], 0.0
		score[0] += -80*x*(x*x-1) + 3 - 3*x*x
		if len(e.X) == 2 {
			y = e.X[1]
			score[1] -= 2 * (y - 1)
		}
		return -20*(x*x-1)*(x*x-1) + 3*x - x*x*x - (y-1)*(y-1)
	})
}
