package inference

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// stub is a likelihood whose answers the test supplies.
type stub struct {
	ends func(z float64) map[int][2]End
	// weights and scores are those of the clusters, for one parameter whose model variance is 1.
	weights, scores []float64
	refit           func(weights []float64) []float64
	held            func(coefficients map[string]float64) float64
}

func (s *stub) Profile(_ context.Context, z float64) (map[int][2]End, error) { return s.ends(z), nil }

func (s *stub) Sandwich(_ context.Context, factor func(float64) float64) (*mat.SymDense, error) {
	sum := 0.0
	for c, score := range s.scores {
		sum += factor(s.weights[c]) * score * score
	}
	return mat.NewSymDense(1, []float64{sum}), nil
}

func (s *stub) Refit(_ context.Context, weights []float64, _ bool) ([]float64, error) {
	return s.refit(weights), nil
}

func (s *stub) Held(_ context.Context, coefficients map[string]float64) (float64, error) {
	return s.held(coefficients), nil
}

// maximum has a log-likelihood of −100, from 20 clusters.
func maximum(parameters []Parameter, x, covariance []float64) *Maximum {
	m := NewMaximum(parameters, nil, 20)
	m.X, m.Covariance, m.Undetermined = x, mat.NewSymDense(len(x), covariance), make([]bool, len(x))
	m.LogLik, m.Converged = -100, true
	return &m
}

func single(p Parameter, x, se float64) *Maximum {
	return maximum([]Parameter{p}, []float64{x}, []float64{se * se})
}

func reported(t *testing.T, m *Maximum, s spec.Spec, l Likelihood) *result.Result {
	t.Helper()
	s.Level = new(level)
	r, err := m.Report(t.Context(), &fitting.Job{Spec: s, Progress: func(string, int, int) {}}, l)
	if err != nil {
		t.Fatal(err)
	}
	return r.Result(s)
}

func checkWarnings(t *testing.T, r *result.Result, want ...string) {
	t.Helper()
	var codes []string
	for _, w := range r.Warnings {
		codes = append(codes, w.Code)
	}
	if !slices.Equal(codes, want) {
		t.Errorf("the warnings are %v, want %v", r.Warnings, want)
	}
}

func TestWaldIntervalOfEachKindOfParameter(t *testing.T) {
	variance, share := Variance("v", "", 1), Share("v", "", 0.5)
	limited := func(lo, hi float64) Parameter {
		return Parameter{Name: "v", Range: &Range{Min: lo, Max: hi, LimitMin: true, LimitMax: true}}
	}
	expit := func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
	const half = 0.1 * z90
	for name, c := range map[string]struct {
		p               Parameter
		x, lower, upper float64
	}{
		"plain":             {Parameter{Name: "v"}, -2, -2 - half, -2 + half},
		"coefficient":       {Parameter{Name: "v", Kind: Coefficient}, -2, -2 - half, -2 + half},
		"variance":          {variance, 2, 2 * math.Exp(-half/2), 2 * math.Exp(half/2)},
		"variance near 0":   {variance, 0.1, 0, 0.1 + half},
		"share":             {share, 0.2, expit(math.Log(0.25) - half/0.16), expit(math.Log(0.25) + half/0.16)},
		"share near 1":      {share, 0.9, 0.9 - half, 1},
		"near a limit":      {limited(0, 0.2), 0.1, 0.1 * math.Exp(-z90), absent},
		"of either sign":    {limited(-1, 1), -0.9, absent, -0.9 + half},
		"of either, inside": {limited(-1, 1), 0.2, 0.2 - half, 0.2 + half},
	} {
		t.Run(name, func(t *testing.T) {
			e, _ := reported(t, single(c.p, c.x, 0.1), spec.Spec{}, nil).Find("v")
			checkEstimate(t, e, c.x, 0.1, c.lower, c.upper)
			if e.P.Valid != (c.p.Kind == Coefficient) {
				t.Errorf("p is %v", e.P)
			}
		})
	}
	rate := single(Parameter{Name: "rate", Log: true}, -2, 0.1)
	e, _ := rate.Estimate("rate", level)
	checkEstimate(t, e, math.Exp(-2), 0.1*math.Exp(-2), math.Exp(-2-half), math.Exp(-2+half))
	near(t, "value", result.Of(rate.Value("rate")), math.Exp(-2))
	if _, found := rate.Estimate("other", level); found || !math.IsNaN(rate.Value("other")) {
		t.Error("an unknown name is found")
	}
}

