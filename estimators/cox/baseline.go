package cox

import (
	"context"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// Past maxStrata, as with matched sets, no stratum's baseline is worth having.
	maxStrata  = 50
	drawnLines = 8
	// maxStored bounds the numbers that the calculator keeps, and so the size of a result.
	maxStored = 12_000
	// From a long baseline, fineSteps are taken first, and the stored or drawn ones from among those.
	fineSteps = 8000
)

// steps is the baseline at each event time, for covariates at their means and effects of 0.
type steps struct {
	// The hazard's error is a sum of independent steps, whose variances add up to variance, and of one
	// error that clusters carry through all the steps, whose standard deviation is shared. That may be nil.
	hazard, variance, shared []float64
	// byBeta has the regression's Width values a time. byVariance is nil with no random effect.
	byBeta, byVariance []float64
}

func (e *estimates) baselineSteps() steps {
	r, point := e.regression, e.point
	var eta []float64
	if e.solver != nil {
		point, eta = r.NewPoint(), r.Predictor(make([]float64, r.Len()), e.beta)
		point.Move(eta)
	}
	b := steps{hazard: make([]float64, len(r.Time)), variance: make([]float64, len(r.Time)), byBeta: r.MeanHazards(point)}
	floats.Scale(-1, b.byBeta)
	for s := range r.Strata {
		var hazard, variance float64
		for k := int(r.First[s]); k < int(r.First[s+1]); k++ {
			step, spread := point.Step(k)
			hazard, variance = hazard+step, variance+spread
			b.hazard[k], b.variance[k] = hazard, variance
		}
	}
	if e.solver == nil && e.job.Spec.StandardErrors != "model" {
		e.allowForClusters(&b)
	}
	total := floats.Sum(e.variances)
	if total == 0 {
		return b
	}
	const nudge = 1e-3
	people := newPopulation(point, eta)
	hazard, frailty := people.baseline(total)
	b.byVariance, _ = people.baseline(total + nudge)
	for k := 1; k < len(hazard); k++ {
		floats.Scale(hazard[k]/b.hazard[k], b.byBeta[k*r.Width:(k+1)*r.Width])
		b.hazard[k] = hazard[k]
		b.variance[k] /= frailty[k] * frailty[k]
		b.byVariance[k] = (b.byVariance[k] - hazard[k]) / nudge
	}
	return b
}

// allowForClusters gives the baseline its sandwich variance. A cluster's influence A on the hazard goes in part with its
// influence D on β. That part, the regression of A on D, joins the slopes in β, and the rest is independent of β.
func (e *estimates) allowForClusters(b *steps) {
	width, influence := len(e.beta), e.plainInfluence()
	total, products := e.point.HazardSandwich(e.clusters, influence)
	var sandwich mat.SymDense
	var factor mat.Cholesky
	if width > 0 {
		sandwich.SymOuterK(1, influence.T())
	}
	if width > 0 && e.clusterCount > width+1 && factor.Factorize(&sandwich) {
		slopes := mat.NewVecDense(width, nil)
		for k := 1; k < len(total); k++ {
			if factor.SolveVecTo(slopes, mat.NewVecDense(width, products[k])) == nil {
				floats.Add(b.byBeta[k*width:(k+1)*width], slopes.RawVector().Data)
				total[k] = max(0, total[k]-floats.Dot(slopes.RawVector().Data, products[k]))
			}
		}
	}
	people := e.cohort.Persons()
	if b.variance = total; e.clusterCount == people.Len() {
		return
	}
	b.variance, _ = e.point.HazardSandwich(people.Of, nil)
	b.shared = make([]float64, len(total))
	for k, whole := range total {
		b.variance[k] = min(b.variance[k], whole)
		b.shared[k] = math.Sqrt(whole - b.variance[k])
	}
}

// addBaseline stores the baseline for the calculator, and draws the survival curve from it.
func (e *estimates) addBaseline(ctx context.Context, r *report.Findings) error {
	if e.regression.Strata > maxStrata {
		r.Warn("many-strata", "With over %d strata there is no survival curve and no risk calculator.", maxStrata)
		return nil
	}
	c := e.cohort.Calculator()
	c.State["centre"] = append([]float64{}, e.cohort.Design.Mean...)
	if e.solver != nil {
		level, err := e.solver.LevelVariance(ctx)
		if err != nil {
			return explain(err)
		}
		c.State["level"] = []float64{math.Sqrt(level)}
		c.Relations, c.MaxRelatives = sameGroup, maxRelatives
	}
	if e.job.Spec.Kinship {
		c.Relations = kin
	}
	if e.strata != nil {
		c.Fields = append(c.Fields, e.strata.Field())
	}
	b := e.baselineSteps()
	places := make([][]int32, e.regression.Strata)
	for s := range places {
		places[s] = e.fine(b, s)
		e.store(c.State, b, s, places[s])
	}
	if r.Covariance == nil && e.DF > 0 { // the baseline's intervals need the degrees of freedom
		r.Covariance = &result.Covariance{Names: []string{}, Log: []bool{}, Matrix: [][]float64{}, DF: e.DF}
	}
	r.Calculator = c
	curve, err := e.survivalCurve(r.Result(e.job.Spec), places)
	r.Curves = append(r.Curves, curve)
	return err
}

