package form

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var model = spec.Declaration{
	Name: "m",
	Roles: []spec.Role{
		{Name: "time", Content: spec.Temporal},
		{Name: "event", Content: spec.Categorical, Required: true},
		{Name: "entry", Content: spec.Temporal},
		{Name: "duration", Content: spec.Numeric},
		{Name: "cluster", Content: spec.Identifier},
		{Name: "strata", Content: spec.Categorical, Advanced: true},
		{Name: "probability", Content: spec.Numeric, Advanced: true},
	},
	Options: []spec.Option{
		{Key: "covariates", Kind: spec.KindCovariates, Choices: []spec.Choice{{Value: "family"}}},
		{Key: "levels", Kind: spec.KindLevels, Default: "gamma", Choices: []spec.Choice{{Value: "gamma"}, {Value: "stable"}}},
		{Key: "where", Kind: spec.KindFilter, Advanced: true},
		{Key: "event_values", Kind: spec.KindValues},
		{Key: "shared", Kind: spec.KindColumns},
		{Key: "baseline", Kind: spec.KindChoice, Default: "weibull", Choices: []spec.Choice{{Value: "weibull"}, {Value: "piecewise"}}},
		{Key: "breaks", Kind: spec.KindNumbers, When: []spec.Condition{{Key: "baseline", Values: []string{"piecewise"}}}},
		{Key: "fixed", Kind: spec.KindFigures},
		{Key: "read.last_line", Kind: spec.KindInteger},
	},
}

// preview makes columns from "name" or "name:type".
func preview(columns ...string) *result.Preview {
	p := &result.Preview{}
	for _, c := range columns {
		name, kind, _ := strings.Cut(c+":number", ":")
		kind, _, _ = strings.Cut(kind, ":")
		p.Columns = append(p.Columns, result.PreviewColumn{ColumnType: result.ColumnType{Name: name, Type: kind}})
	}
	return p
}

func expect(t *testing.T, f *Form, want string) {
	t.Helper()
	s, err := f.Spec()
	got, _ := json.Marshal(s)
	if want = `{"kinfrail":1,"model":"` + f.Model.Name + `"` + want + "}"; err != nil || string(got) != want {
		t.Errorf("got  %s, %v\nwant %s", got, err, want)
	}
}

func rendered(nodes ...g.Node) string {
	var text strings.Builder
	_ = g.Group(nodes).Render(&text)
	return text.String()
}

func TestAGuessNeverOverridesTheUser(t *testing.T) {
	suggested := spec.Spec{Columns: map[string]string{"time": "time", "event": "dead", "entry": "entry"}}
	f := New(model, spec.Spec{})
	f.Adopt(suggested)
	f.Edit("columns.entry", "", "")
	f.Edit("columns.time", "", "age")
	f.Adopt(suggested)
	expect(t, f, `,"columns":{"event":"dead","time":"age"}`)
	if entry, said := f.Known().Columns["entry"]; !said || entry != "" {
		t.Errorf("the library is told %v", f.Known().Columns)
	}
	f.WithdrawGuesses()
	expect(t, f, `,"columns":{"time":"age"}`)
}

func TestAnAnswerIsLaidOverTheFormAndCanBeTakenBack(t *testing.T) {
	f := New(model, spec.Spec{Where: map[string][]spec.Value{"a.b": {"1"}}, Columns: map[string]string{"time": "t"}})
	replaced := f.Answer(spec.Spec{
		Where: map[string][]spec.Value{"c": {"2"}}, Columns: map[string]string{"time": "", "duration": "t"},
	})
	expect(t, f, `,"columns":{"duration":"t"},"where":{"a.b":["1"],"c":["2"]}`)
	f.TakeBack(replaced)
	expect(t, f, `,"columns":{"time":"t"},"where":{"a.b":["1"]}`)
}

func TestAValueHasOneMeaning(t *testing.T) {
	competing := model
	competing.Options = append(slices.Clone(model.Options), spec.Option{Key: competingKey, Kind: spec.KindValues})
	f := New(competing, spec.Spec{Columns: map[string]string{"event": "status"}})
	f.EventValues = []string{"0", "1", "2"}
	f.Edit(eventsKey, "means/1", eventsKey)
	f.Edit(eventsKey, "means/2", eventsKey)
	f.Edit(eventsKey, "means/1", competingKey)
	expect(t, f, `,"columns":{"event":"status"},"event_values":["2"],"competing_values":["1"]`)
	view := rendered(f.Roles())
	if strings.Count(view, " checked") != 3 || !strings.Contains(view, `checked aria-label="0: Censored"`) {
		t.Errorf("the control is %s", view)
	}

	f.Edit("columns.event", "", "dead") // the coding was that of the other column
	expect(t, f, `,"columns":{"event":"dead"}`)
	f.EventValues = []string{"1", "2"}
	f.Edit(eventsKey, "means/1", censored)
	expect(t, f, `,"columns":{"event":"dead"},"event_values":["2"]`)
}

