//go:build site

package browsertest

import "testing"

// Only the engine of "make build" is compressed as hard as the one that users get.
func TestTheFirstLoadIsWithinItsBudget(t *testing.T) {
	page, b := servePage(t), openChromium(t)
	b.open(page.URL + "#example=psych")
	b.expect("#result", psychSMR)
	page.mu.Lock()
	defer page.mu.Unlock()
	if page.sent > 2_500_000 {
		t.Errorf("the first load is %d bytes, and the budget is 2,500,000", page.sent)
	}
}
