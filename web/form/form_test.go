package form

import (
	"encoding/json"
	"strings"
	"testing"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var model = spec.Declaration{
	Name: "m",
	Roles: []spec.Role{
		{Name: "time", Content: spec.Temporal, Headers: []string{"time", "exit", "age"}},
		{Name: "event", Content: spec.Categorical, Required: true, Headers: []string{"dead", "death"}},
		{Name: "entry", Content: spec.Temporal, Headers: []string{"entry"}},
		{Name: "duration", Content: spec.Numeric, Headers: []string{"years"}},
		{Name: "cluster", Content: spec.Identifier, Headers: []string{"family"}},
		{Name: "probability", Content: spec.Numeric, Advanced: true, Headers: []string{"weight"}},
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

func TestGuess(t *testing.T) {
	for want, p := range map[string]*result.Preview{
		`"event":"DEAD","time":"time"`: preview("age", "time", "DEAD", "weight"),
		`"cluster":"Family ID","entry":"Age at entry",` +
			`"time":"exit.date"`: preview("Family ID", "Age at entry", "exit.date:date", "date of death:date"),
		`"duration":"years","entry":"entry"`: preview("entry", "age", "years"),
		`"event":"dead"`:                     preview("time:category", "dead"),
	} {
		f := New(model, spec.Spec{})
		f.Preview = p
		f.Guess()
		expect(t, f, `,"columns":{`+want+"}")
	}
}

func TestAGuessNeverOverridesTheUserOrAGivenSpec(t *testing.T) {
	f := New(model, spec.Spec{})
	f.Preview = preview("time", "dead", "entry")
	f.Guess()
	f.Edit("columns.entry", "", "")
	f.Guess()
	expect(t, f, `,"columns":{"event":"dead","time":"time"}`)

	given := New(model, spec.Spec{Columns: map[string]string{"event": "dead"}})
	given.Preview = f.Preview
	given.Guess()
	expect(t, given, `,"columns":{"event":"dead"}`)
}

func TestSuggestNeedsEveryRequiredRole(t *testing.T) {
	twins := spec.Declaration{
		Name: "twins", Roles: append([]spec.Role{{Name: "pair", Required: true, Headers: []string{"pair"}}}, model.Roles...),
	}
	for want, p := range map[string]*result.Preview{"m": preview("time", "dead"), "twins": preview("time", "dead", "pair")} {
		if got := Suggest([]spec.Declaration{twins, model}, p).Name; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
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
