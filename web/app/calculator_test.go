package app

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestTheCalculatorAsksForOneAgeAndForAnEventByAnAge(t *testing.T) {
	c := calculator{people: []typed{{"age": "50", "until": "80"}, {"event": eventBy, "age": "60"}, {"event": "false", "age": "70"}}}
	want := spec.Question{Age: 50, Ages: []float64{80}, Relatives: []spec.Relative{{Age: 60, Event: true, By: true}, {Age: 70}}}
	got, err := c.question()
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%v\n%s", err, diff)
	}

	b := open(t, "example=kidney")
	b.do(Event{Action: "tab", Key: calculatorTab}, Event{Action: "ask", Key: "0", Name: "until", Value: "123"})
	b.expect("between 0 and 123")
}
