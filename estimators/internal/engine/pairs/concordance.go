package pairs

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Chances gives, at the parameters x, the chance by each age that both twins of a pair have had the event, and
// that a twin chosen at random has. Both are alive and free of it at the first age. See [Cohort.Covariates].
type Chances func(x []float64, pair int, ages []float64) (both, one []float64)

// Covariates gives those of the two twins who stand for a pair or a larger set.
func (c *Cohort) Covariates(pair int) (first, second []float64) {
	people := c.Pairs[pair].People
	return c.Design.Row(int(people[0])), c.Design.Row(int(people[len(people)-1]))
}

// ConcordanceCurve draws the fitted casewise concordance of each zygosity over the one that needs no model.
// rows is the follow-up for the event, with people numbered as in the cohort.
func (c *Cohort) ConcordanceCurve(rows *frame.Frame, e *inference.Estimates, chances Chances) result.Curve {
	curve := result.Curve{
		Name: "concordance", Title: "A twin's chance of the event, given that the co-twin has had it",
		XLabel: c.TimeLabel(), YLabel: "Casewise concordance",
		NoteParts: say.Text("It is the chance that both have had the event by that age, over the chance that one has. " +
			"The fitted curve is averaged over the pairs' covariates."),
	}
	var event []bool // by person
	for i := range rows.Len() {
		if rows.First(i) {
			event = append(event, false)
		}
		event[len(event)-1] = rows.Event[i]
	}
	for k, z := range c.Zygosities {
		from, to := c.Span()
		var observed result.Series
		if p := nonparametric.NewPairs(atMidpoints(rows), c.Twos(k)); c.Proband == nil && p.Complete > 0 && p.From < p.To {
			from, to = p.From, p.To
			observed = p.LeastBiased().Casewise(Kind(z) + ", with no model")
			observed.Basis = c.BasisAmong(k, "", event, func(person int32) bool { return len(c.Pairs[c.PairOf[person]].People) <= 2 })
		}
		fitted := c.casewise(k, report.Grid(from, to, 51), e.For(c.BasisAmong(k, "", event, nil)), chances)
		observed.Checks = len(fitted.X) > 0
		curve.Series = append(curve.Series, fitted, observed)
	}
	curve.Series = slices.DeleteFunc(curve.Series, func(s result.Series) bool { return len(s.X) == 0 })
	switch {
	case c.Proband != nil:
		say.Add(&curve.NoteParts, " Pairs that were found through probands give no curve without a model.")
	case c.LastWell != nil:
		say.Add(&curve.NoteParts, " The steps take an event between two visits at their midpoint, so they are only a guide.")
	}
	if c.Delayed {
		say.Add(&curve.NoteParts, " Both twins are alive and free of the event at the first entry.")
	}
	return curve
}

// Twos lists the pairs and single twins of a zygosity, as [nonparametric.NewPairs] takes them.
func (c *Cohort) Twos(zygosity int) (list [][2]int32) {
	for _, pair := range c.Pairs {
		if pair.Zygosity == zygosity && len(pair.People) <= 2 {
			two := [2]int32{-1, -1}
			copy(two[:], pair.People)
			list = append(list, two)
		}
	}
	return list
}

// rare is the incidence below which a concordance, about its square, is lost to rounding.
const rare = 1e-5

func (c *Cohort) casewise(zygosity int, ages []float64, e *inference.Estimates, chances Chances) result.Series {
	nodes := c.representatives(zygosity, func(pair int) float64 {
		_, one := chances(e.X, pair, []float64{ages[0], ages[len(ages)*2/3]})
		return one[1]
	})
	mean := func(x []float64) (both, one []float64) {
		both, one = make([]float64, len(ages)), make([]float64, len(ages))
		for _, s := range nodes {
			theirBoth, theirOne := chances(x, s.pair, ages)
			for k := range ages {
				both[k] += s.share * theirBoth[k]
				one[k] += s.share * theirOne[k]
			}
		}
		return both, one
	}
	_, incidence := mean(e.X)
	first := slices.IndexFunc(incidence, func(chance float64) bool { return chance > rare })
	if first < 0 {
		return result.Series{}
	}
	return e.Band(Kind(c.Zygosities[zygosity])+", fitted", ages[first:], inference.Logit, func(x []float64) []float64 {
		both, one := mean(x)
		for k := range both {
			both[k] = min(max(both[k]/one[k], 1e-12), 1-1e-12)
		}
		return both[first:]
	})
}

// representative is a pair that stands for a share of those of like risk.
type representative struct {
	pair        int
	risk, share float64
}

// representatives pools the pairs of a zygosity that have the same risk. If many are left, it takes
// the middle one of each of some bands of risk.
func (c *Cohort) representatives(zygosity int, risk func(pair int) float64) []representative {
	const mostKept = 12
	var all []representative
	total := 0.0
	for _, pair := range c.quantiles(zygosity) {
		weight := c.WeightOf(int(c.Pairs[pair].People[0]))
		all = append(all, representative{pair, risk(pair), weight})
		total += weight
	}
	slices.SortStableFunc(all, func(a, b representative) int { return cmp.Compare(a.risk, b.risk) })
	var pooled []representative
	for _, r := range all {
		if len(pooled) == 0 || pooled[len(pooled)-1].risk != r.risk {
			pooled = append(pooled, representative{pair: r.pair, risk: r.risk})
		}
		pooled[len(pooled)-1].share += r.share / total
	}
	if len(pooled) <= mostKept {
		return pooled
	}
	var kept []representative
	below := 0.0
	for _, r := range pooled {
		below += r.share
		for float64(len(kept))+0.5 < below*mostKept {
			kept = append(kept, representative{r.pair, r.risk, 1. / mostKept})
		}
	}
	return kept
}

// quantiles picks some pairs of a zygosity at even quantiles of their covariates, whichever twin has which.
func (c *Cohort) quantiles(zygosity int) []int {
	const most = 200
	var pairs []int
	for k, pair := range c.Pairs {
		if pair.Zygosity == zygosity {
			pairs = append(pairs, k)
		}
	}
	sorted := func(pair int) (low, high []float64) {
		if low, high = c.Covariates(pair); slices.Compare(low, high) > 0 {
			return high, low
		}
		return low, high
	}
	slices.SortFunc(pairs, func(p, q int) int {
		pLow, pHigh := sorted(p)
		qLow, qHigh := sorted(q)
		return cmp.Or(slices.Compare(pLow, qLow), slices.Compare(pHigh, qHigh))
	})
	picked := make([]int, min(len(pairs), most))
	for k := range picked {
		picked[k] = pairs[(2*k+1)*len(pairs)/(2*len(picked))]
	}
	return picked
}

// CrossRatio is Clayton and Oakes's: a twin's hazard at an age if the co-twin has the event at that age,
// over their hazard if the co-twin is still free of it. log gives the log-probability of two fates.
func CrossRatio(log func(fates ...gammasum.Fate) float64, covariates []float64, age float64) float64 {
	free, struck := Alive(age, covariates), gammasum.Seen(margin.At(age), true, covariates)
	return math.Exp(log(struck, struck) + log(free, free) - 2*log(struck, free))
}

// CrossRatioCurve is the frame in which [CrossRatio] is drawn by age.
func CrossRatioCurve(axis string) result.Curve {
	return result.Curve{
		Name: "cross-ratio", Title: "The cross-ratio by age", XLabel: axis, YLabel: "Cross-ratio",
		NoteParts: say.Text("It compares a twin's hazard if the co-twin has the event at the same age, " +
			"with their hazard if the co-twin is still free of it. Unrelated people have 1."),
	}
}
