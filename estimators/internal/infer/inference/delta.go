package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Estimates are a likelihood's arguments with their covariance, for the delta method.
type Estimates struct {
	Names []string
	X     []float64
	// Covariance is nil where there is none, and figures then have no interval.
	Covariance *mat.SymDense
	Level      float64
	// DF is 0, or the degrees of freedom of Student's t under the small-sample correction.
	DF int
	// Basis is what the figures that follow from the estimates rest on: everyone in the fit, unless [Estimates.For] says otherwise.
	Basis result.Basis
	// accepted holds the parameters at the ends of the frailty's profile intervals, where derived figures have profiles too.
	accepted [][]float64
	// profiled, if set, replaces the interval of a derived figure by that of the profile likelihood.
	profiled func(d result.Estimate, link Link, f func(x []float64) float64) result.Estimate
}

// For gives the same estimates, for figures that are about one group or hold at one age.
func (e *Estimates) For(basis result.Basis) *Estimates {
	own := *e
	own.Basis = basis
	own.Basis.Interval = "" // each figure has its own
	own.Basis.Sampled = basis.Sampled || e.Basis.Sampled
	if e.Basis.Sampled && basis.Name == "" { // everyone is then everyone in the sample
		own.Basis.Group = e.Basis.Group
	}
	return &own
}

// Stored rebuilds the estimates of those parameters, in their order, from a
// result. Only their Name and Log matter.
func Stored(r *result.Result, parameters []Parameter) (*Estimates, error) {
	n := len(parameters)
	e := &Estimates{X: make([]float64, n), Level: fitting.Level(r.Spec), Basis: report.Everyone(r.Counts)}
	damaged := refuse.Damaged("estimates that its own spec needs")
	for i, p := range parameters {
		found, _ := r.Find(p.Name)
		e.Names = append(e.Names, p.Name)
		e.X[i] = p.Given(found.Estimate.Or(math.NaN()))
		if r.Covariance != nil && r.Covariance.Logarithms[p.Name] != 0 {
			e.X[i] = r.Covariance.Logarithms[p.Name]
		}
		if math.IsNaN(e.X[i]) || math.IsInf(e.X[i], 0) {
			return nil, damaged
		}
	}
	c := r.Covariance
	if c != nil {
		e.DF = max(0, c.DF)
	}
	if c == nil || n == 0 {
		return e, nil
	}
	if len(c.Matrix) != len(c.Names) || slices.ContainsFunc(c.Matrix, func(row []float64) bool { return len(row) != len(c.Names) }) {
		return nil, damaged
	}
	e.Covariance = mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			if a, b := slices.Index(c.Names, e.Names[i]), slices.Index(c.Names, e.Names[j]); a >= 0 && b >= 0 {
				e.Covariance.SetSym(i, j, c.Matrix[a][b])
			}
		}
	}
	return e, nil
}

// Link is the scale on which an interval is symmetric.
type Link int

// The links.
const (
	Identity Link = iota
	// Logarithm suits a positive figure.
	Logarithm
	// Logit suits a figure between 0 and 1.
	Logit
	// Survival is log(−log S), for a probability of survival.
	Survival
	// Risk is log(−log(1 − F)), for the probability of an event.
	Risk
	// AtLeastOne is [Logarithm] cut at 1, for a ratio that a frailty can only raise. An estimate below 1 shows that it is no such ratio.
	AtLeastOne
)

// floor is the least value of a positive figure whose estimate is y.
func (l Link) floor(y float64) float64 {
	if l == AtLeastOne && y > 1-1e-6 { // with no frailty it is 1 only up to rounding
		return min(y, 1)
	}
	return 0
}

// interval is NaN where the figure is on the edge of the link's range.
func (l Link) interval(y, se, z float64) (lower, upper float64) {
	half := z * se
	switch l {
	case Logarithm:
		return y * math.Exp(-half/y), y * math.Exp(half/y)
	case AtLeastOne:
		lower, upper = Logarithm.interval(y, se, z)
		return max(lower, l.floor(y)), upper
	case Logit:
		odds, factor := (1-y)/y, math.Exp(half/(y*(1-y)))
		return 1 / (1 + odds*factor), 1 / (1 + odds/factor)
	case Survival:
		power := math.Exp(half / (-y * math.Log(y)))
		return math.Pow(y, power), math.Pow(y, 1/power)
	case Risk:
		logS := math.Log1p(-y)
		power := math.Exp(half / (-(1 - y) * logS))
		return -math.Expm1(logS / power), -math.Expm1(logS * power)
	}
	return y - half, y + half
}

// Delta gives figures and their standard errors, which are NaN without a
// covariance. f must give a new slice each time.
func (e *Estimates) Delta(f func(x []float64) []float64) (values, errors []float64) {
	values = f(e.X)
	errors = make([]float64, len(values))
	if e.Covariance == nil {
		for k := range errors {
			errors[k] = math.NaN()
		}
		return values, errors
	}
	if len(values) == 0 {
		return values, errors
	}
	directions, correlation := axes(e.Covariance)
	slopes, x := mat.NewDense(len(values), len(e.X), nil), make([]float64, len(e.X))
	for d, axis := range directions {
		if axis == nil {
			continue
		}
		h := 1e-5
		for j, at := range e.X {
			if at != 0 && axis[j] != 0 { // a flat direction has a huge variance, and the step must not cross 0
				h = min(h, max(1e-4*math.Abs(at/axis[j]), 1e-8))
			}
		}
		above := f(floats.AddScaledTo(x, e.X, h, axis))
		for k, below := range f(floats.AddScaledTo(x, e.X, -h, axis)) {
			slopes.Set(k, d, (above[k]-below)/(2*h))
		}
	}
	for k := range values {
		errors[k] = math.Sqrt(max(0, mat.Inner(slopes.RowView(k), correlation, slopes.RowView(k))))
	}
	return values, errors
}

