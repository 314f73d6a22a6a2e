package pairs

import (
	"slices"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// Likelihood is the pairs' fates, laid out once for every variant of a model.
type Likelihood struct {
	cohort *Cohort
	model  Model
	// byAge is the blocks under any margin with a formula.
	byAge func() []*gammasum.Block
}

// Model gives the positions of the laws of a pair's exits and of its entries, and the fates that come before its deaths, if any.
type Model func(pair int) (law, entryLaw int, before []gammasum.Fate)

// Likelihood is that of each pair's fates, given that both twins lived to their entries, and given a proband's fate.
func (c *Cohort) Likelihood(model Model) *Likelihood {
	l := &Likelihood{cohort: c, model: model}
	l.byAge = sync.OnceValue(func() []*gammasum.Block { return l.blocks(c.Death, nil, 0, len(c.Pairs)) })
	return l
}

// blocks lays out the pairs from to to − 1, less any of weight 0, once for each proband. An absent partner has an unknown fate.
func (l *Likelihood) blocks(death func(person int) gammasum.Fate, weights []float64, from, to int) []*gammasum.Block {
	var blocks gammasum.Blocks
	var exits, entries []gammasum.Fate
	c := l.cohort
	var room [gammasum.MostInSet]int
	for k := from; k < to; k++ {
		pair := &c.Pairs[k]
		if weights != nil && weights[k] == 0 {
			continue
		}
		law, entryLaw, before := l.model(k)
		exits = pair.appendFates(append(exits[:0], before...), death)
		for _, proband := range c.probands(room[:0], k) {
			if c.Truncated || c.Proband != nil {
				entries = pair.appendFates(entries[:0], func(person int) gammasum.Fate { return c.given(person, proband) })
			}
			blocks.Add(k, law, entryLaw, exits, entries)
		}
	}
	return blocks.List
}

func (p *Pair) appendFates(fates []gammasum.Fate, of func(person int) gammasum.Fate) []gammasum.Fate {
	for _, person := range p.People {
		fates = append(fates, of(int(person)))
	}
	if len(p.People) == 1 {
		fates = append(fates, gammasum.Fate{})
	}
	return fates
}

// Death gives all that is known of a person's time of death.
func (c *Cohort) Death(person int) gammasum.Fate {
	fate := gammasum.Seen(c.At(person, c.Exit[person]), c.Event[person], c.Design.Row(person))
	if c.LastWell != nil && c.LastWell[person] < c.Exit[person] {
		fate.Kind, fate.From = gammasum.Between, c.At(person, c.LastWell[person])
	}
	return fate
}

// given gives what had to be true of a person for their pair to be found through that proband.
func (c *Cohort) given(person, proband int) gammasum.Fate {
	switch {
	case person == proband:
		return c.Death(person)
	case c.Truncated:
		return Alive(c.Entry[person], c.Design.Row(person))
	}
	return gammasum.Fate{}
}

// Problem gives the likelihood under some laws. The last of margins are those of death, one for each list of people.
// A Kaplan-Meier margin gets its curve from its people, and the objective takes it afresh under any weights.
func (l *Likelihood) Problem(
	parameters []inference.Parameter, laws []gammasum.Structure, margins []*margin.Margin, people ...[]int32,
) *likelihood.Problem {
	c, ofDeath := l.cohort, margins[len(margins)-len(people):]
	p := &likelihood.Problem{Parameters: parameters, Clusters: len(c.Pairs), Basis: c.Basis(), Keys: c.Keys}
	p.Pseudo = c.Weight != nil || c.copies != nil || ofDeath[0].IsKaplanMeier()
	for k := 0; c.Weight != nil && k < len(c.Pairs); k++ {
		p.Weights = append(p.Weights, c.Weight[c.Pairs[k].People[0]])
	}
	if c.copies != nil { // a pair's copies must be in one shard
		p.Objective = likelihood.Split(p.Clusters, func(from, to int) likelihood.Shard {
			return gammasum.Shard{Margins: margins, Laws: laws, Blocks: l.blocks(c.Death, nil, from, to), Copies: true}
		})
		return p
	}
	objective := func(blocks []*gammasum.Block) likelihood.Objective {
		return likelihood.Split(p.Clusters, func(from, to int) likelihood.Shard {
			return gammasum.Shard{Margins: margins, Laws: laws, Blocks: blocks[from*len(blocks)/p.Clusters : to*len(blocks)/p.Clusters]}
		})
	}
	if !ofDeath[0].IsKaplanMeier() {
		p.Objective = objective(l.byAge())
		return p
	}
	var estimators []*margin.Estimator
	for g, m := range ofDeath {
		estimators = append(estimators, margin.NewEstimator(c.FollowUp, people[g]))
		m.Steps = estimators[g].Steps()
	}
	p.Reweighted = func(weights []float64) likelihood.Objective {
		exits := make([]float64, c.Len())
		for _, e := range estimators {
			e.AtExits(exits, weights, c.PairOf)
		}
		return objective(l.blocks(func(person int) gammasum.Fate {
			return gammasum.Seen(margin.OnCurve(exits[person]), c.Event[person], nil)
		}, weights, 0, p.Clusters))
	}
	p.Objective = p.Reweighted(nil)
	return p
}

// Check is the check of the form that some margins of a fit have in common, given the events of them all.
func Check(fit *likelihood.Fit, data frame.FollowUp, checked ...*margin.Margin) baseline.Check {
	first := checked[0]
	return baseline.Check{
		Baseline: first.Baseline, Data: data, Tied: first.S2 < 0 && first.Onset == 0,
		Bent: func(bend baseline.Bend) (bent likelihood.Objective) {
			for _, shard := range fit.Problem.Objective {
				own := shard.(gammasum.Shard)
				own.Margins = slices.Clone(own.Margins)
				for g, m := range own.Margins {
					if slices.Contains(checked, m) {
						own.Margins[g] = new(*m)
						own.Margins[g].Baseline = bend.Of(m.Baseline)
					}
				}
				bent = append(bent, own)
			}
			return bent
		},
	}
}
