package form

import (
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func declared(name string) spec.Declaration {
	all := estimators.Models()
	return all[slices.IndexFunc(all, func(d spec.Declaration) bool { return d.Name == name })]
}

// guessedFor guesses the roles of a file whose lines are parted by spaces.
func guessedFor(t *testing.T, model, lines string) *Form {
	t.Helper()
	data := estimators.File{Name: "data.csv", Reader: strings.NewReader(strings.ReplaceAll(lines, " ", "\n"))}
	p, err := estimators.Preview(t.Context(), spec.Spec{}, data)
	if err != nil {
		t.Fatal(err)
	}
	f := New(declared(model), spec.Spec{})
	f.Preview = p
	f.Guess()
	return f
}

const startStop = "id,start,stop,event,weight 1,0,5,1,2 1,5,9,0,2 2,0,4,1,3"

func TestThePersonIsGuessedOnlyFromRowsThatContinue(t *testing.T) {
	for lines, want := range map[string]string{
		startStop: "id",
		"Person_ID,start,years,event 1,0.1,0.2,1 1,0.3,4,0 2,0,4,1":                      "Person_ID",
		"subject,start,stop,event 1,2001-01-05,2003-02-01,1 1,2003-02-01,2004-01-01,0":   "subject",
		"id,start,stop,event 1,0,50,1 1,51,90,0 2,0,40,1 2,42,99,0":                      "id",
		"id,time,event 1,5,1 1,9,0 2,4,1":                                                "", // no entry
		"id,start,stop,event 1,0,5,1 2,5,9,0":                                            "", // no value repeats
		"id,start,stop,event 1,40,50,1 1,50,70,0 2,30,60,1 2,35,64,0":                    "", // siblings overlap
		"id,start,stop,event 1,20,30,1 1,50,70,0 2,10,25,1 2,45,64,0 3,5,20,0 3,40,60,1": "", // child and parent
		"family,id,start,stop,event 1,1,40,50,1 2,1,50,70,0":                             "", // numbered within families
		"ward,start,stop,event 1,0,5,1 1,5,9,0":                                          "",
		"id,person,start,stop,event 1,1,0,5,1 1,1,5,9,0":                                 "", // two candidates
	} {
		for _, model := range []string{"cox", "shared", "relative"} {
			f := guessedFor(t, model, lines)
			if strings.HasPrefix(lines, "family") && !f.Has("cluster") {
				continue
			}
			if got := f.text(personKey); got != want || f.Has("weight") || f.Has("entry_date") {
				t.Errorf("%s of %s: guessed %v, want the id %q", model, lines, f.tree.Get("columns"), want)
			}
		}
	}
}

func TestAGuessedPersonIsShownAndFollowsTheEntry(t *testing.T) {
	f := guessedFor(t, "shared", startStop)
	if open, _, _ := strings.Cut(rendered(f.Roles()), "<details"); !strings.Contains(open, ID(personKey)) {
		t.Error("the guess is folded away")
	}
	for _, step := range [][2]string{
		{"columns.entry||", ""}, {"columns.entry||start", "id"}, {"columns.id||", ""}, {"columns.entry||start", ""},
	} {
		if got := edited(f, step[0]).text(personKey); got != step[1] {
			t.Errorf("after %s the id is %q", step[0], got)
		}
	}
}

func TestRefusalsAboutFollowUpMarkTheirControls(t *testing.T) {
	for key, r := range map[string]result.Refusal{
		"columns.id": {Field: "columns.id"}, "truncation": {Field: "truncation"},
		"units.entry": {Field: "units.entry"}, "units.time": {Code: "units", Field: "columns.time"},
	} {
		f := guessedFor(t, "shared", startStop)
		r.Message, f.Problem = "mend it", &r
		if f.Place(r.Field) != key || !strings.Contains(rendered(f.Roles(), f.Options()), ID(key)+`-notes" aria-invalid`) {
			t.Errorf("%s is not marked", key)
		}
		if f.Edit(key, "", ""); f.Problem != nil {
			t.Errorf("the refusal outlasts an edit of %s", key)
		}
	}
}

func TestSwitchKeepsUnitsAndTruncation(t *testing.T) {
	f := edited(guessedFor(t, "shared", startStop), "units.time||days", "truncation||none")
	f.Switch(declared("hierarchical"))
	if f.text("units.time") != "days" || f.text("truncation") != "none" {
		t.Errorf("the form has %v", f.tree)
	}
}
