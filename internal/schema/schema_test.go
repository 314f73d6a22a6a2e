package schema

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestADeclarationBecomesRules(t *testing.T) {
	data, err := json.Marshal(Of([]spec.Declaration{{
		Name: "m", Roles: []spec.Role{{Name: "event", Required: true}},
		Options: []spec.Option{
			{Key: "death.baseline", Kind: spec.KindChoice, Default: "a", Choices: []spec.Choice{{Value: "a"}, {Value: "b"}}},
			{
				Key: "replicates", Kind: spec.KindInteger, Min: 20, Max: 99,
				When: []spec.Condition{{Key: "death.baseline", Values: []string{"b"}}},
			},
		},
	}}))
	for _, want := range []string{
		`"columns":{"required":["event"]`,
		`"death":{"additionalProperties":false,"properties":{"baseline":{"default":"a","description":"","enum":["a","b"]`,
		`"maximum":99,"minimum":20,"title":"","type":"integer"`,
		`"required":["replicates"],"type":"object"},` +
			`"then":{"properties":{"death":{"properties":{"baseline":{"enum":["b"]}},"required":["baseline"]`,
	} {
		if err != nil || !strings.Contains(string(data), want) {
			t.Errorf("%s is not in %s: %v", want, data, err)
		}
	}
}

func TestEveryOptionHasAShape(t *testing.T) {
	for _, d := range estimators.Models() {
		for _, o := range d.Options {
			if len(kind(o)) == 0 {
				t.Errorf("the kind %q of %s has no schema", o.Kind, o.Key)
			}
		}
	}
}
