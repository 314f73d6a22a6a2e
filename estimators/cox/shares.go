package cox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// residualVariance is the variance of the log of a unit exponential. The model says that log Λ₀(T) = −x·β − effects + that log,
// so on this scale of the event time T the whole variance is the effects' and this.
const residualVariance = math.Pi * math.Pi / 6

// reportShares adds each effect's share of the variance, and with a kinship effect the correlations that follow.
func (e *estimates) reportShares(r *report.Findings) {
	n := len(e.effects)
	var shares []result.Estimate
	for t, effect := range e.effects {
		alone, of := make([]float64, n), "Share of the "+effect.title().String()+" in the variance of "
		alone[t] = 1
		share := e.share(r, effect.stem()+".share", of+"event times", alone, residualVariance)
		shares, r.Derived = append(shares, share), append(r.Derived, share)
		if n > 1 && floats.Sum(e.variances) > 0 {
			r.Derived = append(r.Derived, e.share(r, effect.stem()+".frailty_share", of+"the random effects", alone, 0))
		}
	}
	if n == 0 || e.effects[n-1].column != nil {
		return
	}
	ofSiblings, ofTwins := e.sharing()
	siblings := e.share(r, "correlation.siblings", "Correlation of siblings' event times", ofSiblings, residualVariance)
	twins := e.share(r, "correlation.identical_twins", "Correlation of identical twins' event times", ofTwins, residualVariance)
	r.Derived = append(r.Derived, siblings, twins)
	if e.variances[n-1] == 0 {
		return
	}
	meaning := say.Text("That is the heritability, if the shared effects hold all the environment that relatives have in common.")
	if n == 1 {
		meaning = say.Text("That is the heritability only if relatives have no environment in common, since the model has no shared effect.")
	}
	if !propagates(e.job.Spec) {
		meaning = say.Text("That is from Laplace's approximation, which can make it far too low, so do not report it as a heritability.")
	}
	if e.distorted() {
		meaning = say.Text("Familial excess longevity distorts that share, so do not report it as a heritability.")
	}
	r.Say("The kinship effect's share of the variance in event times, given the covariates, is %s on the scale of the log "+
		"cumulative hazard. %s On that scale the model implies a correlation of %s for siblings and %s for identical twins.",
		say.Interval(shares[n-1], e.Level), meaning, say.Number(siblings.Estimate.Value), say.Number(twins.Estimate.Value))
}

// share gives Σ weight·variance / (Σ variance + rest). If one variance alone is free, it has that one's interval.
func (e *estimates) share(r *report.Findings, name, label string, weights []float64, rest float64) result.Estimate {
	of := func(variances []float64) float64 {
		return floats.Dot(weights, variances) / (floats.Sum(variances) + rest)
	}
	share := e.Derive(name, label, inference.Logit, func(x []float64) float64 { return of(x[e.cohort.Design.Width():]) })
	// A logit interval never holds an edge, and near one it spans nearly everything.
	if half := e.Z() * share.SE.Or(0); half > min(share.Estimate.Value, 1-share.Estimate.Value) {
		share.Lower, share.Upper = result.Of(max(share.Estimate.Value-half, 0)), result.Of(min(share.Estimate.Value+half, 1))
	}
	share.Upper.Value = min(share.Upper.Value, slices.Max(weights)) // genes alone give siblings at most ½
	share.Fixed = len(e.estimated) == 0
	share.Boundary = !share.Fixed && (share.Estimate.Value == 0 || share.Estimate.Value == 1)
	if e.distorted() {
		return withoutInterval(share)
	}
	if len(e.estimated) != 1 {
		return share
	}
	t, variances := e.estimated[0], slices.Clone(e.variances)
	return inference.Follow(share, r.Parameters[t], func(variance float64) float64 {
		variances[t] = variance
		return of(variances)
	})
}

// sharing gives how much of each effect siblings have in common, and identical twins. For a shared effect that is the
// share of such pairs in the fit who are in one group, so that a family's effect counts and a person's own does not.
func (e *estimates) sharing() (siblings, twins []float64) {
	last := len(e.effects) - 1
	kinship := e.effects[last]
	rows := slices.Repeat([]int32{-1}, kinship.Graph.Len()) // a row of each node
	var siblingRows, twinRows [][2]int32
	for i, node := range kinship.Node {
		if rows[node] < 0 {
			rows[node] = int32(i)
		} else if e.cohort.First(i) {
			twinRows = append(twinRows, [2]int32{rows[node], int32(i)})
		}
	}
	add := func(i, j int32) {
		if rows[i] >= 0 && rows[j] >= 0 {
			siblingRows = append(siblingRows, [2]int32{rows[i], rows[j]})
		}
	}
	if genes, ok := kinship.Graph.(pedigree.Graph); ok && last > 0 {
		genes.Siblings(func(i, j int32) {
			if !slices.Contains(genes.Parents[i][:], pedigree.Unknown) {
				add(i, j)
			}
		})
	}
	if siblingRows == nil && last > 0 { // a matrix does not tell siblings from parents and children
		kinship.Graph.Close(add)
	}
	if twinRows == nil {
		twinRows = siblingRows
	} else if siblingRows == nil {
		siblingRows = twinRows
	}
	for _, t := range e.effects[:last] {
		siblings, twins = append(siblings, t.together(siblingRows)), append(twins, t.together(twinRows))
	}
	return append(siblings, 0.5), append(twins, 1)
}

// together gives the share of some pairs of rows that have the same effect, and 1 if there are none.
func (t term) together(pairs [][2]int32) float64 {
	apart := 0.0
	for _, pair := range pairs {
		if t.Node[pair[0]] != t.Node[pair[1]] {
			apart++
		}
	}
	return 1 - apart/float64(max(len(pairs), 1))
}
