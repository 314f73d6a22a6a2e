package baseline

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// misfitLevel is strict, since every fit is checked and small studies stretch the tail of the statistic.
	misfitLevel = 0.002
	// eventsInPiece is the least count of events between two knots of the bend.
	eventsInPiece = 10
	// mostPieces bounds the cost of checking a baseline with many breaks.
	mostPieces = mostDF + 2
)

// Check asks whether the data accept the form of a fitted baseline.
type Check struct {
	// Baseline is the fit's, or that of its first group. A nil one has no check.
	Baseline *Baseline
	// Bent builds the fit's objective, for the fit's own weights, with [Bend.Of] in place of that baseline in every group.
	Bent func(Bend) likelihood.Objective
	// Data has the events of them all, on their clock.
	Data frame.FollowUp
	// Nonparametric says that the model offers a baseline of that name.
	Nonparametric bool
	// Tied says that the baseline is a tied margin, which a free one may mend.
	Tied bool
}

// Report adds the test "baseline-form", and the warning "baseline-misfit" if it rejects. It is a score test of
// H·exp(g) against H, for a natural spline g of log time, and costs about five evaluations of the likelihood.
// Call it after the fit's own Report.
func (c Check) Report(ctx context.Context, r *report.Findings, fit *likelihood.Fit) error {
	b := c.Baseline
	if b == nil || !fit.Converged {
		return nil
	}
	b.warnOfSpline(r, fit)
	times := slices.DeleteFunc(logEventTimes(c.Data), func(x float64) bool { return math.IsInf(x, -1) })
	pieces := min(b.Len()+2, mostPieces, len(times)/eventsInPiece)
	if pieces < 2 {
		return nil
	}
	trimmed := len(times) / 20 // at each end, so that no piece rests on one outlying event
	inner := times[trimmed : len(times)-trimmed]
	knots := slices.CompactFunc(terms.Quantiles(inner, pieces), func(a, b float64) bool { return math.Abs(a-b) <= sameLogTime })
	if len(knots) < 3 {
		return nil
	}
	// Direction j raises log H at knot j + 1: a rise at them all is only a change of level.
	score, err := fit.ScoreTest(ctx, len(knots)-1, func(j int, step float64) likelihood.Objective {
		heights := make([]float64, len(knots))
		heights[j+1] = step
		return c.Bent(newBend(spline.New(knots), heights))
	})
	if err != nil || score.DF == 0 {
		return err
	}
	statistic, df := score.Statistic, score.DF
	subject := say.Text("%s baseline", say.Name(b.Title()))
	if b.Key != "" {
		say.Add(&subject, " of %s", say.Name(strings.TrimSuffix(b.Key, ".")))
	}
	p := inference.ChiSquare(statistic, df)
	test := result.Test{
		Name: b.Key + "baseline-form", Label: "The " + subject.String() + " has the right form",
		Statistic: result.Of(statistic), DF: result.Of(float64(df)), P: result.Of(p),
	}
	beyondRounding := max(0, math.Sqrt(statistic)-math.Sqrt(fromRounding(times)))
	if inference.ChiSquare(beyondRounding*beyondRounding, df) < misfitLevel {
		r.Warn("baseline-misfit", "The data reject the %s (%s). A wrong form biases the variance of frailty and every risk. %s",
			subject, say.P(p), c.cure())
	} else if beyondRounding*beyondRounding < statistic/2 && p < 0.05 {
		test.Label += " (the rounding of the times may explain a low p)"
	}
	if score.Basis.Sampled {
		test.Label += " (tested on a sample of the clusters)"
	}
	r.AddTest(score.Basis, test)
	return nil
}

// fromRounding is about the most that rounding the sorted event times can add to the statistic of a true form.
// A shift by half a step adds π·n·q² to that of n times with a bell-shaped density, where q is the chance that two
// are tied. A density that does not start or end at 0 adds a share of the events at its first and its last time.
func fromRounding(times []float64) float64 {
	var further []float64 // the events at each time, less one
	for i, t := range times {
		if i == 0 || t-times[i-1] > sameLogTime {
			further = append(further, 0)
		} else {
			further[len(further)-1]++
		}
	}
	n, tied := float64(len(times)), 0.0
	for _, m := range further {
		tied += m * (m + 1) / (n * (n - 1))
	}
	return math.Pi*n*tied*tied + further[0] + further[len(further)-1]/4
}

// cure says what to fit instead.
func (c Check) cure() say.Message {
	b, key := c.Baseline, say.Key(c.Baseline.Key)
	cure := say.Text(`Set "%sbaseline" to "spline"`, key)
	if b.Form == Spline && b.Len() > mostDF {
		cure = say.Text(`No "spline" bends more often, so look for times at which events heap up, or set "%sbaseline" to "piecewise"`, key)
	} else if b.Form == Spline {
		cure = say.Text(`Give the "spline" more degrees of freedom, with "%sspline_df" above %s`, key, say.Whole(b.Len()-1))
	}
	if c.Nonparametric {
		say.Add(&cure, `, or use the baseline "nonparametric"`)
	}
	if c.Tied {
		say.Add(&cure, `, or set "%smargin" to "free"`, key)
	}
	return say.Text("%s, and compare the fits.", cure)
}

// warnOfSpline says where a spline's hazard is held at its least, and whether the data leave its level open.
func (b *Baseline) warnOfSpline(r *report.Findings, fit *likelihood.Fit) {
	var times []say.Message
	open := false
	for _, first := range b.Positions(fit.Parameters) {
		heights := fit.X[first:]
		places := b.Spline.Flattest(heights)
		for k, slack := range b.slacks(heights) {
			at := say.Value(math.Exp(places[k]), 3)
			if slack < 1e-7 && !slices.ContainsFunc(times, func(m say.Message) bool { return m.Text == at.Text }) {
				times = append(times, at)
			}
		}
		open = open || fit.Undetermined[first+b.Len()-1]
	}
	if times != nil {
		r.Warn("spline-floor", `The spline's hazard falls to nearly 0 at about %s on its clock, where it is held `+
			`so as to stay positive. The standard errors take that as exact. If few events lie there, lower "%sspline_df".`,
			say.List(times), say.Key(b.Key))
	}
	if open {
		r.Warn("spline-level", `The data do not determine the level of the spline, `+
			`as when nobody is followed from an early age. Risks before the first entry then mean nothing. `+
			`Choose a baseline with a formula, or set "truncation" to "none".`)
	}
}
