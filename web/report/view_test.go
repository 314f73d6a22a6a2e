package report

import (
	"fmt"
	stdhtml "html"
	"regexp"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/terminal"
)

func TestAViewHasItsPartsInOrder(t *testing.T) {
	// The ratio is exp(ln 2 ± 1.96 × 0.2).
	inOrder(t, html(t, View(sample("age"), "fit")),
		"The summary speaks", "A warning about", "2.00 (1.35 to 2.96)", "Survival by age", "Pedigree of family age0",
		"Frailty variance", "<code>frailty.variance</code>", "No frailty", "Groups of age",
		"CSV (holds rows about individuals)", "Only 12 of the 80 rows", "How the files were read", "The method used")
}

func TestAViewOfSomePartsHasNoEmptySections(t *testing.T) {
	r := &result.Result{Model: "shared", Converged: true, Tables: sample("age").Tables[:1]}
	if got := html(t, View(r, "answer")); strings.Count(got, "<h3>") != 1 || strings.Contains(got, "converge") {
		t.Error(got)
	}
	if got := html(t, Curves(sample("age").Curves, "explore")); strings.Contains(got, "converge") ||
		strings.Contains(got, "<button") || !strings.Contains(got, "<path") {
		t.Error(got)
	}
}

func TestAFitThatDidNotConvergeSaysSoEverywhere(t *testing.T) {
	r := sample("age")
	r.Converged = false
	page := html(t, View(r, "fit"))
	inOrder(t, page, `role="alert"`, "did not converge", "The summary speaks")
	if flags, sections := strings.Count(page, ">not converged<"), strings.Count(page, "<h3>"); flags != sections {
		t.Errorf("%d of %d sections are marked", flags, sections)
	}
	for _, name := range []string{"forest", "survival", "pedigree:age0"} {
		inOrder(t, string(export(t, r, "svg", name).Data), "did not converge")
	}
}

func TestIdsAreUniqueAndNoStyleIsInline(t *testing.T) {
	page := html(t, View(sample("age"), "a")) + html(t, View(sample("age"), "b"))
	seen := map[string]bool{}
	for _, id := range regexp.MustCompile(` id="[^"]*"`).FindAllString(page, -1) {
		if seen[id] {
			t.Errorf("%s is repeated", id)
		}
		seen[id] = true
	}
	if len(seen) == 0 || strings.Contains(page, "style=") {
		t.Error(page)
	}
}

func TestEveryButtonExportsWhatItSays(t *testing.T) {
	r := sample(hostile)
	buttons := regexp.MustCompile(`data-format="(\w+)" data-name="([^"]*)"[^>]*>([^<]*)`).FindAllStringSubmatch(html(t, View(r, "fit")), -1)
	if len(buttons) != 11 {
		t.Errorf("%d buttons", len(buttons))
	}
	for _, b := range buttons {
		f := export(t, r, strings.Replace(b[1], "png", "svg", 1), stdhtml.UnescapeString(b[2]))
		if said := strings.Contains(b[3], "individuals"); said != f.Individual || said != strings.Contains(string(f.Data), "secret") {
			t.Errorf("the button %q for %s, whose Individual is %v", b[3], f.Name, f.Individual)
		}
	}
}

func TestTheChosenFamilyIsDrawn(t *testing.T) {
	inOrder(t, html(t, ViewWith(sample("f"), "fit", Options{Family: "f2"})),
		"Pedigree of family f2", `data-action="pedigree"`, `value="f2" selected`)
}

func TestForPageChangesNothingThatIsShown(t *testing.T) {
	r := sample("age")
	long := result.Table{Name: "long", Note: "Its own note.", Columns: []string{"n"}}
	for i := range 1000 {
		long.Rows, long.Bases = append(long.Rows, []any{float64(i)}), append(long.Bases, result.RowBasis{})
	}
	for _, register := range []result.Table{people(400, 4, "f"), people(2, 10, "f")} {
		r.Tables = []result.Table{long, register}
		small := ForPage(ForPage(r))
		if a, b := len(small.Tables[0].Rows), len(small.Tables[1].Rows); a != 12 || len(small.Tables[0].Bases) != 12 ||
			b > maxOffered+12 || b >= len(register.Rows) || len(r.Tables[0].Rows) != 1000 {
			t.Errorf("kept %d and %d rows", a, b)
		}
		if o := (Options{Family: "f1"}); html(t, ViewWith(small, "fit", o)) != html(t, ViewWith(r, "fit", o)) {
			t.Error("the views differ")
		}
		for _, format := range []string{"csv", "json"} {
			if _, err := Export(small, format, "long"); !strings.Contains(fmt.Sprint(err), "12 of the 1,000 rows") {
				t.Errorf("a cut table as %s: %v", format, err)
			}
		}
	}
	inOrder(t, html(t, View(r, "fit")), "too large to draw whole")
}

