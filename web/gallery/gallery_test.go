package gallery

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
)

// fits are an example's own, and then one for each thing to try.
type fits []*result.Result

// figure gives an estimate of fit i, or for a coefficient its ratio.
func (f fits) figure(i int, name string) result.Estimate {
	all := slices.Concat(f[i].Parameters, f[i].Derived)
	for _, c := range f[i].Coefficients {
		ratio := c.Exponentiated()
		ratio.Name = c.Name
		all = append(all, ratio)
	}
	at := slices.IndexFunc(all, func(e result.Estimate) bool { return e.Name == name })
	if at < 0 {
		panic("there is no estimate " + name)
	}
	return all[at]
}

func (f fits) at(i int, name string) float64 { return f.figure(i, name).Estimate.Value }

func (f fits) holds(i int, name string, value float64) bool {
	e := f.figure(i, name)
	return e.Lower.Value <= value && value <= e.Upper.Value
}

func (f fits) width(i int, name string) float64 {
	return f.figure(i, name).Upper.Value - f.figure(i, name).Lower.Value
}

func (f fits) thirdAICAboveOwn() float64 { return f[2].AIC.Value - f[0].AIC.Value }

func (f fits) rejects(i int, test string) bool {
	return slices.ContainsFunc(f[i].Tests, func(t result.Test) bool { return t.Name == test && t.P.Value < 0.05 })
}

// claims gives, for each lesson, the decimal figures that it quotes, in order, and what it says in words.
var claims = map[string]func(f fits) ([]float64, []bool){
	"psych": func(f fits) ([]float64, []bool) {
		return []float64{f.at(0, "smr"), f.at(1, "smr"), f.at(2, "sex=male")}, []bool{!f.holds(0, "smr", 1)}
	},
	"eyes": func(f fits) ([]float64, []bool) {
		return []float64{f.at(0, "trt"), f.at(1, "trt"), f.at(2, "trt"), f.at(2, "trt") * f.at(2, "trt:adult")},
			[]bool{f.width(1, "trt") > f.width(0, "trt"), !f.holds(2, "trt", 1), !f.holds(2, "trt:adult", 1)}
	},
	"kidney": func(f fits) ([]float64, []bool) {
		const v = "frailty.variance"
		return []float64{f.at(0, v), f.at(0, "female"), f.at(1, v), f.at(0, "female"), f.at(2, "female")},
			[]bool{!f.holds(0, v, 0), f.holds(1, v, 0)}
	},
	"repeated": func(f fits) ([]float64, []bool) {
		return []float64{f.at(0, "frailty.variance"), f.at(0, "treated"), f.at(1, "treated"), f.at(2, "treated")},
			[]bool{f.holds(0, "treated", 1), !f.holds(1, "treated", 1), f.holds(2, "treated", 1), f[0].Counts.People == 120}
	},
	"siblings": func(f fits) ([]float64, []bool) {
		return []float64{f.at(0, "kendall_tau"), f.at(0, "smr"), f.at(1, "smr")},
			[]bool{f.rejects(0, "no-frailty"), f.width(1, "smr") < f.width(0, "smr"), f.thirdAICAboveOwn() > 50}
	},
	"infants": func(f fits) ([]float64, []bool) {
		return []float64{f.at(0, "frailty_relative_risk"), f.at(1, "weight"), f.at(0, "weight")},
			[]bool{f.holds(0, "frailty_relative_risk", 1), f[1].Counts.Used < 6000, f.thirdAICAboveOwn() <= 0}
	},
	"concordance": func(f fits) ([]float64, []bool) {
		const mz = "casewise.MZ"
		return []float64{f.at(0, mz), f.at(0, "casewise.DZ"), f.at(0, "incidence"), f.at(0, mz), f.at(1, mz), f.at(2, "heritability")},
			[]bool{
				strings.Contains(f.figure(0, mz).Label, "85"),
				slices.ContainsFunc(f[2].Curves, func(c result.Curve) bool { return c.Name == "concordance" && len(c.Series) == 4 }),
			}
	},
	"twins": func(f fits) ([]float64, []bool) {
		const v = "frailty.variance"
		return []float64{f.at(0, "correlation"), f.at(0, v), f.at(1, v)},
			[]bool{f.width(0, "correlation") > 0.9, f.at(2, v) < 0.001, f.thirdAICAboveOwn() > 250}
	},
	"heritability": func(f fits) ([]float64, []bool) {
		const h = "heritability"
		return []float64{f.at(0, h), f.at(1, "correlation.MZ"), f.at(1, "correlation.DZ"), f.at(2, "share.C"), f.at(2, h)},
			[]bool{f.width(2, h) > 1.8*f.width(0, h), f.width(2, h) < 2.5*f.width(0, h)}
	},
	"prostate": func(f fits) ([]float64, []bool) {
		const rho = "correlation.person"
		return []float64{f.at(0, rho), f.at(1, "illness.heritability"), f.at(1, "death.heritability"), f.at(0, rho), f.at(2, rho)},
			[]bool{
				f.at(0, "correlation.illness.MZ") > f.at(0, "correlation.illness.DZ"),
				f.at(0, "correlation.death.MZ") > f.at(0, "correlation.death.DZ"),
				f.at(1, "common.E") > f.at(1, "common.A"), f.thirdAICAboveOwn() > 400,
			}
	},
	"kindreds": func(f fits) ([]float64, []bool) {
		const v = "kinship.variance"
		return []float64{f.at(0, v), f.at(0, "x"), f.at(1, "x"), f.at(2, "family.variance"), f.at(2, v)},
			[]bool{f.rejects(0, "no-frailty"), !f.rejects(0, "proportional-hazards"), f.rejects(1, "proportional-hazards")}
	},
}

