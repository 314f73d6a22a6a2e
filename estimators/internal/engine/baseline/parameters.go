package baseline

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Names gives the parameters with their names, labels and ranges alone, as
// for reading a stored result: prefix + "rate" + suffix, and so on.
func (b *Baseline) Names(prefix, suffix string) []inference.Parameter {
	named := func(name, label string, log bool, r *inference.Range) inference.Parameter {
		return inference.Parameter{Name: prefix + name + suffix, Label: label, Log: log, Range: r}
	}
	switch b.Form {
	case Exponential:
		return []inference.Parameter{named("rate", "Baseline rate", true, nil)}
	case Weibull:
		return []inference.Parameter{
			named("rate", "Weibull rate", true, nil),
			named("shape", "Weibull shape", false, &inference.Range{Min: 1e-3, Max: 1e3, LimitMin: true, LimitMax: true}),
		}
	case Gompertz, GompertzMakeham:
		return []inference.Parameter{
			named("a", "Gompertz level a", true, nil), named("b", "Gompertz slope b", false, nil),
			named("c", "Makeham constant c", false, &inference.Range{Max: math.Inf(1)}),
		}[:b.Len()]
	}
	var list []inference.Parameter
	for k := range b.Len() {
		if b.Form == Spline {
			list = append(list, named(heightName(k), "Cumulative hazard at the knot "+b.knotTime(k).String(), true, nil))
		} else {
			list = append(list, named(fmt.Sprint("rate.", k+1), "Rate "+b.piece(k).String(), true, nil))
		}
	}
	return list
}

func (b *Baseline) piece(k int) say.Message {
	switch k {
	case 0:
		return say.Text("up to %s", say.Given(b.Breaks[0]))
	case len(b.Breaks):
		return say.Text("after %s", say.Given(b.Breaks[k-1]))
	}
	return say.Text("from %s to %s", say.Given(b.Breaks[k-1]), say.Given(b.Breaks[k]))
}

// Parameters is like [Baseline.Names], with starting values, scales and
// centring from data with at least one event.
// centre holds the shifts of the covariates that multiply the hazard.
func (b *Baseline) Parameters(prefix, suffix string, data frame.FollowUp, centre []inference.Shift) ([]inference.Parameter, error) {
	list := b.Names(prefix, suffix)
	switch b.Form {
	case Piecewise:
		return list, b.startPieces(list, data, centre)
	case Spline:
		return list, b.startSpline(list, data, centre)
	}
	events, mean, sd, exposure := b.moments(data)
	list[0].Start, list[0].Centre = math.Log(events/exposure), centre
	if b.Form == Exponential {
		return list, nil
	}
	list[0].Start, list[1].Start = b.startSlope(data, events, mean, sd)
	list[0].Centre = append(slices.Clone(centre), inference.Shift{Name: list[1].Name, By: mean})
	list[1].Scale = 1 / sd
	if b.Form == Weibull {
		list[1].Scale = min(1/sd, list[1].Start)
	}
	if b.Form == GompertzMakeham {
		list[2].Start, list[2].Scale = 0.05*events/exposure, 0.3*events/exposure
	}
	return list, nil
}

// moments gives the mean and spread of the event times, on the log scale for a Weibull.
func (b *Baseline) moments(data frame.FollowUp) (events, mean, sd, exposure float64) {
	squares := 0.0
	for i, t := range data.Exit {
		exposure += t - data.Entry[i]
		if data.Event[i] {
			if b.Form == Weibull {
				t = math.Log(t)
			}
			events++
			step := t - mean
			mean += step / events
			squares += step * (t - mean)
		}
	}
	sd = math.Sqrt(squares / events)
	if sd == 0 && b.Form == Weibull {
		sd = 1
	} else if sd == 0 {
		sd = slices.Max(data.Exit)
	}
	return events, mean, sd, exposure
}

// startSlope tries a few shapes or slopes without frailty, each with its best rate.
func (b *Baseline) startSlope(data frame.FollowUp, events, mean, sd float64) (logRate, slope float64) {
	plain := Baseline{Form: min(b.Form, Gompertz)}
	candidates := []float64{-1, -0.3, 0.02, 0.3, 0.7, 1.1, 1.6}
	if b.Form == Weibull {
		candidates = []float64{0.15, 0.4, 0.7, 1, 1.4, 2}
	}
	exits, entries := histogram(data.Exit), histogram(data.Entry)
	best, unused := math.Inf(-1), make([]float64, 2)
	for _, c := range candidates {
		theta := []float64{-c / sd * mean, c / sd}
		sum := func(bins []bin) (total float64) {
			for _, b := range bins {
				total += b.count * plain.Cumulative(theta, At(b.sum/b.count), 0, unused)
			}
			return total
		}
		theta[0] += math.Log(events / max(sum(exits)-sum(entries), 1e-300))
		// log h is linear in the time whose mean is known, so this is the log-likelihood per event.
		if value, _ := plain.LogHazard(theta, Time{mean, mean}, unused); value > best {
			best, logRate, slope = value, theta[0], theta[1]
		}
	}
	return logRate, slope
}

// bin counts and adds up some times that lie close together.
type bin struct{ count, sum float64 }

// histogram groups times by their leading bits, into 64 bins for each of the 16 halvings below the last time.
func histogram(times []float64) []bin {
	bits := func(t float64) uint64 { return math.Float64bits(max(t, 0)) >> 46 }
	bins, top := make([]bin, 1024), bits(floats.Max(times))
	for _, t := range times {
		b := &bins[min(top-bits(t), 1023)]
		b.count++
		b.sum += t
	}
	return slices.DeleteFunc(bins, func(b bin) bool { return b.count == 0 })
}

func (b *Baseline) startPieces(list []inference.Parameter, data frame.FollowUp, centre []inference.Shift) error {
	n := b.Len()
	events, exposure := make([]float64, n), make([]float64, n)
	zero, spans := make([]float64, n), make([]float64, n)
	for i, t := range data.Exit {
		b.Cumulative(zero, Time{T: t}, 0, spans) // at rates of 1, the gradient is the time spent in each piece
		floats.Add(exposure, spans)
		b.Cumulative(zero, Time{T: data.Entry[i]}, 0, spans)
		floats.Sub(exposure, spans)
		if data.Event[i] {
			events[sort.SearchFloat64s(b.Breaks, t)]++
		}
	}
	for k := range list {
		if events[k] == 0 || exposure[k] <= 0 {
			return refuse.Field("empty-piece", b.Key+"breaks", `there is no event %s, so %q cannot be estimated. `+
				`Remove one of the "%sbreaks" there.`, b.piece(k), say.Name(list[k].Name), say.Key(b.Key))
		}
		list[k].Start, list[k].Centre = math.Log(events[k]/exposure[k]), centre
	}
	return nil
}
