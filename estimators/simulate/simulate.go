// Package simulate draws data sets from kinfrail's models.
//
// A preset, its values and a seed give the same bytes on every platform and in
// every release. The simulators draw frailties and then times, and use nothing
// from the likelihoods that they check.
package simulate

import (
	"cmp"
	"context"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Preset is a design of study that can be simulated.
type Preset struct {
	Name        string `json:"name"`
	Title       string `json:"title"`
	Description string `json:"description"`
	// Model is the model of its first method.
	Model string `json:"model"`
	// Parameters start with the one that sets the size.
	Parameters []Parameter `json:"parameters"`
}

// Parameter is a value of a preset that can be changed.
type Parameter struct {
	Name    string  `json:"name"`
	Label   string  `json:"label"`
	Help    string  `json:"help"`
	Default float64 `json:"default"`
	// Min and Max bound it, ends included.
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Integer bool    `json:"integer,omitempty"`
}

// Simulation is a preset with a value for each parameter.
type Simulation struct {
	// Values holds every parameter, the defaults too.
	Values map[string]float64
	// Rows is about how many rows Write gives.
	Rows int
	// Methods are ways to analyse the data. The first is the one that fits them.
	Methods []Method

	design   design
	clusters int
}

// Method is one way to analyse simulated data.
type Method struct {
	Name, Label string
	Spec        spec.Spec
	// Truth holds the values that drew the data, by their names in a result.
	Truth map[string]float64
	// Misspecified says that the method assumes something untrue of the data,
	// so that its intervals need not cover the truth.
	Misspecified bool
}

// values are a preset's parameters by name.
type values map[string]float64

// preset adds how a Preset is drawn.
type preset struct {
	Preset
	build func(v values) (design, error)
}

// design says how to draw a data set, one independent cluster after another.
type design struct {
	header string
	// members is the expected number of rows in a cluster. The preset's first parameter counts the clusters, or with exact the rows.
	members float64
	exact   bool
	methods []Method
	draw    func(r *draw.Stream, cluster int, out *sheet)
}

const (
	maxRows = 1e9
	// A cluster is drawn again until all of it lives to entry, up to this many times on average.
	maxTries = 100
)

func presets() []preset {
	return slices.Concat(songPresets(), yashinPresets(), []preset{mogerPreset()}, garibottiPresets(), []preset{giardPreset()},
		relativePresets(), sharedPresets(), hierarchicalPresets(), []preset{
			registryPreset(), twinProbandsPreset(), twinVisitsPreset(), twinSplinePreset(), tripletsPreset(),
			ageingPreset(), pedigreePreset(), diseasePreset(), competingPreset(), unlikePreset(),
			withSeveralProbands(sharedProbandsPreset()), withSeveralProbands(hierarchicalProbandsPreset()), severalTwinProbandsPreset(),
		})
}

// Presets lists the presets: those of the papers, then the general ones.
func Presets() []Preset {
	var list []Preset
	for _, p := range presets() {
		list = append(list, p.Preset)
	}
	return list
}

// New gives the simulation of a preset, with some of its parameters changed.
// It refuses an unknown name or an impossible value with a *result.Refusal.
func New(name string, changed map[string]float64) (*Simulation, error) {
	var names []string
	for _, p := range presets() {
		if p.Name == name {
			return p.simulation(changed)
		}
		names = append(names, p.Name)
	}
	return nil, refuse.Field("unknown-preset", "preset", "there is no preset %.80q. %s", say.Name(name), say.Suggest(say.Name, name, names))
}

func (p preset) simulation(changed map[string]float64) (*Simulation, error) {
	v, err := p.resolve(changed)
	if err != nil {
		return nil, err
	}
	d, err := p.build(v)
	if err != nil {
		return nil, err
	}
	size := p.Parameters[0].Name
	rows := v[size] * d.members
	if rows > maxRows {
		return nil, refuse.Field("too-large", size, "these values would give %s rows, and the most is %s. Lower %q.",
			say.Number(rows), say.Whole(maxRows), say.Name(size))
	}
	for i := range d.methods {
		s := &d.methods[i].Spec
		s.Kinfrail, s.Model, s.Simulated = spec.Version, cmp.Or(s.Model, p.Model), true
	}
	return &Simulation{Values: maps.Clone(v), Rows: int(math.Round(rows)), Methods: d.methods, design: d, clusters: int(v[size])}, nil
}

func (p preset) resolve(changed map[string]float64) (values, error) {
	v := values{}
	var names []string
	for _, q := range p.Parameters {
		x, given := changed[q.Name]
		switch {
		case !given:
			x = q.Default
		case !(x >= q.Min && x <= q.Max):
			return nil, refuse.Field("bad-value", q.Name, "%q must be from %s to %s, not %s.",
				say.Name(q.Name), say.Given(q.Min), say.Given(q.Max), say.Given(x))
		case q.Integer && x != math.Trunc(x):
			return nil, refuse.Field("bad-value", q.Name, "%q takes a whole number, not %s.", say.Name(q.Name), say.Given(x))
		}
		v[q.Name], names = x, append(names, q.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(changed)) {
		if _, known := v[name]; !known {
			return nil, refuse.Field("unknown-parameter", name, "the preset %q has no parameter %.80q. %s",
				say.Name(p.Name), say.Name(name), say.Suggest(say.Name, name, names))
		}
	}
	if v["entry.from"] > v["entry.to"] {
		return nil, refuse.Field("bad-value", "entry.to", `"entry.from" is %s, which is after "entry.to", %s. Change one of them.`,
			say.Given(v["entry.from"]), say.Given(v["entry.to"]))
	}
	return v, nil
}

// Write draws one data set and writes it as CSV. Each cluster has a random
// stream of its own, so a larger data set starts with the smaller one. Several
// goroutines may call it at once.
func (s *Simulation) Write(ctx context.Context, w io.Writer, seed uint64) error {
	d := s.design
	out := &sheet{text: []byte(d.header + "," + table.SimulatedColumn + "\n")}
	var stream draw.Stream
	for cluster, tries := 0, 0; cluster < s.clusters && (!d.exact || out.rows < s.Rows); cluster++ {
		stream = draw.New(seed, uint64(cluster))
		for before := *out; ; out.undo(before) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if tries++; tries > maxTries*(cluster+20) {
				return refuse.Field("nobody-enters", "entry.to", `fewer than 1 in %d families have every `+
					`member alive at entry. Lower "entry.to", the hazard or the families' size.`, maxTries)
			}
			d.draw(&stream, cluster, out)
			if out.refusal != nil {
				return out.refusal
			}
			if !out.lost {
				break
			}
		}
		if err := out.flush(w, 1<<16); err != nil {
			return err
		}
	}
	return out.flush(w, 1)
}
