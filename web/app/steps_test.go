package app

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/simulate"
)

func TestFourStepsLeadFromAFileToItsResult(t *testing.T) {
	b := open(t, analysisAddress)
	b.expect(`id="at-file"`, "Choose a file", `id="step-rows" data-action="step" data-key="rows" disabled`)
	b.do(b.testdata("siblings-gamma.csv"))
	b.expect(`id="at-rows"`, "264 rows", "Kaplan-Meier", "plot-line", `!id="fit"`)
	b.do(stepEvent(questionStep))
	b.expect("Are those in one family or cluster alike?", `!id="fit"`, `!checked data-action="goal"`)
	b.do(goalEvent("population"), tick("smoker"))
	b.expect("Fit runs “Relative mortality”, with smoker (a number).", "plot-line")
	b.expectSpec(`"sex":"sex"`)
	b.do(fitEvent)
	b.expect(`id="at-result"`, "Fit 1, of siblings-gamma.csv")
}

func TestEveryModelAnswersAQuestion(t *testing.T) {
	for _, d := range open(t, "").app.models {
		if !slices.ContainsFunc(goals, func(o goal) bool { return o.model == d.Name }) {
			t.Errorf("no question leads to %s", d.Name)
		}
	}
}

func TestEachQuestionPicksItsModelAndKeepsWhatARowIs(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("prostate-twins.csv"), stepEvent(questionStep))
	for _, o := range append(slices.Clone(goals), goals[0]) {
		b.do(goalEvent(o.name))
		b.expect(`id="goal-` + o.name + `" value="` + o.name + `" autocomplete="off" checked`)
		b.expectSpec(`"model":"` + o.model + `"`)
		if want, ok := map[string]string{
			"illness": `"onset":"onset"`, "twins": `"zygosity":"zygosity"`, "levels": `"cluster":"pair"}]`, "pedigree": `"kinship":true`,
		}[o.name]; ok {
			b.expectSpec(want)
		}
	}
	b.expectSpec(`"cluster":"pair","entry":"entry","event":"dead","time":"age"`, `!"onset"`, `!"kinship"`)
}

func TestRepeatedEventsAreReadBackAndHaveAQuestionOfTheirOwn(t *testing.T) {
	text := "id,start,stop,event\n"
	for i := range 30 {
		text += fmt.Sprintf("%d,0,%d,1\n%[1]d,%[2]d,%d,%d\n", i, i+1, 2*i+3, i%2)
	}
	b := open(t, "")
	b.do(b.file("spells.csv", text))
	b.expect("30 people on 60 rows", "some of them repeated", "plot-line")
	b.do(stepEvent(questionStep))
	if question, fold := strings.Index(b.html, "goal-recurrence"), strings.Index(b.html, "other-goals"); question > fold {
		t.Error("the question is folded away")
	}
}

func TestARefusalLeadsToTheStepThatHasItsControl(t *testing.T) {
	b := open(t, "")
	b.do(b.file("fates.csv", "time,dead\n1,1\n2,1\n3,0\n"), stepEvent(questionStep), goalEvent("clusters"), fitEvent)
	b.expect(`id="f-columns-cluster" aria-describedby="f-columns-cluster-notes" aria-invalid`, "!Go to that setting")
	b.do(goalEvent("risk"), edit("columns.time", ""), fitEvent)
	b.expect(`data-action="mend" data-key="columns.time"`)
	b.do(Event{Action: "mend", Key: "columns.time"})
	b.expect(`id="at-rows"`, `id="f-columns-time" aria-describedby="f-columns-time-notes" aria-invalid`)
}

func TestAWarningOfOtherCausesLeadsToTheCoding(t *testing.T) {
	b := open(t, "")
	b.do(b.file("fates.csv", threeFates()), means("2", "event_values"))
	b.answer("All of them")
	b.do(stepEvent(questionStep), goalEvent("risk"), fitEvent)
	b.expect("Say what each value means")
	b.do(Event{Action: "remedy", Key: "fit-1", Name: competingCauses})
	b.expect(`id="at-rows"`, `aria-label="1: Another cause"`)
	b.do(means("1", "competing_values"), fitEvent)
	b.expect("Fit 2,", "!Say what each value means")
}

func TestAFrailtyForEachPersonLeavesTheFamilyAsTheClusterOfOtherQuestions(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("switchers.csv"), stepEvent(questionStep), goalEvent(recurrenceGoal))
	b.expectSpec(`"cluster":"id"`)
	b.do(goalEvent("clusters"))
	b.expectSpec(`"cluster":"family"`)
}

