package app

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/ui"
)

// addFile is the name of an event whose file joins those of its role.
const addFile = "add"

// lifeTableSlot gives the slot for a file of the life table. The file joins those there are if it was
// chosen together with them, or by the button that adds. Otherwise it takes the place of them all.
func (w *analysis) lifeTableSlot(e Event) string {
	joins := e.Name == addFile || (e.Value != "" && e.Value == w.lifeTableChoice)
	w.lifeTableChoice = e.Value
	files := engine.LifeTables(w.files)
	if joins {
		return engine.LifeTableSlot(len(files))
	}
	for i := len(files) - 1; i > 0; i-- {
		w.empty(engine.LifeTableSlot(i))
	}
	return engine.LifeTable
}

func (w *analysis) empty(slot string) {
	delete(w.files, slot)
	delete(w.own, slot)
	delete(w.found, slot)
}

// removeLifeTable takes one file out, and moves the later ones up.
func (w *analysis) removeLifeTable(slot string) {
	last, moving := len(engine.LifeTables(w.files))-1, false
	for i := range last {
		to, from := engine.LifeTableSlot(i), engine.LifeTableSlot(i+1)
		moving = moving || to == slot
		if moving {
			w.files[to], w.own[to], w.found[to] = w.files[from], w.own[from], w.found[from]
		}
	}
	w.empty(engine.LifeTableSlot(last))
}

// moreLifeTables shows the files after the first, and once there is a first, the button that adds one.
func (w *analysis) moreLifeTables() g.Node {
	files := engine.LifeTables(w.files)
	var nodes g.Group
	for i := 1; i < len(files); i++ {
		nodes = append(nodes,
			h.Div(h.Class("slot"), slotName(files[i], ""), ui.Remove(files[i].Name, ui.On("unfile", engine.LifeTableSlot(i)))))
	}
	if len(files) > 0 {
		nodes = append(nodes, picker("add-life-table", "quiet", "Add a file, such as the other sex's", engine.LifeTable,
			h.Data("name", addFile), h.Multiple()))
	}
	return nodes
}
