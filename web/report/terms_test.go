package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestEachMarkedTermOpensADefinitionAndNoCovariateIsMarked(t *testing.T) {
	r := sample("age")
	r.Coefficients[0].Name = "proband"
	for _, page := range []string{wholeHTML(t, View(r, "fit")), string(export(t, r, "html", "").Data)} {
		for _, opened := range regexp.MustCompile(`popovertarget="([^"]*)"`).FindAllStringSubmatch(page, -1) {
			if strings.Count(page, ` id="`+opened[1]+`" class="definition" popover`) != 1 {
				t.Errorf("%s has no definition", opened[1])
			}
		}
		inOrder(t, page, ">Frailty variance</button>", "How much frailties differ")
		if strings.Contains(page, "proband</button>") {
			t.Error("a covariate is taken for a term")
		}
	}
}

func TestACoxFitIsTitledByTheEffectsThatItHas(t *testing.T) {
	for want, s := range map[string]spec.Spec{
		"Cox regression":                                  {},
		"Cox regression, with a shared effect":            {Shared: []string{"family"}},
		"Cox regression, with a kinship effect":           {Kinship: true},
		"Cox regression, with shared and kinship effects": {Shared: []string{"family"}, Kinship: true},
	} {
		inOrder(t, string(export(t, &result.Result{Model: "cox", Spec: s}, "html", "").Data), "<h1>"+want+"</h1>")
	}
}

func TestAMonteCarloErrorStandsUnderItsFigure(t *testing.T) {
	r := &result.Result{Tables: []result.Table{{
		Name: "study", Columns: []string{"parameter", "mean_se", "mc_se", "coverage", "mc_coverage", "mc_other"},
		Rows: [][]any{{"x", 0.25, nil, 94.0, 2.375, 7.0}},
	}}}
	got := html(t, View(r, "study"))
	inOrder(t, got, "coverage</th>", "mean se</th>", "mc other</th>", ">94 <small>±\u00a02.4</small></td>", ">0.2500</td>", ">7</td>")
	if strings.Contains(got, "mc coverage") {
		t.Error(got)
	}
}

func TestAnIntervalStandsUnderItsFigure(t *testing.T) {
	r := &result.Result{Tables: []result.Table{{
		Name: "concordance", Columns: []string{"casewise", "casewise_lower", "casewise_upper", "ratio", "ratio_lower"},
		Rows: [][]any{{0.5, 0.25, 0.75, 2.0, 1.0}, {0.0, nil, nil}},
	}}}
	inOrder(t, html(t, View(r, "fit")), `casewise</th><th scope="col" class="figure">ratio</th>`, "ratio lower</th>",
		">0.5000 <small>0.2500\u00a0to 0.7500</small></td>", ">2</td>", ">1</td>", "</tr>", "0</td>")
}
