package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// logLogSpans is how many spans of age the reference's curve is summed over.
const logLogSpans = 100

// expectedHazard gives the reference's cumulative hazard for people like those at risk at each age
// (Ederer's second method). Over each short span of age, the rate is the expected deaths over the person-years.
type expectedHazard struct {
	ages, years, deaths []float64
}

func newExpectedHazard(from, to float64) *expectedHazard {
	return &expectedHazard{report.Grid(from, to, logLogSpans+1), make([]float64, logLogSpans), make([]float64, logLogSpans)}
}

func (h *expectedHazard) add(spans []lifetable.Segment, weight float64) {
	split(spans, h.ages[1:logLogSpans], func(k int, years, expected float64) {
		h.years[k] += weight * years
		h.deaths[k] += weight * expected
	})
}

// curve is Song's check of a constant relative mortality: log(−log S) of the cohort and of the reference are then parallel.
func (h *expectedHazard) curve(a *analysis) result.Curve {
	cohort := nonparametric.LogLog(nonparametric.Series(a.Frame, a.weight))
	cohort.Name, cohort.Reference = "Cohort (Kaplan-Meier)", false
	cumulative, logs := 0.0, make([]float64, logLogSpans)
	for k, years := range h.years {
		if years > 0 {
			cumulative += (h.ages[k+1] - h.ages[k]) * h.deaths[k] / years
		}
		logs[k] = math.Log(cumulative)
	}
	return result.Curve{
		Name: "log-log", Title: "Log-log survival, against the reference", XLabel: "Age", YLabel: "log(−log survival)",
		NoteParts: say.Text("Where the relative mortality is constant, the two are parallel, "+
			"and its logarithm is the gap between them. Both count from the first entry.%s", a.withoutProbands()),
		Series: []result.Series{cohort, a.referenceLine(h.ages[1:], logs)},
	}
}
