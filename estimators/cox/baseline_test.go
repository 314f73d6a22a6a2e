package cox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The expected errors are the jackknife's, which leaves out one family at a time and predicts again.
// The event and the other cause each run strongly in families, as does x, and people enter late in two strata.
func TestARisksErrorAllowsForClusters(t *testing.T) {
	const families = 120
	random := rand.New(rand.NewPCG(3, 4))
	rows := make([]string, families)
	for g := range rows {
		frailty, otherFrailty := 0.05+random.ExpFloat64(), 0.05+random.ExpFloat64()*random.ExpFloat64()
		for i := range 10 {
			x, entry := float64(g%2)+random.Float64()/4, random.Float64()
			event, other := 12*random.ExpFloat64()/frailty/math.Exp(x/2), 6*random.ExpFloat64()/otherFrailty
			length := min(event, other, 9) + 1e-3
			status := map[bool]int{true: 1}[event < min(other, 9)] + map[bool]int{true: 2}[other < min(event, 9)]
			rows[g] += fmt.Sprintf("%d,%d,%.3f,%.4f,%.4f,%d,%d\n", g, i%2, x, entry*float64(i/5), length, status, 1+g%3)
		}
	}
	for name, keys := range map[string]string{
		"no covariate": `}, "event_values": [1]`,
		"weights":      `, "strata": "s", "weight": "w"}, "event_values": [1], "covariates": ["x"]`,
		"other causes": `}, "event_values": [1], "competing_values": [2], "covariates": ["x"]`,
	} {
		t.Run(name, func(t *testing.T) {
			logHazard := func(cell any) float64 { return math.Log(-math.Log1p(-cell.(float64))) }
			question := spec.Question{Ages: []float64{8}}
			if strings.Contains(keys, "covariates") {
				question.Covariates = map[string]spec.Value{"x": "0.1"}
			}
			predict := func(without int) []any {
				data := "family,s,x,entry,length,status,w\n" + strings.Join(rows[:without], "") + strings.Join(rows[min(without+1, families):], "")
				fit := fittest.Fit(t, `{"model": "cox", "columns": {"entry": "entry", "duration": "length", "event": "status",
					"cluster": "family"`+keys+`}`, data)
				return fittest.Table(t, fittest.Predict(t, fit, question), "risk").Rows[0]
			}
			whole, squares := predict(families), 0.0
			for g := range families {
				squares += math.Pow(logHazard(predict(g)[1])-logHazard(whole[1]), 2)
			}
			want := math.Sqrt(squares * (families - 1) / families)
			fittest.Near(t, "standard error", result.Of((logHazard(whole[3])-logHazard(whole[2]))/2/1.959964), want, 0.08*want)
		})
	}
}
