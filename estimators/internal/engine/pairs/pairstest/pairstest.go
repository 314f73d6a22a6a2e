// Package pairstest is a slow, plain second implementation of the likelihoods
// of twins, for tests. It writes the joint survival functions as the papers
// print them, and differentiates them with hyper-dual numbers.
package pairstest

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Row is one twin's cells, by column.
type Row map[string]string

// Number gives a cell's value, or 0 if there is none.
func (r Row) Number(column string) float64 {
	x, _ := strconv.ParseFloat(r[column], 64)
	return x
}

// Sample gives every n-th pair of a file whose first column names the pair,
// as text and as rows. edit may change a row or add the extra columns to it,
// and leaves it out by giving false.
func Sample(data string, n int, edit func(line int, r Row) bool, extra ...string) (text string, pairs [][]Row) {
	lines := strings.Fields(data)
	header := append(strings.Split(lines[0], ","), extra...)
	out := []string{strings.Join(header, ",")}
	for line, text := range lines[1:] {
		row := Row{}
		for j, cell := range strings.Split(text, ",") {
			row[header[j]] = cell
		}
		if int(row.Number("pair"))%n != 0 || (edit != nil && !edit(line, row)) {
			continue
		}
		if len(pairs) == 0 || pairs[len(pairs)-1][0]["pair"] != row["pair"] {
			pairs = append(pairs, nil)
		}
		pairs[len(pairs)-1] = append(pairs[len(pairs)-1], row)
		var cells []string
		for _, column := range header {
			cells = append(cells, row[column])
		}
		out = append(out, strings.Join(cells, ","))
	}
	return strings.Join(out, "\n") + "\n", pairs
}

// Hazard is one person's hazard of one event.
type Hazard struct {
	spec.Transition
	// Value gives a parameter by its last name, such as "a", and 0 for one that the model lacks.
	Value func(name string) float64
	// Variance is that of the frailty, and Ratio the hazard ratio of the person's covariates.
	Variance, Ratio float64
}

func (h Hazard) baseline(t dual) dual {
	switch h.Baseline {
	case "exponential":
		return t.scale(h.Value("rate"))
	case "weibull":
		return t.pow(h.Value("shape")).scale(h.Value("rate"))
	case "piecewise":
		total, from := 0.0, 0.0
		for k := 0; ; k++ {
			rate := h.Value(fmt.Sprint("rate.", k+1))
			if k == len(h.Breaks) || t[0] <= h.Breaks[k] {
				return t.scale(rate).plus(constant(total - rate*from))
			}
			total, from = total+rate*(h.Breaks[k]-from), h.Breaks[k]
		}
	}
	return t.scale(h.Value("b")).exp().plus(constant(-1)).scale(h.Value("a") / h.Value("b")).plus(t.scale(h.Value("c")))
}

// load gives σ²·H(t), and the factor of the survival function that frailty does not touch.
func (h Hazard) load(t dual) (u, outside dual) {
	if t[0] == 0 {
		return dual{}, constant(1)
	}
	outside = t.scale(-h.Value("d")).exp()
	if h.Margin != "free" {
		return h.baseline(t).scale(h.Variance * h.Ratio), outside
	}
	s2 := h.Value("s2")
	survival := outside.times(h.baseline(t).scale(s2).plus(constant(1)).pow(-1 / s2)) // Giard's equation 3
	return survival.pow(-h.Variance).plus(constant(-1)).scale(h.Ratio), constant(1)   // Yashin's equation 6
}

// Term is the survival function at a time, with a sign, or minus its derivative there.
type Term struct {
	Sign, Time float64
	Event      bool
}

// Part is a gamma variable, with its shape and the times that it loads on.
type Part struct {
	Shape float64
	Times []int
}

// Yashin gives the parts of two correlated frailties.
func Yashin(v1, v2, rho float64) []Part {
	k := rho / math.Sqrt(v1*v2)
	return []Part{{k, []int{0, 1}}, {1/v1 - k, []int{0}}, {1/v2 - k, []int{1}}}
}

// Giard gives the parts of two illnesses and two deaths, from equation 1.
func Giard(v0, v1, person, illness, death, cross float64) []Part {
	k0, k1 := cross/math.Sqrt(v0*v1), (person-cross)/math.Sqrt(v0*v1)
	k10, k11 := (1-illness)/v0-k1, (1-death)/v1-k1
	return []Part{
		{k0, []int{0, 1, 2, 3}}, {k1, []int{0, 2}}, {k1, []int{1, 3}}, {illness/v0 - k0, []int{0, 1}}, {death/v1 - k0, []int{2, 3}},
		{k10, []int{0}}, {k10, []int{1}}, {k11, []int{2}}, {k11, []int{3}},
	}
}

// Probability sums over every choice of one term for each time.
func Probability(parts []Part, hazards []Hazard, terms [][]Term, chosen ...Term) float64 {
	if i := len(chosen); i < len(terms) {
		total := 0.0
		for _, term := range terms[i] {
			total += term.Sign * Probability(parts, hazards, terms, append(chosen[:i:i], term)...)
		}
		return total
	}
	survival, loads, events := constant(1), make([]dual, len(chosen)), 0
	for i, term := range chosen {
		var outside dual
		loads[i], outside = hazards[i].load(variable(i, term.Time))
		survival = survival.times(outside)
		if term.Event {
			survival = survival.scale(-1)
			events |= 1 << i
		}
	}
	for _, part := range parts {
		sum := constant(1)
		for _, i := range part.Times {
			sum = sum.plus(loads[i])
		}
		survival = survival.times(sum.pow(-part.Shape))
	}
	return survival[events]
}
