package twins_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/terminal"
)

// at gives the result at fixed values, for two pairs who are followed to 120.
func at(t *testing.T, baseline string, values map[string]float64) *result.Result {
	t.Helper()
	return fittest.Fit(t, specOf(plainColumns, `, "baseline": "`+baseline+`"`+fixed(values)),
		"pair,age,dead\n1,60,1\n1,70,1\n2,80,1\n2,120,0\n")
}

// With one frailty for both, τ is σ²/(σ² + 2), and the cross-ratio 1 + σ². A constant hazard
// then gives Pareto's life spans, whose correlation is σ², and which have no variance from σ² = ½.
func TestSharedFrailtyInClosedForm(t *testing.T) {
	for _, v := range []float64{0, 0.05, 0.3, 0.6, 4, 40} {
		r := at(t, "exponential", map[string]float64{"frailty.variance": v, "correlation": 1, "baseline.rate": 0.02})
		fittest.Near(t, fmt.Sprint("τ at ", v), fittest.Estimate(t, r, "kendall_tau").Estimate, v/(v+2), 2e-5)
		fittest.Near(t, "cross-ratio", curveOf(t, r, "cross-ratio").Series[0].Y[9], 1+v, 1e-9)
		exact, exists := r.Find("lifespan_correlation_exact")
		if exists != (v < 0.5) {
			t.Fatalf("at σ² = %v the correlation is %+v", v, exact)
		}
		if exists {
			fittest.Near(t, fmt.Sprint("correlation at ", v), exact.Estimate, v, 1e-5)
			fittest.Near(t, "variance", fittest.Estimate(t, r, "lifespan_variance_exact").Estimate, 2500/((1-v)*(1-v)*(1-2*v)), 0.01)
			fittest.Near(t, "equation 15", fittest.Estimate(t, r, "lifespan_variance").Estimate, 2500*(1+v), 1e-6)
		}
	}
}

// The expected values are those of simulated pairs, to within three of their standard errors.
func TestLifespansAgainstSimulation(t *testing.T) {
	const pairs, a, b, rho, survivedTo = 150000, 1e-6, 0.15, 0.5, 80
	for _, c := range []struct{ variance, d float64 }{{3, 0}, {1.5, 0.004}, {12, 0}} {
		random, law := draw.New(1, 1), draw.Law{Name: "gamma", Variance: c.variance}
		var times, survivors [2][]float64
		for pair := range pairs {
			common := random.Frailty(law, rho)
			var frailty [2]float64
			for i := range times {
				frailty[i] = common + random.Frailty(law, 1-rho)
				times[i] = append(times[i], min(math.Log1p(random.Exponential()/frailty[i]*b/a)/b, random.Exponential()/c.d))
			}
			if min(times[0][pair], times[1][pair]) > survivedTo {
				survivors[0], survivors[1] = append(survivors[0], frailty[0]), append(survivors[1], frailty[1])
			}
		}
		tau := 0.0
		for k := 1; k < pairs; k++ {
			tau += math.Copysign(1, (times[0][k]-times[0][k-1])*(times[1][k]-times[1][k-1])) / (pairs - 1)
		}
		r := at(t, "gamma-makeham", map[string]float64{
			"frailty.variance": c.variance, "correlation": rho, "baseline.a": a, "baseline.b": b, "baseline.d": c.d,
		})
		figure := func(name string) result.Figure { return fittest.Estimate(t, r, name).Estimate }
		fittest.Near(t, "τ", figure("kendall_tau"), tau, 0.009)
		fittest.Near(t, "correlation", figure("lifespan_correlation_exact"), stat.Correlation(times[0], times[1], nil), 0.01)
		fittest.Near(t, "variance", figure("lifespan_variance_exact"), stat.Variance(times[0], nil),
			0.02*stat.Variance(times[0], nil))
		fittest.Near(t, "equation 16", figure("lifespan_variance"), (1+c.variance)/(b*b), 1e-9)
		among := curveOf(t, r, "survivor-correlation").Series[0]
		fittest.Near(t, "among survivors", among.Y[slices.Index(among.X, survivedTo)],
			stat.Correlation(survivors[0], survivors[1], nil), 0.03)
	}
}

func TestLifeSpanIsNamedOnlyWhereTheDataCoverIt(t *testing.T) {
	for level, covered := range map[float64]bool{1e-4: true, 1e-7: false} {
		r := at(t, "gompertz", map[string]float64{"frailty.variance": 1, "correlation": 0.5, "baseline.a": level, "baseline.b": 0.1})
		text := strings.Join(r.Summary, " ") + fittest.Estimate(t, r, "lifespan_correlation").Label
		if strings.Contains(text, "life span") != covered || strings.Contains(text, "extrapolat") == covered {
			t.Errorf("at a = %v the words are %q", level, text)
		}
	}
}

func TestLifeSpanIsShownOnlyWhereMostHaveTheEvent(t *testing.T) {
	values := fixed(map[string]float64{"frailty.variance": 1, "correlation": 0.5, "baseline.a": 1e-4, "baseline.b": 0.1})
	for third, most := range map[string]bool{"1": true, "0": false} {
		r := fittest.Fit(t, specOf(plainColumns, `, "baseline": "gompertz"`+values), "pair,age,dead\n1,60,1\n1,70,1\n2,80,"+third+"\n2,120,0\n")
		var shown strings.Builder
		if err := terminal.Write(&shown, r); err != nil {
			t.Fatal(err)
		}
		for _, words := range []string{"lifespan_", "kendall_tau", "life span"} {
			if strings.Contains(strings.Join(strings.Fields(shown.String()), " "), words) != most {
				t.Errorf("most have the event: %v, but for %q the terminal has\n%s", most, words, &shown)
			}
		}
		fittest.Near(t, "equation 9", fittest.Estimate(t, r, "lifespan_correlation").Estimate, 0.25, 1e-9)
	}
}
