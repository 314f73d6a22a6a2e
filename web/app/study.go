package app

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/study"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/ui"
)

const (
	studyID       = "study"
	maxReplicates = 10_000
	maxWorkers    = 16
	// maxPoolRows bounds the rows that a study's workers hold at once.
	maxPoolRows = 2_000_000
)

// studyRun is a study's settings, and the run that they last started.
type studyRun struct {
	replicates string
	// skipped marks the methods that are left out, by preset and name.
	skipped map[string]bool
	problem string

	plan    *study.Study
	records []study.Record
	// started counts the replicates that were handed out, and workers those who take them.
	started, workers int
	// summary is of the first summarised records, and drawn is its HTML.
	summary    *result.Result
	summarised int
	drawn      string
	// draws counts the summaries, to stamp each.
	draws int
}

// reset forgets the run, and keeps the settings.
func (s *studyRun) reset() {
	*s = studyRun{replicates: s.replicates, skipped: s.skipped, draws: s.draws}
}

// onStudySetting sets the number of replicates, or with a key, whether that method is fitted.
func (a *App) onStudySetting(e Event) {
	a.study.problem = ""
	if e.Key == "" {
		a.study.replicates = strings.TrimSpace(e.Value)
	} else {
		a.study.skipped = with(a.study.skipped, e.Key, e.Value != "true")
	}
}

func methodKey(preset string, m simulate.Method) string { return preset + "/" + m.Name }

func (a *App) planStudy() (*study.Study, error) {
	sim, l, err := a.simulator.simulation()
	if err != nil {
		return nil, err
	}
	plan := study.Plan{Preset: l.Preset, Values: l.Values, Seed: l.Seed}
	plan.Replicates, err = strconv.Atoi(a.study.replicates)
	if err != nil || plan.Replicates < 1 || plan.Replicates > maxReplicates {
		return nil, refuse.Field("bad-value", "replicates", `the page runs from 1 to %s replicates. `+
			`"kinfrail study" on the command line runs more.`, say.Whole(maxReplicates))
	}
	for _, m := range sim.Methods {
		if !a.study.skipped[methodKey(l.Preset, m)] {
			plan.Methods = append(plan.Methods, m.Name)
		}
	}
	if plan.Methods == nil {
		return nil, refuse.Field("bad-value", "methods", "choose at least one method.")
	}
	return study.New(plan)
}

func (a *App) onStudy(Event) {
	plan, err := a.planStudy()
	if err != nil {
		a.study.problem = err.Error()
		return
	}
	a.stopStudy()
	s := &a.study
	s.reset()
	s.plan = plan
	s.workers = max(1, min(a.env.Cores, maxWorkers, plan.Plan.Replicates, maxPoolRows/(plan.Simulation.Rows+1)))
	for worker := range s.workers {
		a.replicate(mainWorker + 1 + worker)
	}
	a.reveal = "stop-study"
}

func (a *App) onStopStudy(Event) {
	a.stopStudy()
	a.reveal = "run-study"
}

// replicate hands a worker the next replicate. Each has its own random stream, so their order does not matter.
func (a *App) replicate(worker int) {
	s := &a.study
	s.started++
	request := engine.Request{Op: engine.Replicate, Plan: s.plan.Plan, Replicate: s.started}
	a.askWorker(worker, "", request, func(r engine.Reply, _ engine.File) {
		if r.Refusal != nil {
			s.problem = r.Refusal.Message
			a.stopStudy()
			return
		}
		s.records = append(s.records, *r.Record)
		if s.started < s.plan.Plan.Replicates {
			a.replicate(worker)
		}
		switch {
		case !a.jobs.running(engine.Replicate):
			a.stopStudy()
		case len(s.records) > s.summarised+s.summarised/10: // so that drawing takes time linear in the replicates
			s.summarise()
		}
	})
}

// stopStudy ends the pool, which frees its memory, and shows what has arrived.
func (a *App) stopStudy() {
	s := &a.study
	for worker := range s.workers {
		a.jobs.take(mainWorker + 1 + worker)
		a.host.Stop(mainWorker + 1 + worker)
	}
	s.workers = 0
	if len(s.records) > s.summarised {
		s.summarise()
	}
}

func (s *studyRun) summarise() {
	s.summary, s.summarised = s.plan.Summarise(s.records), len(s.records)
	s.drawn = html(report.View(s.summary, studyID))
	s.draws++
}

// keepStudy makes a file of the summary, for an export.
func (a *App) keepStudy() engine.File {
	data, _ := json.Marshal(a.study.summary) // a result holds only finite numbers
	return engine.File{ID: a.host.Keep(data), Size: int64(len(data))}
}

func (a *App) studyView(methods []simulate.Method) g.Node {
	s := &a.study
	count := ui.Field{ID: "replicates", Label: "Replicates", Help: "With 1,000, a coverage of 95% is known to about 1.4 points either way."}
	var progress g.Node
	if s.workers > 0 {
		done, total := len(s.records), s.plan.Plan.Replicates
		progress = h.Div(h.Class("progress"),
			h.P(h.Span(g.Text("Running on "+words.Plural(s.workers, "worker", "workers"))),
				h.Span(h.Class("steps"), g.Text(words.Count(done)+" of "+words.Count(total)))),
			bar("Replicates", done, total), ui.Button("", "Stop", h.ID("stop-study"), ui.On("stop-study")))
	}
	return g.Group{
		h.H2(g.Text("Repeat it as a study")),
		help("Simulates and fits many times, and reports each method's bias, spread, coverage and power."),
		ui.Field{ID: "methods", Label: "Methods"}.Group(g.Map(methods, func(m simulate.Method) g.Node {
			key := methodKey(a.simulator.preset.Name, m)
			return ui.Check(m.Label, !s.skipped[key], ui.On("study-setting", key))
		})),
		count.Around(h.Div(h.Class("row"), ui.Input(s.replicates, "", count.Attributes(), ui.On("study-setting")),
			ui.Button("", "Run the study", h.ID("run-study"), ui.On("study")))),
		h.Div(h.ID("study-state"), ui.Problem(s.problem), progress),
		s.summaryView(),
	}
}

func (s *studyRun) summaryView() g.Node {
	if s.summary == nil {
		return nil
	}
	return g.Group{
		h.Div(h.ID(studyID), h.Data("stamp", strconv.Itoa(s.draws)), g.Raw(s.drawn)),
		help("The same study on the command line:"), h.Pre(h.ID("study-command"), h.Class("report-command"), g.Text(s.command())),
	}
}

func (s *studyRun) command() string {
	p := s.plan.Plan
	command := fmt.Sprintf("kinfrail study --preset %s --replicates %d --seed %d --methods %s",
		p.Preset, p.Replicates, p.Seed, strings.Join(p.Methods, ","))
	defaults := map[string]float64{}
	for _, parameter := range findPreset(p.Preset).Parameters {
		defaults[parameter.Name] = parameter.Default
	}
	for _, name := range slices.Sorted(maps.Keys(p.Values)) {
		if p.Values[name] != defaults[name] {
			command += " --set " + name + "=" + words.Exact(p.Values[name])
		}
	}
	return command
}