// axes gives directions of one standard error in which to take slopes, nil where there is no doubt, and their errors' correlation.
// They are the parameters' own, unless one nearly follows from others, as the baseline does from a covariate far from 0.
// A step in one alone then moves every hazard out of range, and the slopes must cancel to more digits than they have.
func axes(covariance *mat.SymDense) (directions [][]float64, correlation *mat.SymDense) {
	n := covariance.SymmetricDim()
	directions, correlation = cholesky(covariance), mat.NewSymDense(n, nil)
	tied := false
	for j, column := range directions {
		correlation.SetSym(j, j, 1)
		if variance := covariance.At(j, j); variance > 0 && (column == nil || column[j]*column[j] < 1e-4*variance) {
			tied = true
		}
	}
	for j, column := range directions {
		if tied || column == nil {
			continue
		}
		clear(column)
		column[j] = math.Sqrt(covariance.At(j, j))
		for i, earlier := range directions[:j] {
			if earlier != nil {
				correlation.SetSym(i, j, covariance.At(i, j)/earlier[i]/column[j])
			}
		}
	}
	return directions, correlation
}

// cholesky gives the columns of L in Σ = L·Lᵀ, with nil for one of zeros. Unlike gonum's, it takes a singular Σ.
func cholesky(covariance *mat.SymDense) [][]float64 {
	n := covariance.SymmetricDim()
	columns, left := make([][]float64, n), mat.NewSymDense(n, nil)
	left.CopySym(covariance)
	for j := range n {
		if !(left.At(j, j) > 1e-15*covariance.At(j, j)) {
			continue
		}
		column, sd := make([]float64, n), math.Sqrt(left.At(j, j))
		for i := j; i < n; i++ {
			most := math.Sqrt(max(0, left.At(i, i))) // rounding must not make a correlation above 1
			column[i] = min(max(left.At(j, i)/sd, -most), most)
		}
		left.SymRankOne(left, -1, mat.NewVecDense(n, column))
		columns[j] = column
	}
	return columns
}

// Derive gives a figure with its interval: Wald's on the link, or the profile's once a fit has been reported
// and its likelihood is far from quadratic. One that no free parameter moves has no interval.
func (e *Estimates) Derive(name, label string, link Link, f func(x []float64) float64) result.Estimate {
	d := e.byDelta(name, label, link, f)
	if e.profiled != nil && d.Estimate.Valid {
		return e.profiled(d, link, f)
	}
	return d
}

// Restate is [Estimates.Derive] for a figure that is not worth a profile. Its interval is
// Wald's, less an end that leaves out a point which the frailty parameters' profiles accept.
func (e *Estimates) Restate(name, label string, link Link, f func(x []float64) float64) result.Estimate {
	d := e.byDelta(name, label, link, f)
	for _, x := range e.accepted {
		y := f(x)
		if y < d.Lower.Value {
			d.SetInterval(result.Delta, result.Figure{}, d.Upper)
		}
		if y > d.Upper.Value {
			d.SetInterval(result.Delta, d.Lower, result.Figure{})
		}
	}
	return d
}

func (e *Estimates) byDelta(name, label string, link Link, f func(x []float64) float64) result.Estimate {
	values, errors := e.Delta(func(x []float64) []float64 { return []float64{f(x)} })
	d := result.Estimate{Name: name, Label: label, Estimate: result.Of(values[0]), Basis: e.Basis}
	if d.Estimate.Valid && errors[0] > 1e-9*math.Abs(values[0]) {
		lower, upper := link.interval(values[0], errors[0], e.Z())
		d.SE = result.Of(errors[0])
		d.SetInterval(result.Delta, result.Of(lower), result.Of(upper))
	}
	return d
}

// Band gives a series with its pointwise interval. f gives one value for each of at.
func (e *Estimates) Band(name string, at []float64, link Link, f func(x []float64) []float64) result.Series {
	values, errors := e.Delta(f)
	s := result.Series{Name: name, X: at, Y: report.Figures(values), Basis: e.Basis}
	if !slices.ContainsFunc(errors, func(se float64) bool { return se > 0 }) {
		return s
	}
	s.Basis.Interval = result.Delta
	for k, y := range values {
		lower, upper := y, y
		if errors[k] != 0 {
			lower, upper = link.interval(y, errors[k], e.Z())
		}
		s.Lower, s.Upper = append(s.Lower, result.Of(lower)), append(s.Upper, result.Of(upper))
	}
	return s
}

// Follow gives a derived figure the interval of the one parameter that it is a
// monotone function of, so that a profile interval carries over, edge and all.
func Follow(derived, parameter result.Estimate, f func(value float64) float64) result.Estimate {
	through := func(end result.Figure) result.Figure {
		if !end.Valid {
			return end
		}
		return result.Of(f(end.Value))
	}
	derived.SetInterval(parameter.Basis.Interval, through(parameter.Lower), through(parameter.Upper))
	if derived.Lower.Or(derived.Estimate.Value) > derived.Upper.Or(derived.Estimate.Value) {
		derived.Lower, derived.Upper = derived.Upper, derived.Lower
	}
	derived.Boundary, derived.Fixed = parameter.Boundary, parameter.Fixed
	return derived
}
