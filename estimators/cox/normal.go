package cox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// nodes are standard normal values. The trapezoid rule on them is exact to many digits for a smooth integrand.
var nodes = report.Grid(-8, 8, 81)

// mixture is the distribution of one person's frailty exp(effect), on a grid.
type mixture struct{ frailty, weight []float64 }

// prior gives the mixture of a normal effect.
func prior(variance float64) mixture {
	if variance <= 0 {
		return mixture{[]float64{1}, []float64{1}}
	}
	var m mixture
	for _, z := range nodes {
		m.frailty, m.weight = append(m.frailty, math.Exp(z*math.Sqrt(variance))), append(m.weight, math.Exp(-z*z/2))
	}
	return m
}

// after gives the mixture among those who survive a cumulative hazard.
func (m mixture) after(hazard float64) mixture {
	weight := make([]float64, len(m.weight))
	for k, w := range m.weight {
		weight[k] = math.Log(w) - hazard*m.frailty[k]
	}
	return mixture{m.frailty, normalised(weight)}
}

// normalised turns log weights into weights that add up to 1.
func normalised(weights []float64) []float64 {
	top := slices.Max(weights)
	for k := range weights {
		weights[k] = math.Exp(weights[k] - top)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// risk gives the probability of the event within a cumulative hazard.
func (m mixture) risk(hazard float64) (sum float64) {
	for k, w := range m.weight {
		if w > 1e-18 {
			sum -= w * math.Expm1(-hazard*m.frailty[k])
		}
	}
	return sum / floats.Sum(m.weight)
}

func (m mixture) mean() float64 { return floats.Dot(m.weight, m.frailty) / floats.Sum(m.weight) }

// fate is what is known of a relative: their cumulative hazard at an effect of 0, and 1 for an event.
type fate struct{ hazard, event float64 }

// posterior gives the person's mixture given the relatives' fates. covariance
// is that of the effects, the person's first. For each value of the person's
// effect, the relatives' are integrated out by Laplace's method with a correction.
func posterior(covariance *mat.SymDense, fates []fate) mixture {
	variance := covariance.At(0, 0)
	m := prior(variance)
	if len(fates) == 0 || variance <= 0 {
		return m
	}
	// The effects are root·z for independent standard normal z, of which the first alone makes the person's.
	root, n := semidefiniteRoot(covariance), len(fates)
	f := family{fates: fates, root: mat.DenseCopyOf(root.Slice(1, n+1, 1, n+1)), z: mat.NewVecDense(n, nil), centre: make([]float64, n)}
	for k, z := range nodes {
		for j := range fates {
			f.centre[j] = root.At(j+1, 0) * z
		}
		m.weight[k] = f.logLikelihood() - z*z/2
	}
	normalised(m.weight)
	return m
}

// semidefiniteRoot is Cholesky's factor, with a column of zeros where a variable follows from earlier ones.
func semidefiniteRoot(a *mat.SymDense) *mat.Dense {
	n := a.SymmetricDim()
	root := mat.NewDense(n, n, nil)
	for i := range n {
		for j := range i + 1 {
			rest := a.At(i, j) - floats.Dot(root.RawRowView(i)[:j], root.RawRowView(j)[:j])
			if j < i && root.At(j, j) > 0 {
				root.Set(i, j, rest/root.At(j, j))
			} else if j == i && rest > 1e-12*a.At(i, i) {
				root.Set(i, i, math.Sqrt(rest))
			}
		}
	}
	return root
}

// family holds relatives whose effects are centre + root·z.
type family struct {
	fates  []fate
	centre []float64
	root   *mat.Dense
	// z is the last mode, from which the next search starts.
	z *mat.VecDense
}

// logLikelihood gives log E[Π exp(event·effect − hazard·exp(effect))].
func (f *family) logLikelihood() float64 {
	n := len(f.fates)
	hessian, slope, expected := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil), make([]float64, n)
	var factor mat.Cholesky
	var step, change mat.VecDense
	height := 0.0
	for range 200 {
		hessian.Zero()
		slope.ScaleVec(-1, f.z)
		height = -mat.Dot(f.z, f.z) / 2
		for j, known := range f.fates {
			row := f.root.RowView(j)
			effect := f.centre[j] + mat.Dot(row, f.z)
			expected[j] = known.hazard * math.Exp(effect)
			height += known.event*effect - expected[j]
			slope.AddScaledVec(slope, known.event-expected[j], row)
			hessian.SymRankOne(hessian, expected[j], row)
			hessian.SetSym(j, j, hessian.At(j, j)+1)
		}
		if !factor.Factorize(hessian) || factor.SolveVecTo(&step, slope) != nil {
			f.z.Zero()
			return math.Inf(-1)
		}
		if mat.Dot(slope, &step) < 1e-22 {
			break
		}
		change.MulVec(f.root, &step)
		f.z.AddScaledVec(f.z, 1/max(1, mat.Max(&change)), &step) // exp(effect) rises too fast for a long step up
	}
	height -= factor.LogDet() / 2
	for j := range f.fates {
		if factor.SolveVecTo(&step, f.root.RowView(j)) == nil {
			height += correction(expected[j], math.Sqrt(mat.Dot(&step, f.root.RowView(j))))
		}
	}
	return height
}

// correction gives the log of the mean ratio of a relative's likelihood to its
// quadratic approximation, where their effect has that standard deviation about the mode.
func correction(expected, sd float64) float64 {
	var sum, total float64
	// The density is wider than its approximation on the left, where exp(effect) no longer curves.
	for z := -12.0; z <= 6; z += 0.75 {
		d := z * sd
		sum += math.Exp(-z*z/2 - expected*(math.Expm1(d)-d-d*d/2))
		total += math.Exp(-z * z / 2)
	}
	return math.Log(sum / total)
}
