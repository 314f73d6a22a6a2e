package cox

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The Monte Carlo drops genes down the family that relationships describes, and weights each draw by its likelihood.
func TestPosteriorMatchesMonteCarlo(t *testing.T) {
	relations := []string{"parent", "sibling", "child", "identical-twin", "half-sibling", "grandparent", "aunt-or-uncle", "cousin"}
	fates := []fate{{0.3, 1}, {0.1, 1}, {0.05, 0}, {0.4, 0}, {1.5, 0}, {2, 1}, {0.2, 1}, {0.02, 1}}
	relationship, err := relationships(relations)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range []struct{ shared, kinship float64 }{{0, 0.8}, {0.3, 1.5}, {1, 0}} {
		random := rand.New(rand.NewPCG(1, 1))
		child := func(a, b float64) float64 { return (a+b)/2 + random.NormFloat64()*math.Sqrt(0.5) }
		var sum, total float64
		for range 400_000 {
			stranger := random.NormFloat64
			grandfather, grandmother := stranger(), stranger()
			parent, other := child(grandfather, grandmother), stranger()
			own, shared := child(parent, other), stranger()*math.Sqrt(v.shared)
			logWeight := 0.0
			for j, genes := range []float64{parent, child(parent, other), child(own, stranger()), own, child(parent, stranger()),
				grandfather, child(grandfather, grandmother), child(child(grandfather, grandmother), stranger())} {
				effect := shared + genes*math.Sqrt(v.kinship)
				logWeight += fates[j].event*effect - fates[j].hazard*math.Exp(effect)
			}
			frailty := math.Exp(shared + own*math.Sqrt(v.kinship))
			weight := math.Exp(logWeight - 0.1*frailty)
			sum, total = sum-weight*math.Expm1(-0.3*frailty), total+weight
		}
		got := posterior(effectCovariance(relationship, v.shared, v.kinship), fates).after(0.1).risk(0.3)
		if t.Log(got, sum/total); math.Abs(got-sum/total) > 0.003 {
			t.Errorf("%+v: risk %v, and by Monte Carlo %v", v, got, sum/total)
		}
	}
}
