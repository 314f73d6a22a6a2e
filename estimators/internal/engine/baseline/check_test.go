package baseline

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// independent is the likelihood of deaths under a baseline alone.
type independent struct {
	*Baseline
	times []float64
}

func (s independent) Evaluate(e *likelihood.Evaluation) float64 {
	byLog, byCumulative := make([]float64, len(e.X)), make([]float64, len(e.X))
	return e.Sum(0, len(s.times), func(i int, score []float64) float64 {
		logHazard, _ := s.LogHazard(e.X, At(s.times[i]), byLog)
		cumulative := s.Cumulative(e.X, At(s.times[i]), 0, byCumulative)
		for j := range score {
			score[j] += byLog[j] - byCumulative[j]
		}
		return logHazard - cumulative
	})
}

// checked fits a baseline to independent deaths, and checks it. It gives the result and the log-likelihood.
func checked(t *testing.T, name string, df int, times []float64) (*report.Findings, float64) {
	t.Helper()
	data := deaths(times...)
	b, _ := New(name, nil, "")
	if err := b.PlaceKnots(&df, data); err != nil {
		t.Fatal(err)
	}
	parameters, _ := b.Parameters("baseline.", "", data, nil)
	p := &likelihood.Problem{Parameters: parameters, Clusters: len(times), Constraints: b.Constrain(nil, b.Positions(parameters)...)}
	p.Objective = likelihood.Objective{independent{b, times}}
	fit, err := likelihood.Maximise(t.Context(), p, likelihood.Options{})
	if err != nil || fit.Verify(t.Context()) != nil || !fit.Converged {
		t.Fatalf("the %s fit failed: %v", name, err)
	}
	r, check := &report.Findings{}, Check{Baseline: b, Data: data}
	check.Bent = func(g Bend) likelihood.Objective { return likelihood.Objective{independent{g.Of(b), times}} }
	if err := check.Report(t.Context(), r, fit); err != nil {
		t.Fatal(err)
	}
	return r, fit.LogLik
}

func sample(n int, seed uint64, draw func(*rand.Rand) float64) (times []float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	for range n {
		times = append(times, draw(random))
	}
	return times
}

func weibullTime(r *rand.Rand) float64 { return 5 * math.Pow(r.ExpFloat64(), 0.8) }

func warning(r *report.Findings, code string) string {
	for _, w := range r.Warnings {
		if w.Code == code {
			return w.Message
		}
	}
	return ""
}

// Under a true form the statistic is χ² on 3 degrees of freedom, whose mean over 200 samples is 3 ± 0.17.
func TestCheckOfATrueForm(t *testing.T) {
	mean, warned := 0.0, 0
	for seed := range uint64(200) {
		r, _ := checked(t, "weibull", 0, sample(150, seed, weibullTime))
		if df := r.Tests[0].DF.Value; df != 3 {
			t.Fatalf("df = %v, want 3", df)
		}
		mean += r.Tests[0].Statistic.Value / 200
		warned += len(r.Warnings)
	}
	if math.Abs(mean-3) > 0.6 || warned > 3 {
		t.Errorf("the mean statistic is %.2f, with %d warnings in 200", mean, warned)
	}
}

func TestCheckFindsAWrongFormAndASplineMendsIt(t *testing.T) {
	times := sample(400, 1, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) })
	r, weibull := checked(t, "weibull", 0, times)
	if message := warning(r, "baseline-misfit"); !strings.Contains(message, `"spline"`) {
		t.Errorf("a Weibull baseline for lognormal times has the warning %q", message)
	}
	r, straight := checked(t, "spline", 1, times)
	if message := warning(r, "baseline-misfit"); math.Abs(straight-weibull) > 1e-6 || !strings.Contains(message, "spline_df") {
		t.Errorf("a straight spline has the log-likelihood %v, want %v, and the warning %q", straight, weibull, message)
	}
	if r, _ = checked(t, "spline", 4, times); len(r.Warnings) > 0 {
		t.Errorf("a spline has the warnings %v", r.Warnings)
	}
}

func TestRoundingIsNoMisfit(t *testing.T) {
	r, _ := checked(t, "weibull", 0, sample(1500, 1, func(r *rand.Rand) float64 { return math.Ceil(weibullTime(r)) }))
	if test := r.Tests[0]; test.P.Value > misfitLevel || len(r.Warnings) > 0 || !strings.Contains(test.Label, "rounding") {
		t.Errorf("got %+v and the warnings %v", test, r.Warnings)
	}
}

// Between two distant heaps of events, a free spline's hazard would be negative.
func TestHazardIsHeldPositiveInAGap(t *testing.T) {
	times := sample(200, 1, func(r *rand.Rand) float64 { return math.Exp(0.2*r.NormFloat64() + 4*float64(r.IntN(2))) })
	if r, _ := checked(t, "spline", 5, times); warning(r, "spline-floor") == "" {
		t.Errorf("got the warnings %v", r.Warnings)
	}
}