func TestEstimatesThatHaveNoError(t *testing.T) {
	limiting := Variance("v", "", 1)
	limiting.Range.HasLimitingModel = true
	flat := func(m *Maximum) { m.Undetermined[0] = true }
	for name, c := range map[string]struct {
		p        Parameter
		x        float64
		change   func(*Maximum)
		warnings []string
	}{
		"at 0":             {Variance("v", "", 1), 0, nil, []string{"boundary"}},
		"at 1":             {Share("v", "", 0.5), 1, nil, []string{"boundary"}},
		"at the top limit": {Variance("v", "", 1), 1e6, nil, []string{"search-limit", "not-converged"}},
		"at the low limit": {Parameter{Name: "v", Range: &Range{Min: 2, Max: 3, LimitMin: true}}, 2, nil,
			[]string{"search-limit", "not-converged"}},
		"a limiting model": {limiting, 1e6, nil, []string{"search-limit"}},
		"flat":             {Parameter{Name: "v"}, 2, flat, []string{"undetermined"}},
		"flat coefficient": {Parameter{Name: "v", Kind: Coefficient}, 2, flat, []string{"infinite-coefficient"}},
		"constrained":      {Parameter{Name: "v"}, 2, func(m *Maximum) { m.Covariance.Zero() }, nil},
		"fixed":            {Variance("v", "", 1), 1e6, func(m *Maximum) { m.Fixed = map[string]float64{"v": 1e6} }, nil},
		"not converged":    {Parameter{Name: "v"}, 2, func(m *Maximum) { m.Converged = false }, []string{"not-converged"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := single(c.p, c.x, 0.1)
			if c.change != nil {
				c.change(m)
			}
			r := reported(t, m, spec.Spec{}, nil)
			e, _ := r.Find("v")
			checkEstimate(t, e, c.x, absent, absent, absent)
			checkWarnings(t, r, c.warnings...)
		})
	}
}

func TestProfileEndsAreReported(t *testing.T) {
	ends := func(upper End) *stub {
		return &stub{ends: func(z float64) map[int][2]End { return map[int][2]End{0: {{X: -z}, upper}} }}
	}
	p, s := Parameter{Name: "v", Kind: Frailty, Log: true}, spec.Spec{Intervals: "profile"}
	r := reported(t, single(p, 0, 0.1), s, ends(End{X: 2}))
	checkEstimate(t, r.Parameters[0], 1, 0.1, math.Exp(-z90), math.Exp(2))
	checkWarnings(t, r)
	r = reported(t, single(p, 0, 0.1), s, ends(End{X: math.NaN(), Failed: true}))
	checkEstimate(t, r.Parameters[0], 1, 0.1, math.Exp(-z90), absent)
	checkWarnings(t, r, "profile-failed")
}

// A group with no events and 4 expected has the log-likelihood −4·ratio, so its ratio is at most z²/8.
func TestOneSidedIntervalOfALevelWithNoEvents(t *testing.T) {
	for _, c := range []struct {
		infinite               int
		expected, lower, upper float64
	}{
		{-1, 4, absent, math.Log(z90 * z90 / 8)},
		{1, 4, -math.Log(z90 * z90 / 8), absent},
		{-1, 1e-9, absent, absent},
	} {
		p := Parameter{Name: "x", Kind: Coefficient, Infinite: c.infinite}
		x, held := p.Held(nil)
		if !held || x != 30*float64(c.infinite) {
			t.Errorf("it is held at %v: %v", x, held)
		}
		l := &stub{held: func(at map[string]float64) float64 { return -100 - c.expected*math.Exp(-float64(c.infinite)*at["x"]) }}
		r := reported(t, single(p, x, 0), spec.Spec{}, l)
		e := r.Coefficients[0]
		for _, end := range []struct {
			got  result.Figure
			want float64
		}{{e.Lower, c.lower}, {e.Upper, c.upper}} {
			if end.got.Valid == math.IsNaN(end.want) || math.Abs(end.got.Value-end.want) > 1e-4 || e.Estimate.Valid || !e.Boundary {
				t.Errorf("got %+v, want %v to %v", e, c.lower, c.upper)
			}
		}
		checkWarnings(t, r, "no-events-in-level")
	}
}

func TestSandwichAndCaseCohort(t *testing.T) {
	l := &stub{weights: []float64{1, 4}, scores: []float64{2, -3}}
	for kind, c := range map[string]struct {
		variance         float64
		method, warnings string
	}{
		"robust": {2*2 + 16*3*3, "robust (sandwich) ones, from 20 clusters.", "pseudo-likelihood few-clusters"},
		"model":  {1 + (1-0.25)/(0.25*0.25)*3*3, "from the case-cohort sandwich estimator.", "pseudo-likelihood"},
	} {
		m, s := single(Parameter{Name: "x"}, 0, 1), spec.Spec{StandardErrors: kind}
		m.Weighted, m.Pseudo = true, true
		r := reported(t, m, s, l)
		se := math.Sqrt(c.variance)
		checkEstimate(t, r.Parameters[0], 0, se, -z90*se, z90*se)
		near(t, "AIC", r.AIC, absent)
		checkWarnings(t, r, strings.Fields(c.warnings)...)
		if got := m.Methods(s).String(); !strings.HasSuffix(got, c.method) {
			t.Errorf("the method is %q", got)
		}
	}
}