func TestADescriptionIsOfferedNoSplineAndNoInteraction(t *testing.T) {
	f := New(model, spec.Spec{Covariates: []spec.Covariate{{Column: "age", Spline: 3}, {Column: "bmi"}, {Column: "x"}}})
	f.Preview = preview("age", "bmi", "x")
	f.Edit(covariatesKey, "add-interaction", `["age","bmi"]`)
	description := model
	description.Name, description.Options = Description, model.Options[:1]
	for _, d := range []spec.Declaration{model, description} {
		f.Switch(d)
		view := rendered(f.Controls(covariatesKey), f.CovariateTicks())
		for _, part := range []string{"spline", "interaction"} {
			if strings.Contains(view, part) != (d.Name != Description) {
				t.Errorf("%s: %q in %s", d.Name, part, view)
			}
		}
	}
	expect(t, f, `,"covariates":["age","bmi","x"]`)
}

func TestEdits(t *testing.T) {
	for want, edits := range map[string][]string{
		`,"covariates":[{"column":"a/b","cuts":[1,2.5],"effect":"family"},{"column":"c","reference":"x, y","type":"category"}]`: {
			"covariates|add|a/b", "covariates|add|gone", "covariates|add|c", "covariates|effect/a/b|family", "covariates|cuts/a/b|1, 2.5",
			"covariates|remove/gone|", "covariates|type/c|category", "covariates|reference/c|x, y"},
		`,"levels":[{"frailty":"gamma"},{"frailty":"stable","cluster":"mother"}]`: {
			"levels|add|", "levels|frailty/1|stable", "levels|cluster/1|mother", "levels|remove/7|",
		},
		`,"where":{"sex":["n/a","U"]}`: {
			"where|column|sex", "where|column|area", "where|tick/1/F|true", "where|tick/1/n/a|true",
			"where|tick/1/F|false", "where|add/1/|U", "where|drop/0/|"},
		`,"event_values":["2"]`:                {"event_values|tick/1|true", "event_values|tick/2|true", "event_values|tick/1|false"},
		`,"shared":["b"]`:                      {"shared|add|a", "shared|add|b", "shared|remove/a|"},
		`,"baseline":"piecewise","breaks":[5]`: {"baseline||piecewise", "breaks||5"},
		`,"baseline":"weibull"`:                {"baseline||piecewise", "breaks||5", "breaks||five", "baseline||weibull"},
	} {
		f := New(model, spec.Spec{})
		for _, edit := range edits {
			parts := strings.Split(edit, "|")
			f.Edit(parts[0], parts[1], parts[2])
		}
		expect(t, f, want)
	}
}

func TestTextThatIsNoValueBlocksTheFitUntilItIsMended(t *testing.T) {
	for key, text := range map[string]string{"fixed": `{"a": "b"}`, "breaks": `["soon"]`, "read.last_line": "1.5"} {
		f := New(model, spec.Spec{Baseline: "piecewise"})
		f.Edit(key, "", text)
		view := rendered(f.Options(), f.Reading([]string{"data"}))
		if _, err := f.Spec(); err == nil || !strings.Contains(view, strings.ReplaceAll(text, `"`, "&#34;")) ||
			!strings.Contains(view, "aria-invalid") {
			t.Errorf("%s=%s gives %v and\n%s", key, text, err, view)
		}
		f.Edit(key, "", "")
		expect(t, f, `,"baseline":"piecewise"`)
	}
}

func TestSwitchKeepsWhatDescribesTheData(t *testing.T) {
	f := New(model, spec.Spec{Baseline: "piecewise", EventValues: []spec.Value{"2"},
		Covariates: []spec.Covariate{{Column: "a", Effect: "family"}},
		Columns:    map[string]string{"time": "t", "cluster": "c"}})
	other := model
	other.Name, other.Roles = "other", model.Roles[:2]
	f.Switch(other)
	expect(t, f, `,"columns":{"time":"t"},"covariates":["a"],"event_values":["2"]`)
	f.Switch(model)
	expect(t, f, `,"columns":{"cluster":"c","time":"t"},"covariates":["a"],"event_values":["2"]`)
}

func TestARefusalIsPlacedOnlyByAControlThatShows(t *testing.T) {
	f := New(model, spec.Spec{})
	for field, want := range map[string]string{
		"columns.time": "columns.time", "where.sex": "where", "data": "data", "breaks": "", "life_table": "", "": "",
	} {
		if got := f.Place(field); got != want {
			t.Errorf("Place(%q) = %q, want %q", field, got, want)
		}
	}
}
