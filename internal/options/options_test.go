package options

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/strictjson"
)

var toy = spec.Declaration{
	Name:  "toy",
	Roles: []spec.Role{{Name: "time", Required: true}},
	Options: []spec.Option{
		{Key: "baseline", Kind: spec.KindChoice, Default: "weibull", Choices: []spec.Choice{{Value: "weibull"}, {Value: "piecewise"}}},
		{Key: "breaks", Kind: spec.KindNumbers, When: []spec.Condition{{Key: "baseline", Values: []string{"piecewise"}}}},
		{Key: "level", Kind: spec.KindNumber, Default: "0.95", Min: 0.5, Max: 0.999},
		{Key: "death.margin", Kind: spec.KindChoice, Default: "tied", Choices: []spec.Choice{{Value: "tied"}}},
		{Key: "covariates", Kind: spec.KindCovariates},
		{Key: "levels", Kind: spec.KindLevels, Choices: []spec.Choice{{Value: "gamma"}}},
		{Key: "where", Kind: spec.KindFilter},
		{Key: "fixed", Kind: spec.KindFigures},
	},
}

func resolve(keys string) (spec.Spec, error) {
	var s spec.Spec
	if err := strictjson.Decode([]byte(`{"columns": {"time": "t"}`+keys+`}`), "spec", &s); err != nil {
		return s, err
	}
	return Resolve(toy, s)
}

func TestDefaultsAreFilledIn(t *testing.T) {
	s, err := resolve("")
	if err != nil || s.Kinfrail != spec.Version || s.Baseline != "weibull" || *s.Level != 0.95 || s.Death.Margin != "tied" {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestRefusalsNameTheKey(t *testing.T) {
	for keys, want := range map[string]string{
		`, "baseline": "wiebull"`:                           `Did you mean "weibull"?`,
		`, "breaks": [1]`:                                   `unless "baseline" is "piecewise"`,
		`, "baseline": "piecewise", "breaks": [2, 1]`:       "must increase",
		`, "level": 95`:                                     "from 0.5 to 0.999",
		`, "margin": "tied"`:                                `Did you mean "death.margin"?`,
		`, "death": {"genetic": "AE"}`:                      `no option "death.genetic"`,
		`, "covariates": [{"column": "x", "effect": "on"}]`: `ignore the "effect"`,
		`, "levels": [{"frailty": "beta"}]`:                 `"frailty" cannot be "beta"`,
		`, "kinfrail": 2`:                                   "newer kinfrail",
	} {
		if _, err := resolve(keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestTextLosesNothing(t *testing.T) {
	for key, c := range map[string][2]string{
		"covariates": {`, "covariates": ["age", "sex"]`, "age,sex"},
		"levels":     {`, "levels": [{"frailty": "gamma"}, {"frailty": "gamma", "cluster": "mother"}]`, "gamma,gamma:mother"},
		"fixed":      {`, "fixed": {"sex=M": 1e-9, "b": 2}`, "b=2,sex=M=1e-9"},
		"where":      {`, "where": {"town": ["Ayr, north", 2]}`, `{"town":["Ayr, north","2"]}`},
	} {
		s, err := resolve(c[0])
		if err != nil {
			t.Fatal(err)
		}
		tree, _ := TreeOf(s)
		o, _ := Find(toy, key)
		text := ToText(o, tree.Get(key))
		value, err := FromText(o, text)
		if tree.Set(key, value); text != c[1] || err != nil {
			t.Errorf("%s is written %s (%v), want %s", key, text, err, c[1])
		}
		if back, _ := tree.Spec(); !cmp.Equal(s, back) {
			t.Error(cmp.Diff(s, back))
		}
	}
}
