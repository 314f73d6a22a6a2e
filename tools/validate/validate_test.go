package main

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/internal/study"
)

func measure(t *testing.T, plan study.Plan) []study.Performance {
	t.Helper()
	s, err := study.New(plan)
	if err != nil {
		t.Fatal(err)
	}
	for i := range s.Simulation.Methods {
		if spec := &s.Simulation.Methods[i].Spec; spec.Margin == "kaplan-meier" {
			spec.Replicates = new(20)
		}
	}
	records, err := s.RunBatch(t.Context(), study.Batch{})
	if err != nil {
		t.Fatal(err)
	}
	return s.Performances(records)
}

// Every method of every preset must fit, and where its model holds, land near the truth.
func TestEveryPresetFits(t *testing.T) {
	for _, preset := range simulate.Presets() {
		changed := map[string]values{"moger-cohort": {"infants": 10000, "individual.variance": 20, "baseline.rate": 0.005}}[preset.Name]
		for _, p := range measure(t, study.Plan{Preset: preset.Name, Values: changed, Seed: 1, Replicates: 1}) {
			if p.Fits != 1 {
				t.Errorf("%s with %s: %v", preset.Name, p.Name, p.Failures)
			}
			for _, b := range p.Parameters {
				if len(b.Estimates) == 0 {
					t.Errorf("%s with %s gave no %s", preset.Name, p.Name, b.Name)
				} else if far := math.Abs(b.Mean.Value-b.Truth) > 5*b.SE.Value; far && b.Coverage.Value == 0 && !p.Misspecified {
					t.Errorf("%s with %s: %s is %v with error %v, and the truth %v",
						preset.Name, p.Name, b.Name, b.Mean.Value, b.SE.Value, b.Truth)
				}
			}
		}
	}
}

// The quick part of make validate: one small study of each model, with delayed entry where it has any.
func TestQuickStudies(t *testing.T) {
	if testing.Short() {
		t.Skip("this takes some seconds")
	}
	for _, quick := range []trial{
		newTrial("relative", "relative-gamma", "gamma", 40, nil),
		newTrial("shared", "shared-stable", "weibull", 60, values{"families": 150}),
		newTrial("hierarchical", "hierarchical-siblings", "", 25, nil),
		newTrial("twins", "twin-registry", "genetic", 25, values{"pairs": 1200}),
		newTrial("multistate", "ageing-twins", "onset", 12, nil),
		newTrial("cox", "pedigree", "cox", 60, values{"families": 30, "family.variance": 0, "kinship.variance": 0, "entry.to": 40}),
	} {
		p := measure(t, quick.plan)[0]
		if len(p.Failures) > 0 {
			t.Errorf("%s: %v", quick.name, p.Failures)
		}
		covered, intervals := 0.0, 0.0
		for _, b := range covering(p) {
			covered, intervals = covered+b.Coverage.Value*float64(b.Intervals), intervals+float64(b.Intervals)
			if !(math.Abs(b.Median-b.Truth) < 5*b.Mean.Error) {
				t.Errorf("%s: the median of %s is %v, and the truth %v", quick.name, b.Name, b.Median, b.Truth)
			}
		}
		if share := covered / intervals; !(share >= 0.89 && share < 1) {
			t.Errorf("%s: %.1f%% of the intervals hold the truth", quick.name, 100*share)
		}
	}
}

func TestAgreementWithR(t *testing.T) {
	if testing.Short() || !hasR(t.Context()) {
		t.Skip("this takes some seconds, and needs R with survival and mets")
	}
	list, _, err := agreements(t.Context(), "../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range list {
		// twostageMLE estimates the margin in another way.
		if tolerance := max(1e-5, values{"gamma": 1e-4, "twostage": 0.03}[a.name]); !(a.difference() < tolerance) {
			t.Errorf("%s, %s: R gives %v, and we give %v", a.label, a.figure, a.theirs, a.ours)
		}
	}
}

func TestTablesReplaceOnlyWhatIsBetweenTheirMarkers(t *testing.T) {
	page, err := os.ReadFile("../../docs/validation.md")
	if err != nil {
		t.Fatal(err)
	}
	filled, err := fill(string(page), map[string]string{"song": "new\n"})
	if err != nil || !strings.Contains(filled, "song -->\nnew\n<!-- end: song") ||
		strings.Count(filled, "\n#") != strings.Count(string(page), "\n#") {
		t.Errorf("%v\n%s", err, filled)
	}
	if _, err := fill(string(page), map[string]string{"unknown": ""}); err == nil {
		t.Error("a table with no markers is lost in silence")
	}
}

func TestTrialsAreSoundPlans(t *testing.T) {
	seen := map[string]bool{}
	for _, trial := range trials() {
		if _, err := study.New(trial.plan); err != nil || seen[trial.name] {
			t.Errorf("%s is repeated, or %v", trial.name, err)
		}
		seen[trial.name] = true
	}
}

func TestTheQuickFormCanFail(t *testing.T) {
	judged := func(failures int, coverages ...float64) error {
		p := study.Performance{Failures: make([]study.Failure, failures)}
		for _, coverage := range coverages {
			p.Parameters = append(p.Parameters, study.Behaviour{Intervals: 40, Coverage: study.Measure{Value: coverage}})
		}
		_, err := judgeTogether(outcomes{{newTrial("trial", "", "", 40, nil), []study.Performance{p}}})
		return err
	}
	if err := judged(0, 0.9, 0.95, 1); err != nil {
		t.Error(err)
	}
	oneLow := append(slices.Repeat([]float64{0.95}, 20), 0.6)
	if judged(1, 0.95) == nil || judged(0, 0.9, 0.9) == nil || judged(0, 1, 1) == nil || judged(0, oneLow...) == nil {
		t.Error("failed fits, a low or a high coverage, or one very low, passed")
	}
}
