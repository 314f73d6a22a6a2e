package options

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Resolve checks a spec against its model's declaration, and gives a copy
// with the declared defaults filled in.
func Resolve(d spec.Declaration, s spec.Spec) (spec.Spec, error) {
	if s.Kinfrail != 0 && s.Kinfrail != spec.Version {
		return s, refuse.Field("unknown-version", "kinfrail",
			"the spec has format version %s, and this program reads version %d. Use a newer kinfrail.",
			say.Integer(s.Kinfrail), spec.Version)
	}
	s.Kinfrail = spec.Version
	t, err := TreeOf(s)
	if err != nil {
		return s, err
	}
	if err := checkKeys(d, t, ""); err != nil {
		return s, err
	}
	for _, o := range d.Options {
		if err := checkOption(d, o, t); err != nil {
			return s, err
		}
	}
	if err := checkRoles(d, s.Columns); err != nil {
		return s, err
	}
	for _, o := range d.Options {
		if o.Default != "" && t.Get(o.Key) == nil && t.Unmet(d, o) == nil {
			value, err := FromText(o, o.Default)
			if err != nil {
				return s, err
			}
			t.Set(o.Key, value)
		}
	}
	return t.Spec()
}

// checkKeys refuses the keys that the model does not declare.
func checkKeys(d spec.Declaration, t Tree, prefix string) error {
	var valid []string
	for _, o := range d.Options {
		valid = append(valid, o.Key)
	}
	for _, name := range slices.Sorted(maps.Keys(t)) {
		key := prefix + name
		if slices.Contains(valid, key) || key == "kinfrail" || key == "model" || key == "columns" {
			continue
		}
		inner, isObject := t[name].(map[string]any)
		if isObject && slices.ContainsFunc(valid, func(k string) bool { return strings.HasPrefix(k, key+".") }) {
			if err := checkKeys(d, inner, key+"."); err != nil {
				return err
			}
			continue
		}
		advice := say.Text("Remove it.")
		if i := slices.IndexFunc(valid, func(k string) bool { return strings.HasSuffix(k, "."+key) }); i >= 0 {
			advice = say.Text("Did you mean %q?", say.Key(valid[i]))
		} else if near, ok := words.Nearest(key, valid); ok {
			advice = say.Text("Did you mean %q?", say.Key(near))
		}
		return refuse.Field("unused-option", key, "the model %q has no option %q, and would ignore it. %s",
			say.Name(d.Name), say.Key(key), advice)
	}
	return nil
}

func checkRoles(d spec.Declaration, columns map[string]string) error {
	var valid []string
	for _, r := range d.Roles {
		valid = append(valid, r.Name)
	}
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		if !slices.Contains(valid, role) {
			return refuse.Field("unknown-role", "columns."+role, "the model %q has no column role %q. %s",
				say.Name(d.Name), say.Name(role), say.Suggest(say.Name, role, valid))
		}
		if strings.TrimSpace(columns[role]) == "" {
			return refuse.Field("missing-role", "columns."+role,
				"the role %q has an empty column name. Name a column, or remove the role.", say.Name(role))
		}
	}
	for _, r := range d.Roles {
		if r.Required && columns[r.Name] == "" {
			return refuse.Field("missing-role", "columns."+r.Name, "the model %q needs a column for the role %q. %s",
				say.Name(d.Name), say.Name(r.Name), say.Name(r.Help))
		}
	}
	return nil
}

func checkOption(d spec.Declaration, o spec.Option, t Tree) error {
	value := t.Get(o.Key)
	if value == nil {
		return nil
	}
	if c := t.Unmet(d, o); c != nil {
		state := say.Text("is set")
		if len(c.Values) > 0 {
			state = say.Text(`is "%s"`, say.Join(`" or "`, say.Each(say.Name, c.Values)...))
		}
		conjunction := say.Text("unless")
		if c.Not {
			conjunction = say.Text("when")
		}
		return refuse.Field("unused-option", o.Key, "%q has no effect %s %q %s. Remove it, or change that.",
			say.Key(o.Key), conjunction, say.Key(c.Key), state)
	}
	list, _ := value.([]any)
	switch o.Kind {
	case spec.KindChoice:
		return checkChoice(o, o.Key, value)
	case spec.KindNumber, spec.KindInteger:
		if x := float(value); (o.Min != 0 || o.Max != 0) && (x < o.Min || x > o.Max) {
			return refuse.Field("bad-value", o.Key, "%q is %s, but must be from %s to %s.",
				say.Key(o.Key), say.Given(x), say.Given(o.Min), say.Given(o.Max))
		}
	case spec.KindNumbers:
		return checkIncreasing(o.Key, o.Key, list)
	case spec.KindLevels:
		for _, item := range list {
			level, _ := item.(map[string]any)
			if err := checkChoice(o, "frailty", level["frailty"]); err != nil {
				return err
			}
		}
	case spec.KindCovariates:
		for _, item := range list {
			if err := checkCovariate(d, o, item); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkCovariate(d spec.Declaration, o spec.Option, item any) error {
	c, isObject := item.(map[string]any)
	if isObject && c["interaction"] != nil {
		if err := checkInteraction(o, c); err != nil {
			return err
		}
	} else if item == "" || (isObject && c["column"] == nil) {
		return refuse.Field("bad-value", o.Key, "a covariate has no \"column\". Name one.")
	}
	if err := checkSpline(o, c); err != nil {
		return err
	}
	if c["type"] != nil {
		if err := checkChoice(spec.Option{
			Key: o.Key, Choices: []spec.Choice{{Value: "number"}, {Value: "category"}},
		}, "type", c["type"]); err != nil {
			return err
		}
	}
	if c["type"] == "number" && (c["cuts"] != nil || c["reference"] != nil) {
		return refuse.Field("unused-option", o.Key,
			"the covariate %q has the type \"number\", which takes no \"cuts\" and no \"reference\". Remove the type.", nameOf(c))
	}
	if c["effect"] != nil {
		if len(o.Choices) == 0 {
			return refuse.Field("unused-option", o.Key,
				"the model %q would ignore the \"effect\" of the covariate %q. Remove it.", say.Name(d.Name), nameOf(c))
		}
		if err := checkChoice(o, "effect", c["effect"]); err != nil {
			return err
		}
	}
	cuts, _ := c["cuts"].([]any)
	return checkIncreasing(o.Key, "cuts", cuts)
}

func checkChoice(o spec.Option, name string, value any) error {
	valid := Values(o.Choices)
	if text := fmt.Sprint(value); !slices.Contains(valid, text) {
		return refuse.Field("bad-value", o.Key, "%q cannot be %.80q here. %s",
			say.Key(name), say.Setting(text), say.Suggest(say.Name, text, valid))
	}
	return nil
}

// maxNumbers bounds breaks and cuts, each of which adds a parameter.
const maxNumbers = 200

func checkIncreasing(field, name string, list []any) error {
	if len(list) > maxNumbers {
		return refuse.Field("too-large", field, "%q has %s numbers, and the limit is %d.", say.Key(name), say.Integer(len(list)), maxNumbers)
	}
	for i := 1; i < len(list); i++ {
		if before, x := float(list[i-1]), float(list[i]); x <= before {
			return refuse.Field("bad-value", field, "%q must increase, but %s follows %s.", say.Key(name), say.Given(x), say.Given(before))
		}
	}
	return nil
}

func float(value any) float64 {
	n, _ := value.(json.Number)
	x, err := n.Float64()
	if err != nil {
		return math.NaN()
	}
	return x
}
