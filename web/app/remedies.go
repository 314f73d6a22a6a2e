package app

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/web/ui"
)

// The warnings that a click can answer.
const (
	baselineMisfit  = "baseline-misfit"
	competingCauses = "competing-causes"
)

func (f *fit) warns(code string) bool {
	return slices.ContainsFunc(f.result.Warnings, func(w result.Warning) bool { return w.Code == code })
}

// freerBaseline gives the keys, with their values as typed, that make each baseline of a spec a spline.
// Where they all are already, it gives them two more degrees of freedom, as far as that goes.
func freerBaseline(d spec.Declaration, s spec.Spec) (edits map[string]string, label string) {
	tree, _ := options.TreeOf(s) // it was fitted
	var splines, degrees map[string]string
	for _, hazard := range []string{"", "illness.", "death."} {
		baseline, _ := options.Find(d, hazard+"baseline")
		df, _ := options.Find(d, hazard+"spline_df")
		present, _ := strconv.Atoi(cmp.Or(options.ToText(df, tree.Get(df.Key)), df.Default))
		switch {
		case !slices.Contains(options.Values(baseline.Choices), "spline"):
		case tree.Unmet(d, baseline) != nil:
		case tree.Get(baseline.Key) != "spline":
			splines = with(splines, baseline.Key, "spline")
		case present > 0 && present < int(df.Max):
			degrees = with(degrees, df.Key, strconv.Itoa(min(present+2, int(df.Max))))
		}
	}
	if splines != nil {
		return splines, "Refit with a spline baseline"
	}
	return degrees, "Refit with a spline that bends more"
}

// remediesView offers a click for each warning that has one.
func (a *App) remediesView(f *fit) g.Node {
	remedy := func(code, fault, label string) g.Node {
		return h.P(h.Class("notice warning remedy"), g.Text(fault),
			ui.Button("", label, h.ID("remedy-"+code), ui.On("remedy", f.id(), code)))
	}
	var remedies g.Group
	if f.warns(baselineMisfit) {
		d, _ := a.model(f.result.Model)
		if edits, label := freerBaseline(d, f.result.Spec); edits != nil {
			const fault = "The baseline does not fit the data, so these figures may be biased."
			remedies = append(remedies, remedy(baselineMisfit, fault, label))
		}
	}
	if f.warns(competingCauses) {
		remedies = append(remedies, remedy(competingCauses, "The event column may hold other causes.", "Say what each value means"))
	}
	return h.Div(h.ID("remedies"), g.If(!a.embed && a.work.holds(f), remedies))
}

// onRemedy starts from the settings of the fit that was warned of, whatever the form has shown since.
func (a *App) onRemedy(e Event) {
	w := &a.work
	f := w.find(e.Key)
	if f == nil || !w.holds(f) {
		return
	}
	a.restore(f)
	if e.Name == competingCauses {
		a.onMend(Event{Key: "event_values"})
		return
	}
	edits, _ := freerBaseline(w.form.Model, f.result.Spec)
	for key, value := range edits {
		w.form.Edit(key, "", value)
	}
	fixed := maps.Clone(f.result.Spec.Fixed)
	maps.DeleteFunc(fixed, func(name string, _ float64) bool { return strings.Contains(name, "baseline.") })
	w.form.SetFixed(fixed) // the old form's parameters are gone
	a.onFit(Event{})
}