func TestErrorsByClusterNeedClusters(t *testing.T) {
	s := spec.Spec{StandardErrors: "robust"}
	m := single(Parameter{Name: "x"}, 0, 1)
	m.Clusters = 2
	checkWarnings(t, reported(t, m, s, &stub{}), "few-clusters")
	m.Clusters = 1
	if _, err := m.Report(t.Context(), &fitting.Job{Spec: s}, &stub{}); err == nil {
		t.Error("one cluster is not refused")
	}
	m.Fixed = map[string]float64{"x": 0} // with nothing free there are no errors to find
	checkWarnings(t, reported(t, m, s, &stub{}))
}

func TestMethodsNameTheErrors(t *testing.T) {
	m := single(Variance("v", "", 1), 1, 1)
	for want, s := range map[string]spec.Spec{
		"from the observed information.":     {},
		"from the profile likelihood.":       {Intervals: "profile"},
		"from the jackknife of 20 clusters.": {StandardErrors: "jackknife"},
		"with 50 replicates.":                {StandardErrors: "bootstrap", Replicates: new(50)},
	} {
		if got := m.Methods(s).String(); !strings.HasSuffix(got, want) {
			t.Errorf("%q does not end in %q", got, want)
		}
	}
}

func TestWideIntervalsAreWarnedOf(t *testing.T) {
	variance, share := Variance("v", "", 1), Share("v", "", 0.5)
	signed := Parameter{Name: "v", Kind: Frailty, Range: &Range{Min: -3, Max: 1}}
	for _, c := range []struct {
		p                   Parameter
		x, se, lower, upper float64
		wide                bool
	}{
		{variance, 2, 3, 0, 11, true}, {variance, 2, 3, 0, 10, false}, {variance, 2, 2, 0, 11, false},
		{variance, 2, 1, 1, absent, true},
		{share, 0.5, 0.1, 0.05, 0.95, true}, {share, 0.5, 0.1, 0.1, 0.9, false},
		{signed, 0, 0.1, -2.8, 0.8, true}, {signed, 0, 0.1, -2, 0.8, false},
		{Parameter{Name: "v", Scale: 3}, 0, 7, 0, 0, true}, {Parameter{Name: "v", Scale: 3}, 0, 6, 0, 0, false},
	} {
		l := &stub{ends: func(float64) map[int][2]End { return map[int][2]End{0: {{X: c.lower}, {X: c.upper}}} }}
		r := reported(t, single(c.p, c.x, c.se), spec.Spec{Intervals: "profile"}, l)
		if warned := len(r.Warnings) == 1 && r.Warnings[0].Code == "hardly-determined"; warned != c.wide {
			t.Errorf("%+v: the warnings are %v", c, r.Warnings)
		}
	}
}

func TestAFailedSearchNamesACovariateFarFromZero(t *testing.T) {
	for mean, want := range map[float64][]string{84: {"not-converged", "far-covariate"}, 80: {"not-converged"}} {
		d := design(t, 1, spec.Covariate{Column: "dose"})
		d.Mean, d.Spread = []float64{mean}, []float64{4}
		parameters, centre := Coefficients(d)
		m := maximum(append(parameters, Parameter{Name: "rate", Centre: centre}), []float64{0, 0}, nil)
		m.Converged = false
		checkWarnings(t, reported(t, m, spec.Spec{}, nil), want...)
	}
}

func TestCoefficientsOfADesign(t *testing.T) {
	d := design(t, 1, spec.Covariate{Column: "dose"}, spec.Covariate{Column: "male"})
	d.Mean, d.Spread, d.Eventless = []float64{3, 0.5}, []float64{4, 0}, []int{0, -1}
	parameters, centre := Coefficients(d)
	a, b := parameters[0], parameters[1]
	if a.Scale != 0.25 || a.Infinite != 0 || b.Scale != 0 || b.Infinite != -1 || !slices.Equal(centre, []Shift{{"dose", 3}, {"male", 0}}) {
		t.Errorf("got %+v and %v", parameters, centre)
	}
	if Suffix("") != "" || Suffix("F") != ".F" {
		t.Errorf("the suffixes are %q and %q", Suffix(""), Suffix("F"))
	}
}

func TestFixedValuesAreChecked(t *testing.T) {
	parameters := []Parameter{Share("share", "", 0.5), {Name: "rate", Log: true}}
	for _, c := range []struct {
		name  string
		value float64
		ok    bool
	}{
		{"share", 0, true}, {"share", 1, true}, {"share", -0.1, false}, {"share", 1.1, false},
		{"rate", 1e-9, true}, {"rate", 0, false}, {"other", 1, false},
	} {
		if err := CheckFixed(parameters, map[string]float64{c.name: c.value}); (err == nil) != c.ok {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	if CheckFixed(Named("a", "a"), nil) == nil {
		t.Error("two parameters of one name pass")
	}
	if CheckFinite(math.Inf(-1), map[string]float64{"a": 1}) == nil || CheckFinite(math.Inf(-1), nil) != nil {
		t.Error("an infinite likelihood is to be blamed on fixed values, if there are any")
	}
}