func dataOf(t *testing.T, e Example) []byte {
	if e.Preset == "" {
		return e.Files[0].Data
	}
	var data bytes.Buffer
	sim, err := simulate.New(e.Preset, e.Values)
	if err == nil {
		err = sim.Write(t.Context(), &data, 1)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func fitAll(t *testing.T, e Example) (all fits) {
	specs, err := e.Specs()
	if err != nil {
		t.Fatal(err)
	}
	data := dataOf(t, e)
	for i, s := range specs {
		r, err := estimators.Fit(t.Context(), s, estimators.Inputs{Data: estimators.File{Name: "data.csv", Reader: bytes.NewReader(data)}})
		if err != nil || !r.Converged {
			t.Fatalf("fit %d failed: %v", i, err)
		}
		all = append(all, r)
	}
	return all
}

func TestEveryLessonIsTrueOfItsFits(t *testing.T) {
	for _, e := range Examples() {
		t.Run(e.Name, func(t *testing.T) {
			if !strings.HasSuffix(e.About, "?") || e.Meaning == "" || len(e.Try) != 2 {
				t.Fatal("an example has a question, a meaning and two things to try")
			}
			figures, statements := claims[e.Name](fitAll(t, e))
			lesson := e.Meaning + " " + e.Try[0].Meaning + " " + e.Try[1].Meaning
			quoted := regexp.MustCompile(`\d+\.(\d+)`).FindAllStringSubmatch(lesson, -1)
			if len(quoted) != len(figures) {
				t.Fatalf("the lesson quotes %q, and the fits give %v", quoted, figures)
			}
			for i, q := range quoted {
				if fmt.Sprintf("%.*f", len(q[1]), figures[i]) != q[0] {
					t.Errorf("the lesson quotes %s for %v", q[0], figures[i])
				}
			}
			if slices.Contains(statements, false) {
				t.Errorf("not all that the lesson says is true: %v", statements)
			}
		})
	}
}

func TestAChangeThatIsNoSpecIsRefused(t *testing.T) {
	for change, want := range map[string]string{"": "needs", "null": "needs", "[1]": "needs", `{"frailtie": "stable"}`: "frailtie"} {
		e := kidney()
		e.Try[1].Change = []byte(change)
		_, err := e.Specs()
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v", change, err)
		}
	}
}
