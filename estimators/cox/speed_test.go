package cox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

func benchmark(b *testing.B, spec, data string) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		if r, err := fittest.Try(b, spec, data); err != nil || !r.Converged {
			b.Fatal("no fit:", err)
		}
	}
}

// infants makes a cohort with nine covariates, few events and heavy ties.
func infants(rows int) (spec, data string) {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	text.WriteString("days,dead,a,b,c,d,e,f,g,h,i\n")
	for range rows {
		a, b, bits := random.NormFloat64(), random.NormFloat64(), random.Uint32()
		days := math.Ceil(random.ExpFloat64() * 1e5 / math.Exp(0.6*a+0.5*float64(bits&1)))
		fmt.Fprintf(&text, "%v,%v,%.1f,%.1f", min(days, 358), days <= 358, a, b)
		for bit := range 7 {
			text.WriteString([]string{",0", ",1"}[bits>>bit&1])
		}
		text.WriteByte('\n')
	}
	return `{"model": "cox", "columns": {"time": "days", "event": "dead"}, "covariates": ` +
		`["a", "b", "c", "d", "e", "f", "g", "h", "i"]}`, text.String()
}

func BenchmarkPlain(b *testing.B) {
	spec, data := infants(1_800_000)
	benchmark(b, spec, data)
}

func BenchmarkKinship(b *testing.B) {
	for _, size := range []struct {
		name, intervals                string
		families, couples, generations int
		outside                        float64
	}{
		{"10000 in families of 500", "wald", 20, 20, 5, 0.8},
		{"10000 with profile intervals", "profile", 20, 20, 5, 0.8},
		{"100000 in families of 500", "wald", 200, 20, 5, 0.8},
		{"1000000 in families of 500", "wald", 2000, 20, 5, 0.8},
		{"100000 connected and open", "wald", 1, 2500, 8, 0.8},
		{"100000 connected and closed", "wald", 1, 2950, 8, 0},
	} {
		for _, integration := range []string{"laplace", "ep"} {
			b.Run(size.name+"/"+integration, func(b *testing.B) {
				people := genealogy(rand.New(rand.NewPCG(1, 1)), size.families, size.couples, size.generations, size.outside)
				count := float64(len(people))
				benchmark(b, `{"model": "cox", "columns": {"time": "exit", "event": "event",
					"id": "id", "father": "father", "mother": "mother"}, "covariates": ["x", "z"], "kinship": true,
					"intervals": "`+size.intervals+`", "integration": "`+integration+`"}`, csv(people))
				b.ReportMetric(count, "people")
			})
		}
	}
}
