package cox

import (
	"cmp"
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
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Standard normal errors stand for the baseline's own doubt: one for its level or for what clusters share, one for its steps up
// to the person's age, and one for those in each later period. A risk from one cause needs only one
// such period. A cumulative incidence weighs the periods differently, so it needs several.
const incidencePeriods = 24

// predictor gives risks from a stored result.
type predictor struct {
	// estimates holds the coefficients, the variances and the noises.
	estimates *inference.Estimates
	// centre holds the covariates that the stored baselines are for.
	centre []float64
	strata []stratum
	// breaks divide the time after the person's age into periods.
	breaks []float64
	// level is the standard error that the random effects leave in the log of the baseline.
	level   float64
	kinship bool
	// relationship is 2K for the people of a question.
	relationship *mat.SymDense
}

// stratum is a stored baseline. A time has a slope for each coefficient, and one for the total variance.
type stratum struct {
	time, hazard, variance, slopes, shared []float64
	thinned                                bool
}

func newPredictor(fit *result.Result, covariates *terms.Terms, strata int, breaks []float64) (*predictor, error) {
	c, damaged := fit.Calculator, refuse.Damaged("the baseline hazard that its own spec needs")
	p := &predictor{centre: c.State["centre"], level: floats.Sum(c.State["level"]), kinship: fit.Spec.Kinship, breaks: breaks}
	parameters := inference.Named(covariates.Names...)
	if len(p.centre) != len(parameters) || c.State["centre"] == nil || (p.kinship && len(fit.Parameters) == 0) {
		return nil, damaged
	}
	for s := range strata {
		key := "." + strconv.Itoa(s)
		b := stratum{
			c.State["time"+key], c.State["hazard"+key], c.State["variance"+key], c.State["slopes"+key], c.State["shared"+key],
			c.State["thinned"+key] != nil,
		}
		if n := len(b.time); len(b.hazard) != n || len(b.variance) != n || len(b.slopes) != n*(len(p.centre)+1) ||
			(b.shared != nil && len(b.shared) != n) {
			return nil, damaged
		}
		p.strata = append(p.strata, b)
	}
	for _, variance := range fit.Parameters {
		parameters = append(parameters, inference.Parameter{Name: variance.Name})
	}
	e, err := inference.Stored(fit, parameters)
	if err != nil {
		return nil, err
	}
	covariance := mat.NewSymDense(len(e.X)+p.noises(), nil)
	if e.Covariance != nil {
		covariance.CopySym(e.Covariance)
	}
	for range p.noises() {
		covariance.SetSym(len(e.X), len(e.X), 1)
		e.X = append(e.X, 0)
	}
	e.Covariance, p.estimates = covariance, e
	return p, nil
}

func (p *predictor) noises() int { return 3 + len(p.breaks) }

// at gives the cumulative hazard when the estimates move by shift and the shared error is noise, and its own variance.
func (s stratum) at(t float64, shift []float64, noise float64) (hazard, variance float64) {
	step := func(k int) (hazard, variance float64) {
		hazard = s.hazard[k] + floats.Dot(s.slopes[k*len(shift):(k+1)*len(shift)], shift)
		if s.shared != nil {
			hazard += noise * s.shared[k]
		}
		return hazard, s.variance[k]
	}
	k := frame.UpTo(s.time, t) - 1
	if k < 0 {
		return 0, 0
	}
	hazard, variance = step(k)
	if s.thinned && k+1 < len(s.time) {
		share := (t - s.time[k]) / (s.time[k+1] - s.time[k])
		nextHazard, nextVariance := step(k + 1)
		return hazard + share*(nextHazard-hazard), variance + share*(nextVariance-variance)
	}
	return hazard, variance
}

func (s stratum) variances(times, shift []float64) []float64 {
	variances := make([]float64, len(times))
	for k, t := range times {
		_, variances[k] = s.at(t, shift, 0)
	}
	return variances
}

// risks is a [risk.Func]. Given the random effect b, the cumulative hazard is Λ₀(t)·exp(β·x + b). The
// risk is averaged over the distribution of b, given the relatives' fates and the person's survival so far.
func (p *predictor) risks(x []float64, people []fitting.Person, ages []float64) []float64 {
	width, firstNoise := len(p.centre), len(x)-p.noises()
	beta, variances, noise := x[:width], x[width:firstNoise], x[firstNoise:]
	totalVariance := floats.Sum(variances)
	// Λ₀ was stored at the estimates, with its slopes in β and in the total variance.
	shift := floats.SubTo(make([]float64, width), beta, p.estimates.X[:width])
	shift = append(shift, totalVariance-floats.Sum(p.estimates.X[width:firstNoise]))
	person := people[0]
	periodEnds := slices.Concat([]float64{person.Age}, p.breaks, []float64{math.Inf(1)})
	varianceBy := make([][]float64, len(p.strata)) // at the end of each period
	for _, who := range people {
		varianceBy[who.Group] = p.strata[who.Group].variances(periodEnds, shift)
	}
	cumulativeHazard := func(who fitting.Person, t float64) float64 {
		baseline, variance := p.strata[who.Group].at(t, shift, noise[0])
		earlier := 0.0
		for period, atEnd := range varianceBy[who.Group] { // the periods' errors are independent
			reached := max(earlier, min(variance, atEnd))
			baseline += noise[1+period] * math.Sqrt(reached-earlier)
			earlier = reached
		}
		eta := noise[0] * p.level
		for j, value := range who.X {
			eta += (value - p.centre[j]) * beta[j]
		}
		return baseline * math.Exp(eta)
	}

	frailty := prior(totalVariance)
	if len(people) > 1 && totalVariance > 0 {
		fates := make([]fate, len(people)-1)
		for j, relative := range people[1:] {
			fates[j].hazard = cumulativeHazard(relative, relative.Age)
			if relative.Event {
				fates[j].event = 1
			}
		}
		kinship := 0.0
		if p.kinship {
			kinship = variances[len(variances)-1]
		}
		frailty = posterior(effectCovariance(p.relationship, totalVariance-kinship, kinship), fates)
	}
	survived := 0.0
	if person.Age > 0 { // an event at time 0 is still to come
		survived = cumulativeHazard(person, person.Age)
	}
	frailty = frailty.after(survived)
	risks := make([]float64, len(ages))
	for k, age := range ages {
		risks[k] = frailty.risk(cumulativeHazard(person, age) - survived)
	}
	return risks
}

func incidenceBreaks(q *fitting.Question) []float64 {
	return report.Grid(q.People[0].Age, slices.Max(q.Ages), incidencePeriods+1)[1:incidencePeriods]
}

func netRisk(q *fitting.Question) (*fitting.NetRisk, error) {
	p, err := newPredictor(q.Fit, q.Terms, len(q.Groups), incidenceBreaks(q))
	if err != nil {
		return nil, err
	}
	by := func(x, ages []float64) []float64 { return p.risks(x, q.People[:1], ages) }
	return &fitting.NetRisk{X: p.estimates.X, Covariance: p.estimates.Covariance, By: by}, nil
}

func predict(ctx context.Context, q *fitting.Question) (*report.Findings, error) {
	var breaks []float64
	if q.OtherCauses != nil {
		breaks = incidenceBreaks(q)
	}
	p, err := newPredictor(q.Fit, q.Terms, len(q.Groups), breaks)
	if err != nil {
		return nil, err
	}
	estimated := slices.ContainsFunc(q.Fit.Parameters, func(v result.Estimate) bool { return !v.Fixed })
	if estimated && circular(q.Fit.Spec) {
		p.estimates.Covariance = nil
	}
	var relations []string
	for _, relative := range q.People[1:] {
		relations = append(relations, relative.Relation)
	}
	if p.relationship, err = relationships(relations); err != nil {
		return nil, err
	}
	answer, err := risk.Answer(q, risk.Event, p.estimates, func(x []float64, people []fitting.Person, ages []float64) []float64 {
		if ctx.Err() != nil { // the relatives take the time, so this ends a cancelled question soon
			people = people[:1]
		}
		return p.risks(x, people, ages)
	})
	if err == nil && p.estimates.Covariance == nil {
		answer.Warn("familial-untested", "Familial excess longevity distorts this fit's variances, so the risks may be far off "+
			"and have no interval. Fit again without it.")
	}
	if err != nil || len(relations) == 0 {
		return answer, cmp.Or(err, ctx.Err())
	}
	if estimated && !propagates(q.Fit.Spec) {
		answer.Warn("laplace-bias", "This fit is by Laplace's approximation, whose variances tend to be too small, so family history "+
			`may matter more than is shown. To avoid that, fit again with "integration" set to "ep".`)
	}
	if slices.ContainsFunc(q.Fit.Parameters, func(v result.Estimate) bool { return v.Boundary }) {
		answer.Warn("boundary", "A variance was estimated at 0, and the interval takes that as known.")
	}
	return answer, ctx.Err()
}
