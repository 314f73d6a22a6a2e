package app

import (
	"os"
	"strings"
	"testing"
)

// The files in testdata/stored/526f6ab are as that release wrote them, and must never be written again.
func TestFitsThatAReleaseSavedOpenAndPredict(t *testing.T) {
	b := open(t, "")
	b.do(b.testdata("stored/526f6ab/kidney.fits.json"))
	for key, table := range map[string]string{"fit-1": "The frailty models side by side", "fit-2": "Frailties and baselines ranked by AIC"} {
		b.do(Event{Action: "recall", Key: key})
		b.expect(table)
		b.do(Event{Action: "tab", Key: calculatorTab})
		b.expect(`id="answer"`)
	}
}

func TestLinksThatAReleaseWroteStillFit(t *testing.T) {
	text, err := os.ReadFile("../../testdata/stored/526f6ab/links.txt")
	if err != nil {
		t.Fatal(err)
	}
	links := strings.Fields(string(text))
	open(t, links[0]).expect("The frailty models side by side")
	open(t, links[1]).expect("Kidney infections", "Of the 28 forms compared")
}
