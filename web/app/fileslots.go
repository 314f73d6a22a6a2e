package app

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/ui"
)

// slots has each input's label, what stands in for it, and the words of the button that adds a further file.
var slots = map[string]struct{ label, absent, add string }{
	input.Data:         {"Data", "No file yet", ""},
	input.LifeTable:    {"Life table", "United States (built in)", "Add a file, such as the other sex's"},
	input.Pedigree:     {"Pedigree", "In the data's own columns", ""},
	input.Relationship: {"Kinship coefficients", "From the pedigree", "Add a file, such as KING's .kin0"},
}

func (w *analysis) fileSlot(role string) g.Node {
	file, present := w.files[role]
	label := cmp.Or(slots[role].label, role)
	field := w.form.Field(role, label, "")
	verb := "Choose"
	if present {
		verb = "Change"
	}
	return h.Div(h.Data("drop", role), field.Around(g.Group{
		h.Div(h.Class("slot"),
			slotName(file, slots[role].absent),
			picker(field.ID, "", verb, role, h.Aria("describedby", field.ID+"-notes"),
				g.If(input.TakesSeveral(role), h.Multiple())),
			g.If(present && role != input.Data, ui.Remove(label, ui.On("unfile", role)))),
		g.If(input.TakesSeveral(role), w.furtherFiles(role)),
		w.matchView(role),
	}))
}

func slotName(file engine.File, absent string) g.Node {
	return h.Span(h.Class("slot-name"), g.Text(cmp.Or(file.Name, absent)),
		g.If(file.ID != 0, h.Small(g.Text(" "+size(file.Size)))))
}

// unusedFiles owns up to a file that was given, and that this model does not read.
func (w *analysis) unusedFiles() g.Node {
	var notes g.Group
	for _, slot := range slices.Sorted(maps.Keys(w.own)) {
		if _, used := w.inputs()[slot]; !used {
			notes = append(notes, help("This analysis does not use "+w.files[slot].Name+"."))
		}
	}
	return notes
}

// hashesOf gives the hashes of all the files of a role, in sort order, since the order in which they were chosen does not matter.
func hashesOf(role string, bySlot map[string]string) []string {
	var all []string
	for slot := range bySlot {
		if input.RoleOf(slot) == role && bySlot[slot] != "" {
			all = append(all, bySlot[slot])
		}
	}
	slices.Sort(all)
	return all
}

// matchView says whether the files of a role are those that a link or a saved result was made from.
func (w *analysis) matchView(role string) g.Node {
	note := func(class, text string) g.Node {
		return h.P(h.ID("match-"+role), h.Class("notice "+class), h.Role("status"), g.Text(text))
	}
	switch expected, found := hashesOf(role, w.expected), hashesOf(role, w.found); {
	case len(expected) == 0:
		return nil
	case len(expected) > 1 && len(found) < len(expected):
		return note("warning", fmt.Sprintf("This analysis was made from %d files here. Choose them all.", len(expected)))
	case len(found) == 0:
		return note("",
			fmt.Sprintf("Choose the file that this analysis was made from. Its SHA-256 starts with %.12s.", expected[0]))
	case len(found) > 1 && slices.Equal(found, expected):
		return note("good", "These are the same files that the analysis was made from.")
	case len(found) > 1:
		return note("warning", "These are not the files that the analysis was made from, so the figures may differ.")
	case found[0] == expected[0]:
		return note("good", "This is the same file that the analysis was made from.")
	}
	return g.Group{
		note("warning", "This is not the file that the analysis was made from, so the figures may differ."),
		g.If(role == input.Data, ui.Button("quiet", "Forget those settings, and start afresh", h.ID("afresh"), ui.On("afresh"))),
	}
}

func size(bytes int64) string {
	if bytes >= 1e6 {
		return words.Digits(float64(bytes)/1e6, 2) + " MB"
	}
	return words.Digits(float64(bytes)/1e3, 2) + " kB"
}
