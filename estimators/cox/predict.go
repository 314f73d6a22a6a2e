package cox

import (
	"context"
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// noises counts the standard normal errors that stand for the baseline's own
// doubt: in its steps up to the person's age, in those after, and in its level.
const noises = 3

// predictor gives risks from a stored result.
type predictor struct {
	// estimates holds the coefficients, the variances and the noises.
	estimates *likelihood.Estimates
	// fields are the covariates', and strataField holds that of the strata, if any.
	fields, strataField []result.Field
	centre              []float64
	strata              []stratum
	level               float64
	kinship             bool
}

// stratum is a stored baseline. A time has a slope for each coefficient, and one for the total variance.
type stratum struct {
	time, hazard, variance, slopes []float64
	thinned                        bool
}

type person struct {
	row     []float64
	stratum stratum
}

// history is what is known of a person's relatives.
type history struct {
	relatives    []spec.Relative
	people       []person
	relationship *mat.SymDense
}

func newPredictor(fit *result.Result) (*predictor, error) {
	c := fit.Calculator
	damaged := refuse.Field("damaged-result", "result", "the result lacks the baseline hazard that its own spec needs. Fit the model again.")
	p := &predictor{fields: c.Fields, centre: c.State["centre"], level: floats.Sum(c.State["level"]), kinship: fit.Spec.Kinship}
	strata := 1
	if last := len(c.Fields) - 1; fit.Spec.Columns["strata"] != "" && last >= 0 {
		p.fields, p.strataField, strata = c.Fields[:last], c.Fields[last:], len(c.Fields[last].Levels)
	}
	var parameters []likelihood.Parameter
	for _, name := range frame.CoefficientNames(p.fields) {
		parameters = append(parameters, likelihood.Parameter{Name: name})
	}
	if len(p.centre) != len(parameters) || strata == 0 || c.State["centre"] == nil || (p.kinship && len(fit.Parameters) == 0) {
		return nil, damaged
	}
	for s := range strata {
		key := "." + strconv.Itoa(s)
		b := stratum{c.State["time"+key], c.State["hazard"+key], c.State["variance"+key], c.State["slopes"+key], c.State["thinned"+key] != nil}
		if n := len(b.time); len(b.hazard) != n || len(b.variance) != n || len(b.slopes) != n*(len(p.centre)+1) {
			return nil, damaged
		}
		p.strata = append(p.strata, b)
	}
	for _, variance := range fit.Parameters {
		parameters = append(parameters, likelihood.Parameter{Name: variance.Name})
	}
	e, err := likelihood.Stored(fit, parameters)
	if err != nil {
		return nil, err
	}
	covariance := mat.NewSymDense(len(e.X)+noises, nil)
	if e.Covariance != nil {
		covariance.CopySym(e.Covariance)
	}
	for range noises {
		covariance.SetSym(len(e.X), len(e.X), 1)
		e.X = append(e.X, 0)
	}
	e.Covariance, p.estimates = covariance, e
	return p, nil
}

func (p *predictor) person(values map[string]spec.Value) (person, error) {
	row, err := frame.Encode(slices.Concat(p.fields, p.strataField), values, "covariates")
	if err != nil {
		return person{}, err
	}
	return person{row[:len(p.centre)], p.strata[slices.Index(row[len(p.centre):], 1)+1]}, nil
}

// at gives the cumulative hazard when the estimates move by shift, and its own variance.
func (s stratum) at(t float64, shift []float64) (hazard, variance float64) {
	step := func(k int) (hazard, variance float64) {
		return s.hazard[k] + floats.Dot(s.slopes[k*len(shift):(k+1)*len(shift)], shift), s.variance[k]
	}
	k := sort.Search(len(s.time), func(k int) bool { return s.time[k] > t }) - 1
	if k < 0 {
		return 0, 0
	}
	if hazard, variance = step(k); s.thinned && k+1 < len(s.time) {
		share := (t - s.time[k]) / (s.time[k+1] - s.time[k])
		nextHazard, nextVariance := step(k + 1)
		return hazard + share*(nextHazard-hazard), variance + share*(nextVariance-variance)
	}
	return hazard, variance
}

// risks gives the probability of the event by each age, for someone free of it at the age from. h may be nil.
func (p *predictor) risks(x []float64, who person, from float64, ages []float64, h *history) []float64 {
	width, last := len(p.centre), len(x)-noises
	variances, noise := x[width:last], x[last:]
	shift := floats.SubTo(make([]float64, width+1), x[:width+1], p.estimates.X[:width+1])
	total := floats.Sum(variances)
	shift[width] = total - floats.Sum(p.estimates.X[width:last])
	cumulative := func(who person, t float64) float64 {
		hazard, variance := who.stratum.at(t, shift)
		_, before := who.stratum.at(min(t, from), shift)
		eta := noise[2] * p.level
		for j, value := range who.row {
			eta += (value - p.centre[j]) * x[j]
		}
		return (hazard + noise[0]*math.Sqrt(before) + noise[1]*math.Sqrt(max(variance-before, 0))) * math.Exp(eta)
	}
	frailty := prior(total)
	if h != nil && total > 0 {
		fates := make([]fate, len(h.people))
		for j, relative := range h.relatives {
			if fates[j].hazard = cumulative(h.people[j], relative.Age); relative.Event {
				fates[j].event = 1
			}
		}
		kinship := 0.0
		if p.kinship {
			kinship = variances[len(variances)-1]
		}
		frailty = posterior(effectCovariance(h.relationship, total-kinship, kinship), fates)
	}
	reached, risks := 0.0, make([]float64, len(ages))
	if from > 0 { // an event at time 0 is still to come
		reached = cumulative(who, from)
	}
	frailty = frailty.after(reached)
	for k, age := range ages {
		risks[k] = frailty.risk(cumulative(who, age) - reached)
	}
	return risks
}

func predict(ctx context.Context, fit *result.Result, q spec.Question, answer *result.Result) error {
	p, err := newPredictor(fit)
	if err != nil {
		return err
	}
	who, err := p.person(q.Covariates)
	if err != nil {
		return err
	}
	h := &history{relatives: q.Relatives, people: make([]person, len(q.Relatives))}
	var relations []string
	for j, relative := range q.Relatives {
		if h.people[j], err = p.person(relative.Covariates); err != nil {
			return err
		}
		relations = append(relations, relative.Relation)
	}
	if h.relationship, err = relationships(relations); err != nil {
		return err
	}
	if len(q.Relatives) > 0 {
		report.Warn(answer, "laplace-bias", "This model's variances tend to be too small, so family history may matter more than is shown.")
	}
	if len(q.Relatives) > 0 && slices.ContainsFunc(fit.Parameters, func(v result.Estimate) bool { return v.Boundary }) {
		report.Warn(answer, "boundary", "A variance was estimated at 0, and the interval takes that as known.")
	}
	axis := "Age"
	if len(fit.Curves) > 0 {
		axis = fit.Curves[0].XLabel
	}
	err = risk.Answer(answer, risk.Outcome{Name: "risk", Event: "the event", Axis: axis}, p.estimates, q, func(x []float64, relatives []spec.Relative, ages []float64) []float64 {
		if len(relatives) == 0 || ctx.Err() != nil {
			return p.risks(x, who, q.Age, ages, nil)
		}
		return p.risks(x, who, q.Age, ages, h)
	})
	if err != nil {
		return err
	}
	return ctx.Err()
}
