package report

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/web/plot"
)

// The names of the exports that are not a result's own tables.
const (
	estimatesName  = "estimates"
	testsName      = "tests"
	forestName     = "forest"
	curvePrefix    = "curve:"
	pedigreePrefix = "pedigree:"
)

// File is an export.
type File struct {
	// Name is a safe name to save it under.
	Name, MIME string
	Data       []byte
	// Individual says that it holds rows about single people or families.
	Individual bool
}

// Export writes a result, or the part of it that name chooses:
//
//	csv   a table's name, "estimates", "tests", or "curve:" and a curve's name
//	svg   "forest", "curve:" and a curve's name, or "pedigree:" and a family
//	json  the whole result
//	html  a self-contained report, with no rows about individuals
//
// "curve:" may be left out where nothing else has that name.
func Export(r *result.Result, format, name string) (File, error) {
	if r == nil {
		return File{}, refuse.Field("no-result", "result", "there is no result to export. Fit a model first.")
	}
	var f File
	var err error
	switch format {
	case "csv":
		f, err = exportCSV(r, name)
	case "svg":
		f, err = exportSVG(r, name)
	case "json":
		name = "result"
		f, err = exportJSON(r)
	case "html":
		name = "report"
		f, err = rendered("text/html;charset=utf-8", document(r))
	default:
		err = refuse.Field("bad-value", "format", "there is no export format %.40q. %s",
			say.Setting(format), say.Suggest(say.Name, format, []string{"csv", "svg", "json", "html"}))
	}
	if err != nil {
		return File{}, err
	}
	f.Name = fileName("kinfrail "+r.Model+" "+name) + "." + format
	return f, nil
}

func exportJSON(r *result.Result) (File, error) {
	if i := slices.IndexFunc(r.Tables, isCut); i >= 0 {
		return File{}, refuseCut(r.Tables[i])
	}
	data, err := strictjson.Encode(r, "")
	return File{
		MIME: "application/json", Data: data,
		Individual: slices.ContainsFunc(r.Tables, func(t result.Table) bool { return t.Individual }),
	}, err
}

func refuseCut(t result.Table) error {
	return refuse.Field("cut-table", "result",
		"this copy of the result has only %s of the %s rows of the table %.60q. Repeat the fit to export them all.",
		say.Count(len(t.Rows)), say.Count(rowCount(t)), say.Name(t.Name))
}

func exportSVG(r *result.Result, name string) (File, error) {
	const mime = "image/svg+xml"
	names := curveNames(r)
	if len(forestOf(r).Ratios) > 0 {
		names = append(names, forestName)
		if name == forestName {
			return rendered(mime, forestOf(r).File(caution(r)))
		}
	}
	if c, ok := findCurve(r, name); ok {
		return rendered(mime, plot.CurveFile(c, caution(r)))
	}
	if chart, ok := findChart(r, name); ok {
		f, err := rendered(mime, chart.File(caution(r)))
		f.Individual = true
		return f, err
	}
	return File{}, refuse.Field("unknown-plot", "name", "the result has no plot %.80q. %s",
		say.Setting(name), say.Suggest(say.Name, name, names))
}

// caution is what a picture must say when it travels without its result.
func caution(r *result.Result) string {
	var said []string
	if !r.Converged {
		said = append(said, "The fit did not converge. Do not report these figures.")
	}
	if r.Spec.Simulated {
		said = append(said, "Simulated data.")
	}
	return strings.Join(said, " ")
}

func curveNames(r *result.Result) []string {
	var names []string
	for _, c := range r.Curves {
		names = append(names, curvePrefix+c.Name)
	}
	return names
}

func findCurve(r *result.Result, name string) (result.Curve, bool) {
	for _, c := range r.Curves {
		if c.Name == strings.TrimPrefix(name, curvePrefix) {
			return c, true
		}
	}
	return result.Curve{}, false
}

func rendered(mime string, node g.Node) (File, error) {
	var b bytes.Buffer
	err := node.Render(&b)
	return File{MIME: mime, Data: b.Bytes()}, err
}

// fileName keeps the letters and digits of a text, with hyphens between its words.
func fileName(text string) string {
	name := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-"))
	return string(name[:min(len(name), 60)])
}
