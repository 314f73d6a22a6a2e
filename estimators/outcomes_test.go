package estimators_test

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

func TestProbandsAndVisitsAreChecked(t *testing.T) {
	const rest = "1,0,5,1,,,2\n2,0,3,1,,,1\n2,0,6,0,,,3\n"
	for _, c := range []struct{ role, row, words string }{
		{"proband", "1,0,4,1,,0,1", "marks nobody"},
		{"proband", "3,0,4,1,,maybe,1", "yes or no"},
		{"proband", "1,0,4,1,,1,\n3,0,4,1,,1,1", "would pass for one found at random"},
		{"last_well", "1,0,4,1,5,,1", "after the event"},
		{"last_well", "1,0,4,0,3,,1", "make it the exit"},
		{"last_well", "1,2,4,1,1,,1", "before this row starts"},
		{"last_well", "1,0,4,1,-1,,1", "negative"},
	} {
		_, err := fittest.Try(t, `{"model": "shared", "covariates": ["x"], "columns": {"cluster": "family", "entry": "entry", `+
			`"time": "time", "event": "event", "`+c.role+`": "`+c.role+`"}}`, "family,entry,time,event,last_well,proband,x\n"+c.row+"\n"+rest)
		fittest.Refused(t, err, c.words)
	}
}
