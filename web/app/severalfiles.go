package app

import (
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/ui"
)

// addFile is the name of an event whose file joins those of its role.
const addFile = "add"

// slotAmongSeveral gives the slot for a file of a role that takes several. The file joins those there are
// if it was chosen together with them, or by the button that adds. Otherwise it takes the place of them all.
func (w *analysis) slotAmongSeveral(role string, e Event) string {
	joins := e.Name == addFile || (e.Value != "" && e.Value == w.lastChoice[role])
	files := engine.FilesOf(role, w.files)
	if joins {
		return input.Slot(role, len(files))
	}
	for i := len(files) - 1; i > 0; i-- {
		w.empty(input.Slot(role, i))
	}
	return role
}

func (w *analysis) empty(slot string) {
	delete(w.files, slot)
	delete(w.own, slot)
	delete(w.found, slot)
}

// removeAmongSeveral takes one file out, and moves the later ones up.
func (w *analysis) removeAmongSeveral(slot string) {
	role := input.RoleOf(slot)
	last, moving := len(engine.FilesOf(role, w.files))-1, false
	for i := range last {
		to, from := input.Slot(role, i), input.Slot(role, i+1)
		moving = moving || to == slot
		if moving {
			w.files[to], w.own[to], w.found[to] = w.files[from], w.own[from], w.found[from]
		}
	}
	w.empty(input.Slot(role, last))
}

// furtherFiles shows a role's files after the first, and once there is a first, the button that adds one.
func (w *analysis) furtherFiles(role string) g.Node {
	files := engine.FilesOf(role, w.files)
	var nodes g.Group
	for i := 1; i < len(files); i++ {
		remove := ui.Remove(files[i].Name, ui.On("unfile", input.Slot(role, i)))
		nodes = append(nodes, h.Div(h.Class("slot"), slotName(files[i], ""), remove))
	}
	if len(files) > 0 {
		id := "add-" + strings.ReplaceAll(role, "_", "-")
		nodes = append(nodes, picker(id, "quiet", slots[role].add, role, h.Data("name", addFile), h.Multiple()))
	}
	return nodes
}
