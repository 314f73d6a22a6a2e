package browsertest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// openCox opens a file, with the roles as they are guessed, and adds covariates to a Cox model.
func openCox(t *testing.T, path string, covariates ...string) chromiumTab {
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.openInForm(path)
	b.set("#f-model", "cox")
	for _, name := range covariates {
		b.set("#f-covariates-add", name)
	}
	return b
}

func TestASplineAndAnInteractionReachTheCalculatorAndALink(t *testing.T) {
	kidney := testdata(t, "kidney.csv")
	b := openCox(t, kidney, "age", "female", "disease")
	b.answer("Different people")
	b.set(`[data-name="type/age"]`, "spline")
	b.set(`[data-name="spline/age"]`, "3")
	b.set("#f-covariates-interact", `["age","female"]`)
	b.set("#f-covariates-interact", `["female","disease"]`)
	b.click(`[aria-label="Remove age × female"]`)
	b.click("#fit")
	shown := b.text("#result")
	b.expect("#result", "age follows a spline", "Each group's own ratio", "where disease = PKD")
	fit := b.result()
	sameFigures(t, fitOnCommandLine(t, kidney, "--model=cox", "--time=time", "--event=status",
		"--covariates=spline(age,3),female,disease,interaction(female,disease)"), fit)

	b.click("#tab-calculator")
	asked := b.value(`[...document.querySelectorAll('[data-action=ask][data-key="0"]')].map((e) => e.dataset.name)`)
	if asked != "age,until,=age,=female,=disease" {
		t.Errorf("the calculator asks for %s", asked)
	}
	person := map[string]spec.Value{"age": "30", "female": "1", "disease": "GN"}
	for name, value := range person {
		b.set(`[data-action=ask][data-key="0"][data-name="=`+name+`"]`, string(value))
	}
	want := must[*result.Result](t)(estimators.Predict(t.Context(), fit, spec.Question{Covariates: person}))
	b.expect("#answer", want.Summary[0])

	b.click("#tab-share")
	b.click("#make-link")
	b.open(b.text("#link"))
	b.upload("#pick", kidney)
	b.expect("#f-covariates", "female × disease", "Degrees of freedom")
	b.click("#fit")
	if got := b.text("#result"); got != shown {
		t.Errorf("the link shows:\n%s\nwant:\n%s", got, shown)
	}
}

// R: fit <- coxph(Surv(time, status) ~ age + female + disease, kidney), then summary(fit) and drop1(fit).
func TestThePageShowsTestsOfTermsAndConcordance(t *testing.T) {
	b := openCox(t, testdata(t, "kidney.csv"), "age", "female", "disease")
	b.answer("Different people")
	b.click("#fit")
	b.expect("#result", "oncordance", "0.697", "17.6", "10.5")
}

func TestASamplingWeightIsNeverGuessedAndWeightsTheFit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := "time,event,x,weight\n"
	for i := range 200 {
		text += fmt.Sprintf("%.3f,%d,%d,%d\n", 0.01+random.ExpFloat64()/float64(1+i%2), min(1, i%3), i%2, 1+i%5)
	}
	path := writeFile(t, "survey.csv", text)
	b := openCox(t, path, "x")
	if got := b.value(`$("#f-columns-weight").value`); got != "" {
		t.Errorf("the weight is guessed as %q", got)
	}
	b.set("#f-columns-weight", "weight")
	b.click("#fit")
	b.expect("#result", `weighted by "weight"`)
	fit := b.result()
	want := fitOnCommandLine(t, path, "--model=cox", "--time=time", "--event=event", "--covariates=x", "--weight=weight")
	sameFigures(t, want, fit)
	b.click("#tab-calculator")
	b.set(`[data-action=ask][data-key="0"][data-name="=x"]`, "1")
	question := spec.Question{Covariates: map[string]spec.Value{"x": "1"}}
	b.expect("#answer", must[*result.Result](t)(estimators.Predict(t.Context(), fit, question)).Summary[0])
}

// repeatedEvents writes (start, stop] rows for 60 pairs of siblings, who share a gamma frailty and are followed to time 2.
func repeatedEvents(t *testing.T) string {
	random := rand.New(rand.NewPCG(3, 4))
	var text strings.Builder
	text.WriteString("family,person,start,stop,event,treated\n")
	for family := range 60 {
		frailty := (random.ExpFloat64() + random.ExpFloat64()) / 2
		for treated := range 2 {
			for start, event := 0.0, 1; event == 1; {
				stop := start + 0.001 + random.ExpFloat64()*float64(1+treated)/frailty
				if stop > 1.999 {
					stop, event = 2, 0
				}
				fmt.Fprintf(&text, "%d,%d,%.4f,%.4f,%d,%d\n", family+1, 2*family+treated+1, start, stop, event, treated)
				start = stop
			}
		}
	}
	return writeFile(t, "episodes.csv", text.String())
}

func TestStartStopRowsAreJoinedByAGuessedIdOrRefusedBesideIt(t *testing.T) {
	named := repeatedEvents(t)
	want := fitOnCommandLine(t, named, "--model=shared", "--entry=start", "--time=stop", "--event=event",
		"--cluster=family", "--id=person", "--covariates=treated")
	b := openCox(t, named, "treated")
	b.set("#f-model", "shared")
	b.click("#fit")
	const state = `((e) => [e.value, e.checkVisibility(), e.ariaInvalid, e === document.activeElement])($("#f-columns-id"))`

	if got := b.value(state); got != "person,true,,false" {
		t.Errorf("the guessed id is %s", got)
	}
	b.expect("#f-columns-id-field", "guessed")
	b.expect("#result", "120 people")
	sameFigures(t, want, b.result())

	b.set("#f-columns-id", "")
	b.click("#fit")
	if got := b.value(state); got != ",true,true,true" {
		t.Errorf("the refused id is %s", got)
	}
	b.expect("#f-columns-id-field", "parts of one person's follow-up")
	b.set("#f-columns-id", "person")
	b.click("#fit")
	sameFigures(t, want, b.result())
}
