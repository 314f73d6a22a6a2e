package pairs_test

import (
	"fmt"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

func TestFreeMarginNeedsTruncationUnderEveryBaseline(t *testing.T) {
	data := "pair,entry,exit,dead,onset\n"
	for i := range 40 {
		data += fmt.Sprintf("%d,50,%d,1,%s\n", i/2, 70+i*7%23, []string{"", fmt.Sprint(55 + i%11), ""}[i%3])
	}
	for _, baseline := range []string{"gompertz", "weibull", "spline"} {
		t.Run(baseline, func(t *testing.T) {
			_, err := fittest.Try(t, `{"model": "multistate", "truncation": "none", "intervals": "wald",
				"columns": {"cluster": "pair", "entry": "entry", "time": "exit", "event": "dead", "onset": "onset"},
				"death": {"margin": "free", "baseline": "`+baseline+`"}}`, data)
			fittest.Refused(t, err, "leaves undefined", `"death.margin"`)
		})
	}
}
