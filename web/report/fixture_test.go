package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func estimate(name, label string, value, se float64) result.Estimate {
	return result.Estimate{Name: name, Label: label, Estimate: result.Of(value), SE: result.Of(se),
		Lower: result.Of(value - 1.96*se), Upper: result.Of(value + 1.96*se), P: result.Of(math.Erfc(math.Abs(value/se) / math.Sqrt2))}
}

// sample is a made-up result with every part, in which word stands wherever a file's text can.
func sample(word string) *result.Result {
	line := result.Series{Name: word, Step: true}
	for x := 0.0; x <= 40; x++ {
		y := math.Exp(-x * x / 900)
		line.X, line.Y = append(line.X, x), append(line.Y, result.Of(y))
		line.Lower, line.Upper = append(line.Lower, result.Of(y*y)), append(line.Upper, result.Of(math.Sqrt(y)))
	}
	return &result.Result{
		Kinfrail: 1, Version: "test", Model: "made-up", Converged: true, LogLik: result.Of(-332.19), AIC: result.Of(674.38),
		Counts:  result.Counts{Rows: 76, Used: 76, Events: 58, Clusters: 38},
		Summary: []string{"The summary speaks of " + word + "."}, Method: "The method used " + word + ".", Ratio: "hazard ratio",
		Coefficients: []result.Estimate{estimate(word, "", math.Ln2, 0.2), estimate("sex=F", "", -1.5, 0.4), estimate("rare", "", 1, 9)},
		Parameters:   []result.Estimate{estimate("frailty.variance", "Frailty variance", 0.51, 0.2)},
		Tests: []result.Test{
			{Name: "no-frailty", Label: "No frailty", Statistic: result.Of(8.7), DF: result.Of(1), P: result.Of(0.0016)},
		},
		Curves: []result.Curve{
			{Name: "survival", Title: "Survival by " + word, XLabel: word, YLabel: "Survival", Note: word, Series: []result.Series{line}},
		},
		Tables: []result.Table{
			{Name: "groups", Title: "Groups of " + word, Columns: []string{word, "deaths"}, Rows: [][]any{{word, 3.0}, {"other", nil}}},
			people(3, 4, word),
		},
		Warnings: []result.Warning{{Code: "rows-dropped", Message: "A warning about " + word + "."}},
		Spec:     spec.Spec{Kinfrail: 1, Model: "made-up"},
		Inputs: []result.Input{
			{Role: "data", Name: word + ".csv", SHA256: "abc", Bytes: 1200, Columns: []result.ColumnType{{Name: word, Type: "number"}}},
		},
	}
}

// people makes families in which each child may marry a newcomer and have children.
func people(families, generations int, word string) result.Table {
	t := result.Table{
		Name: "people", Title: "People", Individual: true,
		Columns: []string{"effect", "id", "family", "father", "mother", "sex", "event", "other"},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for f := range families {
		add := func(father, mother string, sex int) string {
			id := fmt.Sprint("secret", len(t.Rows))
			t.Rows = append(t.Rows, []any{
				random.NormFloat64() / 2, id, fmt.Sprint(word, f), father, mother,
				[]string{"male", "female"}[sex], random.IntN(4) == 0, 1.0,
			})
			return id
		}
		var descend func(id string, sex, left int)
		descend = func(id string, sex, left int) {
			var couple [2]string
			couple[sex], couple[1-sex] = id, add("", "", 1-sex)
			for i := range 2 + random.IntN(2) {
				childSex := random.IntN(2)
				if child := add(couple[0], couple[1], childSex); left > 2 && i < 2 {
					descend(child, childSex, left-1)
				}
			}
		}
		descend(add("", "", 0), 0, generations)
	}
	return t
}

// html leaves out the buttons round terms of art, and keeps their words.
func html(t testing.TB, node g.Node) string {
	t.Helper()
	return termButton.ReplaceAllString(wholeHTML(t, node), "$1")
}

var termButton = regexp.MustCompile(`<button type="button" class="term"[^>]*>([^<]*)</button>`)

func wholeHTML(t testing.TB, node g.Node) string {
	t.Helper()
	var b strings.Builder
	if err := node.Render(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func export(t testing.TB, r *result.Result, format, name string) File {
	t.Helper()
	f, err := Export(r, format, name)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// inOrder fails unless the text holds each part after the one before.
func inOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		_, rest, found := strings.Cut(text, part)
		if !found {
			t.Fatalf("%q is missing or out of order in %.1500s", part, text)
		}
		text = rest
	}
}