func TestALifeTableIsNotComparedInSilenceWithTimesThatAreNoAges(t *testing.T) {
	b := open(t, "")
	b.do(b.file("months.csv", "time,dead,sex\n1,1,M\n20,1,F\n30,0,M\n"), stepEvent(questionStep), goalEvent("population"))
	b.expect("do not look like ages", "United States")
	b.do(b.testdata("siblings-gamma.csv"), stepEvent(questionStep), goalEvent("population"))
	b.expect("!do not look like ages", "United States")
}

// bathtub has pairs whose hazard falls and then rises, as no Weibull's does: half die early, and half around 80.
func bathtub() string {
	random := rand.New(rand.NewPCG(1, 2))
	text := "family,time,dead\n"
	for i := range 400 {
		time := 80 + 5*random.NormFloat64()
		if random.IntN(2) == 0 {
			time = 0.01 + 3*random.ExpFloat64()
		}
		text += fmt.Sprintf("%d,%.3f,1\n", i/2, time)
	}
	return text
}

func TestAMisfitIsRefittedWithASplineFromItsOwnSettings(t *testing.T) {
	b := open(t, "")
	b.do(b.file("bathtub.csv", bathtub()), stepEvent(questionStep), goalEvent("clusters"), fitEvent)
	b.expect("Refit with a spline baseline")
	b.do(edit("frailty", "stable"), Event{Action: "remedy", Key: "fit-1", Name: baselineMisfit})
	b.expect("Fit 2,", "!Refit with a spline baseline")
	if s := b.app.work.shown.result.Spec; s.Baseline != "spline" || s.Frailty != "gamma" {
		t.Errorf("the refit has %+v", s)
	}
}

func TestEveryBaselineOfAModelIsMadeFreer(t *testing.T) {
	a := open(t, "").app
	for _, c := range []struct {
		spec string
		want map[string]string
	}{
		{`{"model":"multistate"}`, map[string]string{"illness.baseline": "spline", "death.baseline": "spline"}},
		{`{"model":"twins","baseline":"gompertz"}`, map[string]string{"baseline": "spline"}},
		{`{"model":"shared","baseline":"spline","spline_df":4}`, map[string]string{"spline_df": "6"}},
		{`{"model":"shared","baseline":"spline"}`, map[string]string{"spline_df": "6"}},
		{`{"model":"shared","baseline":"spline","spline_df":12}`, nil},
		{`{"model":"cox"}`, nil},
	} {
		s, err := estimators.ParseSpec([]byte(c.spec))
		d, _ := a.model(s.Model)
		if got, _ := freerBaseline(d, s); err != nil || !maps.Equal(got, c.want) {
			t.Errorf("%s gives %v, %v", c.spec, got, err)
		}
	}
}

func TestTwinsWithACompetingDeathLeadToConcordanceAndToOneMansRisk(t *testing.T) {
	sim, err := simulate.New("twin-disease", map[string]float64{"pairs": 600})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := sim.Write(t.Context(), &text, 1); err != nil {
		t.Fatal(err)
	}
	b := open(t, "")
	b.do(b.file("twins.csv", text.String()))
	b.answer("with 2 competing")
	b.expect("Cumulative incidence")
	b.do(stepEvent(questionStep), goalEvent(concordanceGoal), fitEvent)
	if _, found := b.app.work.shown.result.Find("casewise.MZ"); !found {
		t.Errorf("no concordance from %s", b.spec())
	}
	b.do(goalEvent("twins"), fitEvent, Event{Action: "tab", Key: calculatorTab})
	answer := b.app.work.shown.calculator.answer
	if !strings.Contains(strings.Join(answer.Summary, " "), "allows for the other causes") {
		t.Errorf("the risk is %q", answer.Summary)
	}
}

func TestProbandsVisitsAndASplineAreSetInTheStepsAndReadBack(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("siblings-gamma.csv"))
	b.expect(`id="f-columns-proband"`, `id="f-columns-last_well"`)
	b.do(edit("columns.proband", "smoker"), edit("columns.last_well", "entry"), stepEvent(questionStep), goalEvent("clusters"))
	b.do(edit("baseline", "spline"))
	b.expect("probands in &#34;smoker&#34;", "between &#34;entry&#34; and the exit", "all of a cluster")
	b.expect(`id="f-spline_df"`, `!id="left-out"`)
	b.do(goalEvent("risk"))
	b.expect("no place for &#34;Proband&#34; and &#34;Last seen well&#34;", "!probands in", "!all of a cluster")
	b.do(goalEvent("clusters"), stepEvent(formStep))
	b.expect(`id="f-small_sample"`)
}
