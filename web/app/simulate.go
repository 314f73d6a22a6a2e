package app

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/link"
)

const (
	// maxLinkedRows is the largest simulation that a link starts with no click.
	maxLinkedRows = 200_000
	// maxSimulatedRows is the largest that a tab makes at all.
	maxSimulatedRows = 5_000_000
	seedKey          = "seed"
)

// simulator is the form of a simulation.
type simulator struct {
	preset simulate.Preset
	// typed has the text of each parameter, and of the seed.
	typed map[string]string
	// held is a link that was too large to start. Its spec is used until the form changes.
	held link.Link
}

func findPreset(name string) simulate.Preset {
	all := simulate.Presets()
	return all[max(0, slices.IndexFunc(all, func(p simulate.Preset) bool { return p.Name == name }))]
}

// simulation reads the form, and gives the link to its data too.
func (s simulator) simulation() (*simulate.Simulation, link.Link, error) {
	values := map[string]float64{}
	for _, p := range s.preset.Parameters {
		x, err := strconv.ParseFloat(s.typed[p.Name], 64)
		if err != nil || math.IsNaN(x) {
			return nil, link.Link{}, refuse.Field("bad-value", p.Name,
				"this takes a number, with a decimal point if any, not %.40q.", say.Setting(s.typed[p.Name]))
		}
		values[p.Name] = x
	}
	seed, err := strconv.ParseUint(s.typed[seedKey], 10, 64)
	if err != nil {
		return nil, link.Link{}, refuse.Field("bad-value", seedKey, "the seed is a whole number from 0, not %.40q.",
			say.Setting(s.typed[seedKey]))
	}
	sim, err := simulate.New(s.preset.Name, values)
	if err == nil && sim.Rows > maxSimulatedRows {
		err = refuse.Field("too-large", s.preset.Parameters[0].Name,
			`this gives about %s rows, and a tab makes %s at most. "kinfrail simulate" on the command line makes more.`,
			say.Whole(sim.Rows), say.Whole(maxSimulatedRows))
	}
	return sim, link.Link{Preset: s.preset.Name, Seed: seed, Values: values}, err
}

func (a *App) openSimulator(name string, l link.Link) error {
	sim, err := simulate.New(name, l.Values)
	if err != nil {
		return err
	}
	a.screen = simulateScreen
	if l.Simulate != "" && name == a.simulator.preset.Name && l.Values == nil && l.Seed == 1 {
		return nil // back to the form as it was left
	}
	if name != a.simulator.preset.Name { // a study of another design would stand under this one's title
		a.stopStudy()
		a.study.reset()
	}
	a.simulator = simulator{preset: findPreset(name), typed: map[string]string{seedKey: strconv.FormatUint(l.Seed, 10)}, held: l}
	for name, x := range sim.Values {
		a.simulator.typed[name] = words.Exact(x)
	}
	return nil
}

func (a *App) onPreset(e Event) { a.host.Go("simulate=" + e.Value) }

func (a *App) onParameter(e Event) {
	a.simulator.typed = with(a.simulator.typed, e.Key, strings.TrimSpace(e.Value))
	a.simulator.held = link.Link{}
	if _, l, err := a.simulator.simulation(); err == nil {
		a.keepAddress(link.Link{Simulate: l.Preset, Seed: l.Seed, Values: l.Values})
	}
}

// openPreset follows a link to simulated data.
func (a *App) openPreset(l link.Link) error {
	sim, err := simulate.New(l.Preset, l.Values)
	if err != nil {
		return err
	}
	if sim.Rows > maxLinkedRows {
		a.notice = "This link asks for about " + words.Count(sim.Rows) + " rows, which may take long, " +
			"so it has not been started. You can start it here, or make it smaller."
		return a.openSimulator(l.Preset, l)
	}
	return a.simulate(sim, l, presetOrigin(l))
}

func presetOrigin(l link.Link) origin {
	p := findPreset(l.Preset)
	return origin{title: p.Title, about: p.Description}
}

// onSimulate draws the form's data, and fits them or, with the key "download", saves them.
func (a *App) onSimulate(e Event) {
	sim, l, err := a.simulator.simulation()
	switch {
	case err != nil:
		a.reveal = a.simulator.placeOf(err)
	case e.Key == "download":
		a.draw(l, func(data engine.File) {
			a.host.Save(data.ID, data.Name, "text/csv")
			a.host.Forget(data.ID)
		})
	default:
		l.Spec, l.Hashes = a.simulator.held.Spec, a.simulator.held.Hashes
		if err := a.simulate(sim, l, presetOrigin(l)); err != nil {
			a.problem = err.Error()
			return
		}
		a.work.setSubject(l)
		a.goStep(formStep)
		a.reveal = "main"
	}
}

// simulate starts an analysis of simulated data. Its link names every value, so it depends on no default.
func (a *App) simulate(sim *simulate.Simulation, l link.Link, from origin) error {
	s := *cmp.Or(l.Spec, &sim.Methods[0].Spec)
	s.Simulated = true
	from.link, from.methods = link.Link{Preset: l.Preset, Seed: l.Seed, Values: maps.Clone(sim.Values)}, sim.Methods
	if err := a.begin(l, s, from); err != nil {
		return err
	}
	a.draw(from.link, func(data engine.File) {
		a.work.files[input.Data] = data
		a.runLinked(l, s)
	})
	return nil
}

// draw has the worker write a simulation's data into a file.
func (a *App) draw(l link.Link, done func(data engine.File)) {
	request := engine.Request{Op: engine.Simulate, Preset: l.Preset, Values: l.Values, Seed: l.Seed}
	a.ask("Simulating", request, func(r engine.Reply, data engine.File) {
		if r.Refusal != nil {
			a.problem = r.Refusal.Message
			return
		}
		data.Name = "simulated-" + l.Preset + ".csv"
		done(data)
	})
}

// truthOf gives the values that drew the data, if the spec is one of the simulation's own. In another, a name may mean something else.
func (o origin) truthOf(s spec.Spec) map[string]float64 {
	for _, m := range o.methods {
		s.Compare = m.Spec.Compare // a comparison changes no estimate
		if fingerprint(m.Spec) == fingerprint(s) {
			return m.Truth
		}
	}
	return nil
}