// store keeps one stratum's steps. Of too many it keeps the corners of a line that follows them closely.
func (a *analysis) store(state map[string][]float64, b steps, s int, places []int32) {
	r, d, key := a.regression, a.cohort.Design, strconv.Itoa(s)
	times := frame.Pick(r.Time, places)
	if most := max(100, min(1000, maxStored/r.Strata/(d.Width()+4))); len(places) > most {
		state["thinned."+key] = []float64{1}
		x, sides := withFeet(r.Time, b.hazard, places, most)
		corners := report.Corners(x, frame.Pick(b.hazard, sides), most)
		times, places = frame.Pick(x, corners), frame.Pick(sides, corners)
	}
	keep := func(name string, values ...float64) { state[name+"."+key] = append(state[name+"."+key], values...) }
	for n, k := range places {
		slopes := make([]float64, d.Width()+1)
		for column, j := range a.free {
			slopes[j] = b.byBeta[int(k)*r.Width+column] * d.SD[j]
		}
		if b.byVariance != nil {
			slopes[d.Width()] = b.byVariance[k]
		}
		keep("time", times[n])
		keep("hazard", b.hazard[k])
		keep("variance", b.variance[k])
		keep("slopes", slopes...)
		if b.shared != nil {
			keep("shared", b.shared[k])
		}
	}
}

// withFeet gives the times and the places of the tops of some steps, and before them the feet of those that a slope
// would not stand in for: the tall ones, and those after a long wait.
func withFeet(time, hazard []float64, places []int32, most int) (x []float64, sides []int32) {
	first, last := places[0], places[len(places)-1]
	long, tall := (time[last]-time[first])/float64(most), report.OfHazard(hazard[last])/float64(most)
	for _, k := range places {
		if k > first && (time[k]-time[k-1] > long || report.OfHazard(hazard[k])-report.OfHazard(hazard[k-1]) > tall) {
			x, sides = append(x, time[k]), append(sides, k-1)
		}
		x, sides = append(x, time[k]), append(sides, k)
	}
	return x, sides
}

// fine gives the places of a stratum's steps, or of fineSteps of them.
func (a *analysis) fine(b steps, s int) []int32 {
	r := a.regression
	from, to := r.First[s], r.First[s+1]
	places := report.Thin(r.Time[from:to], b.hazard[from:to], report.OfHazard, fineSteps)
	for k := range places {
		places[k] += from
	}
	return places
}

// survivalCurve draws from the result's own calculator, so that it agrees with any prediction. places are each stratum's steps.
func (a *analysis) survivalCurve(r *result.Result, places [][]int32) (result.Curve, error) {
	d := a.cohort.Design
	curve := result.Curve{
		Name: "survival", Title: "Baseline survival", XLabel: a.cohort.TimeLabel(), YLabel: "Survival", Shows: result.NetRisk,
	}
	p, err := newPredictor(r, d.Terms, a.regression.Strata, nil)
	if err != nil {
		return curve, err
	}
	values, err := terms.Typical(d.Fields).With(a.job.Spec.At, "at")
	if err != nil {
		return curve, err
	}
	row, err := d.Encode(values, "at")
	if err != nil {
		return curve, err
	}
	curve.NoteParts = say.Text("The band is a pointwise interval.%s", d.Note(values))
	if len(a.terms) > 0 {
		say.Add(&curve.NoteParts, " It is averaged over the random effects.")
	}
	if a.regression.Strata > drawnLines {
		say.Add(&curve.NoteParts, " Only the first %d strata are drawn: the calculator has them all.", drawnLines)
	}
	for s := range min(a.regression.Strata, drawnLines) {
		name, end, basis := "Survival", r.Calculator.To, a.cohort.Basis()
		if a.strata != nil {
			name, end = a.job.Spec.Columns["strata"]+" "+a.strata.Label(s), slices.Max(frame.Pick(a.cohort.Exit, a.strata.Rows(s)))
			basis = a.strata.Basis(s)
		}
		person := []fitting.Person{{X: row, Group: s}}
		times := slices.Compact(slices.Concat([]float64{r.Calculator.From}, frame.Pick(a.regression.Time, places[s]), []float64{end}))
		times = frame.Pick(times, report.Thin(times, p.risks(p.estimates.X, person, times), report.OfChance, report.MostSteps))
		series := p.estimates.For(basis).Band(name, times, inference.Survival, func(x []float64) []float64 {
			survival := p.risks(x, person, times)
			for k := range survival {
				survival[k] = 1 - survival[k]
			}
			return survival
		})
		series.Step = true
		curve.Series = append(curve.Series, series)
	}
	return curve, nil
}
