package simulate

import (
	"maps"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func number(name, label, help string, value, lo, hi float64) Parameter {
	return Parameter{Name: name, Label: label, Help: help, Default: value, Min: lo, Max: hi}
}

func count(name, label, help string, value, lo, hi float64) Parameter {
	p := number(name, label, help, value, lo, hi)
	p.Integer = true
	return p
}

// size counts the independent clusters: "families".
func size(name string, value float64) Parameter {
	return count(name, strings.ToUpper(name[:1])+name[1:], "The number of "+name+" in the data.", value, 1, 1e8)
}

func members(value float64) Parameter {
	return count("members", "Siblings in a family", "Every family has this many.", value, 1, 1000)
}

// beta is the coefficient of a column, or of one of its levels.
func beta(name, of string, value float64) Parameter {
	return number("beta."+name, "Effect of "+of, "The logarithm of its hazard ratio.", value, -5, 5)
}

func variance(prefix, of string, value float64) Parameter {
	return number(prefix+".variance", "Variance of "+of, "The larger it is, the more the risks differ. With 0 they do not.", value, 0, 1000)
}

func correlation(name, label string, value float64) Parameter {
	return number(name, label, "A correlation between frailties, not between lifespans.", value, 0, 1)
}

// lawParameters declares those of a frailty's parameters that its law has.
func lawParameters(prefix, of string, law draw.Law) []Parameter {
	v := variance(prefix, of, law.Variance)
	index := func(help string, lo, hi float64) Parameter {
		return number(prefix+".index", "Index of "+of, help, law.Index, lo, hi)
	}
	switch law.Name {
	case "stable":
		return []Parameter{index("The smaller it is, the more the risks differ. With 1 they do not.", 0.1, 1)}
	case "pvf": // the sampler's work grows as 1/(variance·index)
		v.Min, v.Help = 0.05, "The larger it is, the more the risks differ."
		return []Parameter{v, index("Near 0 the law is gamma, and at 0.5 inverse Gaussian.", 0.05, 0.95)}
	case "compound-poisson":
		v.Max = 1e5
		return []Parameter{v, index("The lower it is, the more people have no risk at all.", -20, -0.01)}
	case "lognormal":
		v.Label, v.Max = "Variance of the logarithm of "+of, 25
	}
	return []Parameter{v}
}

func (v values) law(prefix, name string) draw.Law {
	return draw.Law{Name: name, Variance: v[prefix+".variance"], Index: v[prefix+".index"]}
}

// truth gives the values whose names start in one of those ways, under their
// names in a result: "beta.score" is the coefficient "score".
func (v values) truth(prefixes ...string) map[string]float64 {
	truth := map[string]float64{}
	for name, x := range v {
		for _, prefix := range prefixes {
			if strings.HasPrefix(name, prefix) {
				truth[strings.TrimPrefix(name, "beta.")] = x
			}
		}
	}
	return truth
}

// with gives a copy of a map with further entries.
func with(m, more map[string]float64) map[string]float64 {
	m = maps.Clone(m)
	maps.Copy(m, more)
	return m
}

// kendall gives Kendall's τ of two people who share a frailty, where it has a closed form.
func kendall(law draw.Law) map[string]float64 {
	switch law.Name {
	case "gamma":
		return map[string]float64{"kendall_tau": law.Variance / (law.Variance + 2)}
	case "stable":
		return map[string]float64{"kendall_tau": 1 - law.Index}
	}
	return nil
}

func covariates(columns ...string) []spec.Covariate {
	var list []spec.Covariate
	for _, column := range columns {
		list = append(list, spec.Covariate{Column: column})
	}
	return list
}

// exposure is the two covariates of the general presets, by their coefficients.
type exposure struct{ exposed, score float64 }

func exposureParameters() []Parameter {
	return []Parameter{beta("exposed", "exposure, which half the people have", 0.5), beta("score", "a standard normal score", -0.3)}
}

func (v values) exposure() exposure { return exposure{v["beta.exposed"], v["beta.score"]} }

// draw writes one person's two cells, and gives each one's log hazard ratio.
func (e exposure) draw(r *draw.Stream, out *sheet) (exposed, score float64) {
	x := r.Indicator(0.5)
	out.flag(x == 1)
	return float64(e.exposed * x), float64(e.score * out.hundredths(r.Normal(1)))
}

// logRatio is like draw, and gives their sum.
func (e exposure) logRatio(r *draw.Stream, out *sheet) float64 {
	exposed, score := e.draw(r, out)
	return exposed + score
}
