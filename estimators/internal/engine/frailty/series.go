package frailty

import "github.com/kinfrail/kinfrail/estimators/internal/numeric/widefloat"

// series is Σ terms[i]·Z^(low+i). With no terms it is 1.
type series struct {
	low   int
	terms []widefloat.Number
}

func (p series) high() int { return p.low + len(p.terms) - 1 }

// arena hands out scratch numbers, all of which are given back at once.
type arena struct{ numbers []widefloat.Number }

func (a *arena) take(n int) []widefloat.Number {
	at := len(a.numbers)
	if at+n > cap(a.numbers) {
		a.numbers, at = make([]widefloat.Number, 0, 2*cap(a.numbers)+n), 0
	}
	a.numbers = a.numbers[:at+n]
	clear(a.numbers[at:])
	return a.numbers[at : at+n : at+n]
}

func (a *arena) reset() { a.numbers = a.numbers[:0] }

// powers gives 1, x, …, x^n.
func (a *arena) powers(x widefloat.Number, n int) []widefloat.Number {
	list := a.take(n + 1)
	list[0] = widefloat.Of(1)
	for i := range n {
		list[i+1] = list[i].Times(x)
	}
	return list
}

func (a *arena) monomial(k int) series { return series{k, a.powers(widefloat.Number{}, 0)} }

func (a *arena) product(p, q series) series {
	out := series{p.low + q.low, a.take(len(p.terms) + len(q.terms) - 1)}
	for i, x := range p.terms {
		for j, y := range q.terms {
			out.terms[i+j] = out.terms[i+j].Plus(x.Times(y))
		}
	}
	return out
}

// factorPull turns the derivatives by the terms of a product into those by the terms of one factor, given the other.
func (a *arena) factorPull(pull []widefloat.Number, other series) []widefloat.Number {
	out := a.take(len(pull) - len(other.terms) + 1)
	for i := range out {
		for j, y := range other.terms {
			out[i] = out[i].Plus(y.Times(pull[i+j]))
		}
	}
	return out
}

// integral is one frailty Z integrated out of in(Z)·exp(−sZ). What is left is
// out(ρ)·exp(−ρ·weight·Ψ(s)), where ρ is the frailty of the level above.
type integral struct {
	Exponent
	weight         float64
	in, out        series
	slopes, decays []widefloat.Number // the powers of weight·Ψ′ and of decay
}

// integrate sets out from in and the exponent. tilt is log weight.
func (a *arena) integrate(g *integral, t *triangle, tilt float64) {
	high := g.in.high()
	g.slopes, g.decays = a.powers(widefloat.Exp(g.LogSlope+tilt), high), a.powers(widefloat.Of(g.decay), high)
	g.out = series{1, a.take(high)}
	for i, p := range g.in.terms {
		k := g.in.low + i
		for j, c := range t.row(k)[1:] {
			g.out.terms[j] = g.out.terms[j].Plus(p.Times(c.value).Times(g.decays[k-j-1]))
		}
	}
	for j := range g.out.terms {
		g.out.terms[j] = g.out.terms[j].Times(g.slopes[j+1])
	}
}

// pullBack turns the log-likelihood's derivatives by the terms of out into those
// by the terms of in, by the exponent's arguments, and by the tilt.
func (a *arena) pullBack(g *integral, t *triangle, pull []widefloat.Number) (in []widefloat.Number, by Partials, byTilt float64) {
	in = a.take(len(g.in.terms))
	byDecay := 0.0
	for i, p := range g.in.terms {
		k := g.in.low + i
		var index, decay widefloat.Number
		for j, c := range t.row(k)[1:] {
			base, m := pull[j].Times(g.slopes[j+1]), k-j-1
			whole := base.Times(g.decays[m])
			in[i], index = in[i].Plus(whole.Times(c.value)), index.Plus(whole.Times(c.byIndex))
			if m > 0 {
				decay = decay.Plus(base.Times(g.decays[m-1]).Times(c.value).Scaled(float64(m)))
			}
		}
		by.Index += p.Times(index).Float()
		byDecay += p.Times(decay).Float()
	}
	for j, term := range g.out.terms {
		byTilt += float64(j+1) * term.Times(pull[j]).Float()
	}
	by.Add(byTilt, &g.LogSlopeBy)
	by.Add(byDecay, &g.decayBy)
	return in, by, byTilt
}

// close gives log out(1), and its derivatives by the terms.
func (a *arena) close(out series) (float64, []widefloat.Number) {
	var total widefloat.Number
	for _, term := range out.terms {
		total = total.Plus(term)
	}
	pull, inverse := a.take(len(out.terms)), total.Inverse()
	for j := range pull {
		pull[j] = inverse
	}
	return total.Log(), pull
}
