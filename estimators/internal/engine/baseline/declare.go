package baseline

import (
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Choices lists the forms that need no knots, in the order of [Form].
func Choices() []spec.Choice {
	return declare.Choices(
		"exponential", "Exponential: a constant hazard",
		"weibull", "Weibull: a power of time",
		"gompertz", "Gompertz: exponential in age",
		"gompertz-makeham", "Gompertz-Makeham: Gompertz plus a constant",
		"piecewise", "Piecewise constant",
	)
}

// SplineChoice is the form that follows [Choices].
var SplineChoice = spec.Choice{Value: "spline", Label: "Spline: a smooth curve of any shape"}

// SplineOption declares the degrees of freedom of a spline baseline. prefix is "" or such as "death.".
func SplineOption(prefix string) spec.Option {
	return spec.Option{
		Key: prefix + "spline_df", Label: "Degrees of freedom of the spline", Kind: spec.KindInteger,
		Default: strconv.Itoa(usualDF), Min: 1, Max: mostDF, When: declare.When(prefix+"baseline", SplineChoice.Value),
		Help: "More let the hazard bend more often, and 1 is the Weibull baseline. Compare them by AIC.",
	}
}

// BreaksOption declares the breaks of a piecewise baseline. prefix is "" or such as "death.".
func BreaksOption(prefix string) spec.Option {
	return spec.Option{Key: prefix + "breaks", Label: "Breaks", Kind: spec.KindNumbers, When: declare.When(prefix+"baseline", "piecewise"),
		Help: "The times at which a piecewise baseline changes its rate."}
}

// New makes the baseline that a spec names. prefix is that of its keys.
// A spline then needs [Baseline.PlaceKnots] or [Baseline.Load].
func New(name string, breaks []float64, prefix string) (*Baseline, error) {
	form := Form(slices.IndexFunc(append(Choices(), SplineChoice), func(c spec.Choice) bool { return c.Value == name }))
	switch {
	case form < 0:
		return nil, refuse.Field("bad-value", prefix+"baseline", "there is no parametric baseline %q.", say.Setting(name))
	case form != Piecewise:
		return &Baseline{Form: form, Key: prefix}, nil
	case len(breaks) == 0:
		return nil, refuse.Field("missing-option", prefix+"breaks",
			`a piecewise baseline needs "%sbreaks": the times at which its rate changes.`, say.Key(prefix))
	case breaks[0] <= 0:
		return nil, refuse.Field("bad-value", prefix+"breaks",
			`"%sbreaks" must all be after the start of the hazard. The first piece starts there by itself.`, say.Key(prefix))
	}
	return &Baseline{Form: form, Breaks: breaks, Key: prefix}, nil
}

// Title names the form in a sentence.
func (b *Baseline) Title() string {
	return [...]string{
		"exponential", "Weibull", "Gompertz", "Gompertz-Makeham", "piecewise constant", "Royston-Parmar spline",
	}[b.Form]
}

// Name is the form's value in a spec.
func (b *Baseline) Name() string { return append(Choices(), SplineChoice)[b.Form].Value }

// InLogTime says that an event at time 0 has no likelihood.
func (b *Baseline) InLogTime() bool { return b.Form == Weibull || b.Form == Spline }
