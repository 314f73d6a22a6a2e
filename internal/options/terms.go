package options

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// MaxSpline bounds a spline's degrees of freedom.
	MaxSpline = 12
	// MaxInteracting bounds the columns of one interaction.
	MaxInteracting = 4
)

// nameOf names a covariate, or an interaction.
func nameOf(c map[string]any) say.Message {
	if column, ok := c["column"].(string); ok {
		return say.Name(column)
	}
	return say.Name(termText(c))
}

func checkInteraction(o spec.Option, c map[string]any) error {
	columns, _ := c["interaction"].([]any)
	if len(columns) < 2 || len(columns) > MaxInteracting || slices.Contains(columns, "") {
		return refuse.Field("bad-value", o.Key,
			`an "interaction" names from 2 to %d columns, such as ["sex", "age"].`, MaxInteracting)
	}
	for _, key := range []string{"column", "reference", "type", "cuts", "spline"} {
		if c[key] != nil {
			return refuse.Field("unused-option", o.Key, `an "interaction" takes no %q. `+
				`List the column as a covariate of its own, and say it there.`, say.Key(key))
		}
	}
	return nil
}

func checkSpline(o spec.Option, c map[string]any) error {
	switch df := float(c["spline"]); {
	case c["spline"] == nil:
	case df < 1 || df > MaxSpline:
		return refuse.Field("bad-value", o.Key, `the "spline" of %q has from 1 to %d degrees of freedom, not %s.`,
			nameOf(c), MaxSpline, say.Given(df))
	case c["cuts"] != nil || c["reference"] != nil || c["type"] == "category":
		return refuse.Field("unused-option", o.Key, `the covariate %q has a "spline", which is for a number. `+
			`Remove that, or its "cuts", "reference" and "type".`, nameOf(c))
	}
	return nil
}
