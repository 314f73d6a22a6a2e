package plot

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestAGroupsReferenceIsAThinCopyOfItsLine(t *testing.T) {
	p := pens([]result.Series{
		{Name: "MZ, fitted"}, {Name: "MZ, observed", Reference: true, Checks: true},
		{Name: "DZ, fitted"}, {Name: "DZ, observed", Reference: true, Checks: true},
		{Name: "Cohort, robust"}, {Name: "Cohort, expected", Reference: true},
	})
	if p[1].colour != p[0].colour || p[3].colour != p[2].colour || p[1].colour == p[3].colour || p[1].width == p[0].width {
		t.Errorf("the groups' pens are %v", p[:4])
	}
	if p[5].colour != mutedColour {
		t.Errorf("a reference of no group has the pen %v", p[5])
	}
}
