package estimators

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Explore draws a model's curves from the values of its sliders, with no
// data. A slider left out takes its default.
func Explore(modelName string, values map[string]float64) (_ []result.Curve, err error) {
	defer contain(&err)
	m, err := find(modelName)
	if err != nil {
		return nil, err
	}
	if m.Explore == nil {
		return nil, refuse.Field("no-explorer", "model", "the model %q has no explorer.", say.Name(m.Name))
	}
	all := map[string]float64{}
	for _, s := range m.Sliders {
		v, given := values[s.Name]
		if !given {
			v = s.Default
		}
		if !(v >= s.Min && v <= s.Max) {
			return nil, refuse.Field("bad-value", s.Name, "%q must be from %s to %s.", say.Name(s.Name), say.Given(s.Min), say.Given(s.Max))
		}
		all[s.Name] = v
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if _, ok := all[name]; !ok {
			return nil, refuse.Field("unknown-key", name, "the explorer has no slider %.80q. %s",
				say.Name(name), say.Suggest(say.Name, name, slices.Sorted(maps.Keys(all))))
		}
	}
	return m.Explore(all), nil
}
