package lifetable

import "testing"

func TestAWarningIsGivenOnce(t *testing.T) {
	var f file
	f.warn("code", "One.")
	f.warn("code", "Two.")
	f.warn("code", "One.")
	if len(f.warnings) != 2 {
		t.Errorf("got %v", f.warnings)
	}
}
