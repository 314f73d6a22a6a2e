package nonparametric

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
)

// twinStudy draws pairs with a shared exponential frailty for a disease, and deaths at a constant rate.
type twinStudy struct {
	pairs int
	// apart gives each twin their own censoring time, late lets pairs enter from 0 to 1, and tied rounds times up.
	apart, late, tied bool
}

const diseaseRate, deathRate = 0.3, 0.3

func (s twinStudy) draw(seed uint64) (*frame.Frame, [][2]int32) {
	r := rand.New(rand.NewPCG(seed, 1))
	f, pairs := &frame.Frame{Selection: &frame.Selection{}}, [][2]int32{}
	for len(pairs) < s.pairs {
		frailty, entry, censoring := r.ExpFloat64(), 0.0, 3*r.Float64()
		if s.late {
			entry = max(0, 1.2*r.Float64()-0.2)
		}
		var exit [2]float64
		var ill, dead [2]bool
		for i := range 2 {
			if s.apart {
				censoring = 3 * r.Float64()
			}
			onset, death := r.ExpFloat64()/(diseaseRate*frailty), r.ExpFloat64()/deathRate
			exit[i] = min(onset, death, entry+censoring)
			ill[i], dead[i] = exit[i] == onset, exit[i] == death
			if s.tied {
				exit[i] = math.Ceil(4*exit[i]) / 4
			}
		}
		if min(exit[0], exit[1]) <= entry {
			continue
		}
		pairs = append(pairs, [2]int32{int32(f.Len()), int32(f.Len() + 1)})
		f.Entry, f.Exit = append(f.Entry, entry, entry), append(f.Exit, exit[:]...)
		f.Event, f.Competing = append(f.Event, ill[:]...), append(f.Competing, dead[:]...)
	}
	return f, pairs
}

// trueConcordance integrates the square of the incidence given the frailty, by the midpoint rule over its quantiles.
func trueConcordance(t float64) (mean float64) {
	const points = 20000
	for k := range points {
		rate := -diseaseRate * math.Log((float64(k)+0.5)/points)
		incidence := rate / (rate + deathRate) * -math.Expm1(-(rate+deathRate)*t)
		mean += incidence * incidence / points
	}
	return mean
}

// The ratios to the truth are those that the page of "describe" gives.
func TestBiasOfConcordance(t *testing.T) {
	const at, size = 2, 100000
	for name, c := range map[string]struct {
		study           twinStudy
		pooled, byState float64
	}{
		"censored together": {twinStudy{pairs: size}, 1, 1},
		"censored apart":    {twinStudy{pairs: size, apart: true}, 1.17, 1},
		"staggered entry":   {twinStudy{pairs: size, late: true}, 0.67, 1},
	} {
		p := NewPairs(c.study.draw(1))
		pooled, byState := p.Pooled().Both.Estimate(at)/trueConcordance(at), p.ByState().Both.Estimate(at)/trueConcordance(at)
		if math.Abs(pooled-c.pooled) > 0.04 || math.Abs(byState-c.byState) > 0.04 {
			t.Errorf("%s: %.3f and %.3f times the truth, want %v and %v", name, pooled, byState, c.pooled, c.byState)
		}
		if p.CensoredApart() != c.study.apart || p.Staggered != c.study.late {
			t.Errorf("%s: censored apart is %v, and staggered %v", name, p.CensoredApart(), p.Staggered)
		}
	}
}

// The infinitesimal jackknife is by definition the slope of an estimate in each pair's weight.
func TestErrorsAreSlopesInTheWeights(t *testing.T) {
	const at, step = 1.75, 1e-6
	f, pairs := twinStudy{pairs: 150, apart: true, late: true, tied: true}.draw(2)
	pairs[7][1] = -1
	for i := range f.Len() {
		f.Weight = append(f.Weight, 1+float64(i/2%3)/3)
	}
	for _, estimator := range []func(*Pairs) *Concordance{(*Pairs).Pooled, (*Pairs).ByState} {
		figures := func() []Value {
			a := estimator(NewPairs(f, pairs)).At(at)
			return []Value{a.Incidence, a.Concordance, a.Casewise, a.RecurrenceRatio}
		}
		got, variance := figures(), make([]float64, 4)
		for k := range pairs {
			weight := f.Weight[2*k]
			f.Weight[2*k], f.Weight[2*k+1] = weight*(1+step), weight*(1+step)
			for j, moved := range figures() {
				slope := (moved.Estimate - got[j].Estimate) / step
				variance[j] += slope * slope
			}
			f.Weight[2*k], f.Weight[2*k+1] = weight, weight
		}
		for j, v := range got {
			if want := math.Sqrt(variance[j]); !(v.SE > 0 && math.Abs(v.SE-want) < 1e-4*want) {
				t.Errorf("figure %d: the error is %v, want %v", j, v.SE, want)
			}
		}
	}
}

// Of two pairs, one has an event at 1 and the other at 2. With no censoring by then, the incidence is a binomial share.
func TestIncidenceByHand(t *testing.T) {
	f := &frame.Frame{Selection: &frame.Selection{}}
	f.FollowUp = frame.FollowUp{Entry: make([]float64, 4), Exit: []float64{1, 3, 2, 3}, Event: []bool{true, false, true, false}}
	got := AalenJohansen(f, []int32{0, 1, 2, 3}, nil).At(1)
	if math.Abs(got.Estimate-0.25) > 1e-12 || math.Abs(got.SE-math.Sqrt(0.25*0.75/4)) > 1e-12 {
		t.Errorf("the incidence by 1 is %v", got)
	}
	// Each pair ends with one twin affected and the other at risk, so its fate is open.
	if NewPairs(f, [][2]int32{{0, 1}, {2, 3}}).ByState().Both.Settled() {
		t.Error("the concordance passes for settled")
	}
}
