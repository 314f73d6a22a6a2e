package terms

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// checkRank sets the means and standard deviations, and refuses a free
// covariate that is constant, or a linear function of others.
func (d *Design) checkRank(n int, fixed map[string]float64) error {
	p := d.Width()
	d.Mean, d.SD, d.Spread = make([]float64, p), make([]float64, p), make([]float64, p)
	lo, hi := slices.Clone(d.Row(0)), slices.Clone(d.Row(0))
	for i := range n {
		for j, x := range d.Row(i) {
			d.Mean[j] += x
			if x < lo[j] {
				lo[j] = x
			} else if x > hi[j] {
				hi[j] = x
			}
		}
	}
	for j := range p {
		d.Mean[j] /= float64(n)
	}
	cross := d.centredProducts(n)
	for j, name := range d.Names {
		d.SD[j] = math.Sqrt(cross[j*p+j] / float64(n))
		if hi[j] > lo[j] {
			d.Spread[j] = max(d.SD[j], (hi[j]-lo[j])/10)
		}
		if math.IsInf(d.SD[j], 0) || math.IsNaN(d.SD[j]) {
			return refuse.Column("bad-value", "covariates", name,
				"the values of the covariate %q are too large to compute with. Rescale it.", say.Name(name))
		}
		if _, isFixed := fixed[name]; !isFixed && d.SD[j] <= 1e-10*math.Abs(d.Mean[j]) {
			return refuse.Column("constant-covariate", "covariates", name,
				"the covariate %q is the same in every row of the fit, so it has no effect to estimate. Leave it out.", say.Name(name))
		}
	}
	if names := d.collinear(cross, fixed); names != nil {
		return refuse.Column("collinear", "covariates", names[len(names)-1], "the covariates %s are collinear: "+
			"each follows from the rest, so their effects cannot be told apart. Leave one out.", say.Quoted(say.Name, names, 12))
	}
	return nil
}

// CheckWithin refuses free covariates that are constant or collinear within
// strata, whose own baselines would absorb them. stratum has one value a row.
func (d *Design) CheckWithin(stratum []int32, strata int, fixed map[string]float64) error {
	p := d.Width()
	means, sizes := make([]float64, strata*p), make([]float64, strata)
	for i, s := range stratum {
		sizes[s]++
		for j, x := range d.Row(i) {
			means[int(s)*p+j] += (x - means[int(s)*p+j]) / sizes[s]
		}
	}
	cross := d.crossProducts(len(stratum), func(i int) []float64 { return means[int(stratum[i])*p:] })
	for j, name := range d.Names {
		if _, isFixed := fixed[name]; !isFixed && cross[j*p+j] <= 1e-12*float64(len(stratum))*d.SD[j]*d.SD[j] {
			return refuse.Column("collinear", "covariates", name, "the covariate %q does not vary within any stratum, "+
				"so the strata's baselines absorb it. Leave it out, or the strata.", say.Name(name))
		}
	}
	if names := d.collinear(cross, fixed); names != nil {
		return refuse.Column("collinear", "covariates", names[0], "the covariates %s are collinear within the strata, "+
			"so their effects cannot be told apart. Leave one out.", say.Quoted(say.Name, names, 12))
	}
	return nil
}

// centredProducts is crossProducts about the means. Where most entries are 0, it is Σ z·zᵀ − n·z̄·z̄ᵀ over the others.
func (d *Design) centredProducts(n int) []float64 {
	rows, origin := sparse.ShiftedRows(d.X, d.Mean)
	if rows == nil {
		return d.crossProducts(n, func(int) []float64 { return d.Mean })
	}
	p := d.Width()
	cross := make([]float64, p*p)
	for i := range n {
		rows.AddSquare(cross, p, i, 1)
	}
	for j := range p {
		for k := range j + 1 {
			cross[j*p+k] -= float64(n) * (d.Mean[j] - origin[j]) * (d.Mean[k] - origin[k])
		}
		cross[j*p+j] = max(0, cross[j*p+j]) // a constant column can round below 0
	}
	return cross
}

// crossProducts gives the lower triangle of Σ (x − m)(x − m)ᵀ, where m is the mean of each row's group.
func (d *Design) crossProducts(n int, mean func(i int) []float64) []float64 {
	p := d.Width()
	cross, centred := make([]float64, p*p), sparse.NewBlock(p)
	for from := 0; from < n; from += sparse.BlockRows {
		size := min(sparse.BlockRows, n-from)
		for b := range size {
			m := mean(from + b)[:p]
			for j, x := range d.Row(from + b) {
				centred[j][b] = x - m[j]
			}
		}
		sparse.AddProducts(cross, centred, centred, size)
	}
	return cross
}

// collinear names the first dependent set among the free covariates, from the lower triangle of their cross-products.
func (d *Design) collinear(cross []float64, fixed map[string]float64) (names []string) {
	p := d.Width()
	var free []int
	for j, name := range d.Names {
		if _, isFixed := fixed[name]; !isFixed {
			free = append(free, j)
		}
	}
	correlation := func(a, b int) float64 {
		j, k := free[max(a, b)], free[min(a, b)]
		return cross[j*p+k] / math.Sqrt(cross[j*p+j]) / math.Sqrt(cross[k*p+k])
	}
	for _, a := range Dependent(len(free), correlation) {
		names = append(names, d.Names[free[a]])
	}
	return names
}

// Dependent gives the first linearly dependent set of the variables of a p × p correlation matrix, or nil.
func Dependent(p int, correlation func(a, b int) float64) []int {
	// Gram-Schmidt: basis[j] holds the weights of variable j's residual, scaled to variance 1.
	var basis [][]float64
	for j := range p {
		weights, residual := make([]float64, j+1), 1.0
		weights[j] = 1
		for _, b := range basis {
			along := 0.0
			for k, w := range b {
				along += w * correlation(j, k)
			}
			for k, w := range b {
				weights[k] -= along * w
			}
			residual -= along * along
		}
		if residual < 1e-10 {
			var set []int
			for k, w := range weights {
				if math.Abs(w) > 1e-4 {
					set = append(set, k)
				}
			}
			return set
		}
		for k := range weights {
			weights[k] /= math.Sqrt(residual)
		}
		basis = append(basis, weights)
	}
	return nil
}
