// Package gallery lists the page's examples. Links name them, so an example's
// name and data must never change.
package gallery

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Example is data with the spec that fits it.
type Example struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// About is the question that opens it. Meaning and Try end its result.
	About   string `json:"about"`
	Meaning string `json:"meaning,omitempty"`
	Try     []Try  `json:"try,omitempty"`
	// Credit names the source of the data, or the paper that a simulation follows.
	Credit string    `json:"credit"`
	Spec   spec.Spec `json:"spec"`
	Files  []File    `json:"files"`
	// Opens makes it the page's demo, which an address with no subject shows.
	Opens bool `json:"-"`
	// Preset, if set, names the simulation that makes the data and the spec, with Values for its parameters.
	// Method picks one of its specs, by default the first. Of Spec, only Intervals then counts.
	Preset string             `json:"-"`
	Method string             `json:"-"`
	Values map[string]float64 `json:"-"`
}

// File is an input of an example. Once the browser holds its Data, it has an ID and a Size.
type File struct {
	Role string `json:"role"`
	Name string `json:"name"`
	Data []byte `json:"data,omitempty"`
	ID   int    `json:"id,omitempty"`
	Size int64  `json:"size,omitempty"`
}

// Try is a change to an example that teaches something.
type Try struct {
	// Text says what to do, and Meaning what the result then shows.
	Text    string `json:"text"`
	Meaning string `json:"meaning,omitempty"`
	// Change is a JSON object, whose keys replace those of the example's spec.
	Change json.RawMessage `json:"change"`
}

// SpecIn gives the spec of a simulated example, among those of its simulation.
func (e Example) SpecIn(sim *simulate.Simulation) spec.Spec {
	method := slices.IndexFunc(sim.Methods, func(m simulate.Method) bool { return m.Name == e.Method })
	s := sim.Methods[max(method, 0)].Spec
	s.Intervals = cmp.Or(e.Spec.Intervals, s.Intervals)
	return s
}

// Specs gives the example's own spec, and then that of each thing to try.
func (e Example) Specs() ([]spec.Spec, error) {
	own := e.Spec
	if e.Preset != "" {
		sim, err := simulate.New(e.Preset, e.Values)
		if err != nil {
			return nil, err
		}
		own = e.SpecIn(sim)
	}
	specs := []spec.Spec{own}
	for _, try := range e.Try {
		changed, err := try.apply(own)
		if err != nil {
			return nil, err
		}
		specs = append(specs, changed)
	}
	return specs, nil
}

func (t Try) apply(s spec.Spec) (spec.Spec, error) {
	var keys map[string]json.RawMessage
	text, _ := json.Marshal(s) // a spec that was read or made by a preset is finite
	_ = json.Unmarshal(text, &keys)
	err := json.Unmarshal(t.Change, &keys)
	if err != nil || keys == nil || t.Text == "" {
		return s, refuse.Field("bad-value", "try", `each thing to try needs a "text", and a "change" such as {"frailty": "stable"}.`)
	}
	maps.DeleteFunc(keys, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
	text, _ = json.Marshal(keys)
	return estimators.ParseSpec(text)
}
