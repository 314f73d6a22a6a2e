package browsertest

import (
	"strings"
	"testing"
)

func TestACohortIsDescribedWithItsNumbersAtRisk(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	b.openInForm(testdata(t, "diabetic.csv"))
	b.answer("id is a cluster")
	if b.value(`$("#f-model").value`) == "describe" {
		t.Error("a description was guessed in place of a model")
	}
	b.set("#f-model", "describe")
	b.set("#f-columns-group", "trt")
	b.set("#f-covariates-add", "age")
	b.set("#f-times", "12,36")
	b.click("#fit")

	b.expect("#result", "robust log-rank test", "The cohort", "Log-log survival", "Median survival, trt=0")

	// The eyes whose time is at least 0, 20, 40 and 60 months.
	const counts = "197 126 82 22 197 149 106 33"
	if got := b.value(`[...document.querySelectorAll(".plot-count")].map((e) => e.textContent).join(" ")`); got != counts {
		t.Errorf("at risk: %s, want %s", got, counts)
	}
	aligned := b.value(`((middle) => Math.abs(middle(document.querySelectorAll(".plot-count")[3]) -
		middle([...document.querySelectorAll(".plot-label")].find((e) => e.textContent == "60"))) < 1)
		((e) => e.getBoundingClientRect().x + e.getBoundingClientRect().width / 2)`)
	if aligned != "true" {
		t.Error("a number at risk is not beneath its time")
	}
	for button, part := range map[string]string{
		`[data-format=svg][data-name="curve:survival"]`: ">149</text>",
		`[data-format=csv][data-name="curve:survival"]`: "trt=1,20,,,,149",
	} {
		if !strings.Contains(string(b.downloaded(button)), part) {
			t.Errorf("%s lacks the number at risk %s", button, part)
		}
	}

	want := fitOnCommandLine(t, testdata(t, "diabetic.csv"), "--model=describe", "--time=time", "--event=status",
		"--group=trt", "--cluster=id", "--covariates=age", "--times=12,36")
	sameFigures(t, want, b.result())
	if !strings.Contains(string(b.downloaded("#export-html")), ">149</text>") {
		t.Error("the report lacks the numbers at risk")
	}
}