func TestComparison(t *testing.T) {
	compare := func(change func(r *result.Result)) string {
		other := sample("age")
		other.AIC = result.Of(670)
		change(other)
		return html(t, Comparison([]*result.Result{sample("age"), other}))
	}
	inOrder(t, compare(func(*result.Result) {}), "Fit 1", "Fit 2", "AIC above the lowest",
		"4.38", "0.00", "Hazard ratio: age", "2.000", "Frailty variance")
	for reason, change := range map[string]func(r *result.Result){
		"different files":  func(r *result.Result) { r.Inputs[0].SHA256 = "other" },
		"different rows":   func(r *result.Result) { r.Counts.Used-- },
		"times or events":  func(r *result.Result) { r.Spec.Columns = map[string]string{"entry": "entered"} },
		"different kinds":  func(r *result.Result) { r.Spec.Baseline = "nonparametric" },
		"has no AIC":       func(r *result.Result) { r.AIC = result.Figure{} },
		"did not converge": func(r *result.Result) { r.Converged = false },
	} {
		got := compare(change)
		if inOrder(t, got, "not comparable", reason); strings.Contains(got, "above the lowest") {
			t.Errorf("ranked in spite of %q", reason)
		}
	}
}

func TestTheCohortLeadsUnlessThereIsAConcordance(t *testing.T) {
	r := sample("age")
	r.Tables[0].Name = "cohort"
	inOrder(t, html(t, View(r, "fit")), "Groups of age", "Survival by age")
	r.Curves[0].Name = "concordance"
	inOrder(t, html(t, View(r, "fit")), "Survival by age", "Groups of age")
}

func TestAFigureFromASampleIsMarkedWhereverItIsShown(t *testing.T) {
	one := result.Of(1)
	for _, sampled := range []bool{false, true} {
		b := result.Basis{Sampled: sampled}
		for name, r := range map[string]*result.Result{
			"estimates": {Derived: []result.Estimate{{Name: "d", Estimate: one, Basis: b}}},
			"tests":     {Tests: []result.Test{{Name: "t", P: one, Basis: b}}},
			"curve:c":   {Curves: []result.Curve{{Name: "c", Series: []result.Series{{X: []float64{1}, Y: []result.Figure{one}, Basis: b}}}}},
			"": {Tables: []result.Table{{
				Columns: []string{"a"}, Rows: [][]any{{1.0}}, Bases: []result.RowBasis{{Cells: []result.Basis{b}}},
			}}},
		} {
			var printed strings.Builder
			if err := terminal.Write(&printed, r); err != nil {
				t.Fatal(err)
			}
			shown := []string{html(t, View(r, "r")), printed.String()}
			if r.Curves != nil { // the terminal draws none
				shown[1] = string(export(t, r, "svg", name).Data)
			}
			if name != "" { // a table's CSV has no note
				shown = append(shown, string(export(t, r, "csv", name).Data))
			}
			for _, text := range shown {
				if strings.Contains(text, "from a sample") != sampled {
					t.Errorf("sampled is %v, and %q is shown as %s", sampled, name, text)
				}
			}
		}
	}
}

func TestARatioSaysWhatItComparesExceptBesideItsCoefficient(t *testing.T) {
	r := &result.Result{Coefficients: []result.Estimate{
		{Name: "sex=M", Label: "Log ratio for men", RatioLabel: "sex M against F", Term: "sex", Estimate: result.Of(1)},
	}}
	got := html(t, View(r, "r")) + html(t, Comparison([]*result.Result{r}))
	if strings.Count(got, "sex=M<") != 1 || strings.Count(got, "sex M against F<") != 2 { // the table; the forest plot and the comparison
		t.Error(got)
	}
}
