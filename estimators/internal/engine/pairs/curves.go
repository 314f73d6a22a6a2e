package pairs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Alive is the fate of someone who has come as far as t.
func Alive(t float64, covariates []float64) gammasum.Fate {
	return gammasum.Seen(margin.At(t), false, covariates)
}

// EventAge is [Cohort.EventAges] for one quantile.
func (c *Cohort) EventAge(f frame.FollowUp, quantile float64) float64 {
	return c.EventAges(f, quantile)[0]
}

// EventAges gives weighted quantiles of the times of the events, to two significant digits. f has one row a person.
func (c *Cohort) EventAges(f frame.FollowUp, quantiles ...float64) (ages []float64) {
	times, weights := make([]float64, 0, f.Len()), make([]float64, 0, len(c.Weight))
	for person, t := range f.Exit {
		if f.Event[person] && c.IsRelative(person) {
			times = append(times, t)
			if c.Weight != nil {
				weights = append(weights, c.Weight[person])
			}
		}
	}
	if c.Weight == nil {
		slices.Sort(times)
	} else {
		stat.SortWeighted(times, weights)
	}
	for _, quantile := range quantiles {
		t := times[int(quantile*float64(len(times)-1))]
		if c.Weight != nil {
			t = stat.Quantile(quantile, stat.Empirical, times, weights)
		}
		if t <= 0 {
			t = slices.Max(f.Exit)
		}
		scale := math.Pow(10, max(0, 1-math.Floor(math.Log10(t))))
		ages = append(ages, math.Round(t*scale)/scale)
	}
	return ages
}

// SurvivalCurve draws the model's survival over Kaplan-Meier's curve, or Turnbull's where there are visits.
// law gives that of a pair's deaths. Both curves leave the probands out, and the fitted one is given their fates.
func (c *Cohort) SurvivalCurve(law func(pair int) *gammasum.Law) result.Curve {
	from, to := c.Span()
	ages := report.Grid(from, to, 61)
	var observed result.Series
	if c.BetweenVisits() > 0 {
		observed = nonparametric.Turnbull(c.Intervals, ages, c.unlessProband)
	} else {
		observed = nonparametric.Series(c.Intervals, c.unlessProband)
	}
	const mostPairs = 200
	weights := c.byCovariates().Weights(nil, mostPairs)
	fitted := result.Series{Name: "Fitted", X: ages, Y: report.Figures(c.fittedSurvival(c.pool(law, weights), ages))}
	fitted.Basis = c.BasisAmong(-1, "", c.Event, func(person int32) bool { return weights[c.PairOf[person]] > 0 })
	fitted.Basis.Sampled = slices.Contains(weights, 0)
	curve := result.Curve{
		Name: "survival", Title: "Fitted survival over " + observed.Name, XLabel: c.TimeLabel(), YLabel: "Share surviving",
		NoteParts: say.Text("The fitted curve is averaged over the twins' covariates and entries. " +
			"A gap between the two shows that the margin fits badly."),
		Series: []result.Series{fitted, observed},
	}
	if fitted.Basis.Sampled {
		say.Add(&curve.NoteParts, " The average is over a sample of about %d pairs.", mostPairs)
	}
	if c.copies != nil {
		say.Add(&curve.NoteParts, " Both curves are of each proband's twin, who may be a proband too, and not of the population.")
	} else if c.Proband != nil {
		say.Add(&curve.NoteParts, " Both curves are of the twins who are not probands, given their probands' fates, and not of the population.")
	}
	if c.Competing != nil {
		say.Add(&curve.NoteParts, " Both take the other causes as censoring: they check the fit, and give nobody's risk.")
	}
	return curve
}

// byCovariates gives keys that keep pairs with the same covariates together, so that a sample has its share of each.
func (c *Cohort) byCovariates() sample.Keys {
	keys := c.Keys()
	for k := range keys {
		first, second := c.Covariates(k)
		keys[k] |= (sample.OfValues(0, first...) + sample.OfValues(0, second...)) << 32
	}
	return keys
}

// alikePairs stands for the sampled pairs that have one law, and the same entries and covariates.
type alikePairs struct {
	pair, proband int
	law           *gammasum.Law
	weight        float64
}

// pool joins those of a weighted sample of the pairs that differ only in their outcomes.
func (c *Cohort) pool(law func(pair int) *gammasum.Law, weights []float64) (pooled []alikePairs) {
	const lookedAt = 8
	for pair, weight := range weights {
		if weight == 0 {
			continue
		}
		own := alikePairs{pair, nobody, law(pair), weight * c.WeightOf(int(c.Pairs[pair].People[0]))}
		if c.Proband != nil {
			for _, own.proband = range c.probands(nil, pair) {
				pooled = append(pooled, own)
			}
			continue
		}
		recent := pooled[max(0, len(pooled)-lookedAt):]
		same := slices.IndexFunc(recent, func(other alikePairs) bool {
			return other.law == own.law && slices.EqualFunc(c.Pairs[pair].People, c.Pairs[other.pair].People, c.startAlike)
		})
		if same >= 0 {
			recent[same].weight += own.weight
		} else {
			pooled = append(pooled, own)
		}
	}
	return pooled
}

func (c *Cohort) startAlike(a, b int32) bool {
	return c.paths == nil && c.Entry[a] == c.Entry[b] && slices.Equal(c.Design.Row(int(a)), c.Design.Row(int(b)))
}

// fittedSurvival falls over each short span as do the curves of a sample of the twins
// who have entered by then, each with their own covariates and what their pair is conditioned on.
func (c *Cohort) fittedSurvival(pooled []alikePairs, ages []float64) []float64 {
	alive, later := make([]float64, len(ages)), make([]float64, len(ages))
	for _, s := range pooled {
		pair, l := s.pair, s.law
		var given [gammasum.MostInSet]gammasum.Fate
		c.Pairs[pair].appendFates(given[:0], func(person int) gammasum.Fate { return c.given(person, s.proband) })
		entered := l.Log(given[:]...)
		for i, person := range c.Pairs[pair].People {
			if int(person) == s.proband {
				continue
			}
			weight, start := s.weight, c.Entry[person]
			fates, last := given, weight
			for k, age := range ages[1:] {
				if start < age {
					fates[i] = gammasum.Seen(c.At(int(person), age), false, c.Design.Row(int(person)))
					now := weight * math.Exp(l.Log(fates[:]...)-entered)
					part := min(1, (age-start)/(age-ages[k])) // of the span that follows their entry
					alive[k] += last * part
					later[k] += last*part - (last - now)
					last = now
				}
			}
		}
	}
	survival := []float64{1}
	for k := range ages[1:] {
		survival = append(survival, survival[k])
		if alive[k] > 0 {
			survival[k+1] *= max(0, later[k]/alive[k])
		}
	}
	return survival
}
