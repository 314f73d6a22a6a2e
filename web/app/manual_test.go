package app

import "testing"

func (b *tab) Manual(page string) string {
	return map[string]string{"cox": `<h1>Cox</h1><h2 id="manual-ep">By ep</h2>`}[page]
}

func TestTheManualOpensBesideTheWorkInHand(t *testing.T) {
	b := open(t, "example=psych")
	b.do(Event{Action: "address", Value: "manual=cox.ep"})
	b.expect("By ep", `!id="result"`)
	b.do(Event{Action: "address", Value: "manual=cox.gone"})
	b.expect("By ep")
	b.do(Event{Action: "address", Value: "manual=gone"})
	b.expect("The manual has no page")
	if len(b.app.work.fits) != 1 {
		t.Error("the fit was lost")
	}
}
