package twins_test

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// BenchmarkFromBirth is the job of "make bench".
func BenchmarkFromBirth(b *testing.B) {
	data := simulated(b, "twin-registry", map[string]float64{"pairs": 5000, "entry.from": 0, "entry.to": 0, "follow_up": 95})
	b.ReportAllocs()
	for b.Loop() {
		if _, err := fittest.Try(b, specOf(plainColumns+`, "zygosity": "zygosity"`, `, "covariates": ["female"]`), data); err != nil {
			b.Fatal(err)
		}
	}
}
