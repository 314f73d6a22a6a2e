package app

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/ui"
)

// The ways to publish a fit with its data.
const (
	inLink = "link"
	onSite = "site"
	inFile = "file"
)

var ways = []spec.Choice{
	{Value: inLink, Label: "A link that carries the data"},
	{Value: onSite, Label: "A link to a file on this site"},
	{Value: inFile, Label: "One HTML file with the page and the data"},
}

const (
	// demoName is that of the example in a saved page.
	demoName = "demo"
	// maxInFile bounds the data in a saved page, all of which a reader's tab must hold as text.
	maxInFile = 50_000_000
	// safeLinkLength is about where some mail and office programs cut an address.
	safeLinkLength = 2000
)

// demo is an author's plan to publish one fit with its data.
type demo struct {
	// public is the author's confirmation. Nothing of the data is packed, shown in a link or saved without it.
	public             bool
	way, title, credit string
	// paths are where the files will lie on the site, by slot, and address is where the saved page will.
	paths   map[string]string
	address string
	// packed has the files for a link, by slot, or problem says why they could not be read.
	packed  map[string][]byte
	problem string
}

func (f *fit) inputSize() int64 {
	var total int64
	for _, file := range f.inputs {
		total += file.Size
	}
	return total
}

func (f *fit) demoTitle() string { return cmp.Or(f.demo.title, f.title, f.data) }

func (f *fit) demoCredit() string { return cmp.Or(f.demo.credit, f.link.Credit) }

func (f *fit) demoFileName() string {
	return strings.TrimSuffix(f.data, path.Ext(f.data)) + "-demo.html"
}

func (a *App) onDemo(e Event) {
	f := a.work.shown
	if f == nil {
		return
	}
	d := &f.demo
	text := fmt.Sprintf("%.*s", link.MaxText, strings.TrimSpace(e.Value))
	switch e.Key {
	case "public":
		d.public, d.packed, d.problem = e.Value == "true", nil, ""
		a.pack(f)
	case "way":
		d.way = e.Value
	case "title":
		d.title = text
	case "credit":
		d.credit = text
	case "path":
		d.paths = with(d.paths, e.Name, text)
	case "address":
		d.address = link.Page(strings.TrimSpace(e.Value))
	}
}

func (a *App) pack(f *fit) {
	if !f.demo.public || f.inputSize() > link.MaxUnpacked {
		return
	}
	a.ask("Packing the data", engine.Request{Op: engine.Pack, Inputs: f.inputs}, func(r engine.Reply, _ engine.File) {
		f.demo.packed = r.Packed
		if r.Refusal != nil {
			f.demo.problem = r.Refusal.Message
		}
	})
}

func (a *App) onSaveDemo(Event) {
	f := a.work.shown
	if f == nil || !f.demo.public || f.inputSize() > maxInFile {
		return
	}
	example := gallery.Example{Name: demoName, Title: f.demoTitle(), Credit: f.demoCredit(), Spec: *f.link.Spec}
	for _, slot := range slices.Sorted(maps.Keys(f.inputs)) {
		example.Files = append(example.Files, gallery.File{Role: slot, Name: f.inputs[slot].Name, ID: f.inputs[slot].ID})
	}
	text, _ := json.Marshal(example) // a spec that was fitted is finite
	a.host.SavePage(text, f.demoFileName())
}

// demoView offers to publish a fit of data that are not the page's own.
func (a *App) demoView(f *fit) g.Node {
	if len(f.link.Hashes)+len(f.link.Files) == 0 {
		return nil
	}
	head := h.H2(g.Text("A demo with its data"))
	if f.inputs == nil {
		return g.Group{head, help("A saved result holds no data. Choose its files and press Fit, to make a demo of them.")}
	}
	var files []string
	for _, slot := range slices.Sorted(maps.Keys(f.inputs)) {
		files = append(files, f.inputs[slot].Name+" ("+size(f.inputs[slot].Size)+")")
	}
	nodes := g.Group{head,
		h.P(g.Text("A demo opens at this result for anyone who gets it, and cannot be taken back. It publishes all of " +
			strings.Join(files, " and ") + ": every row, column and sheet, also those that the model does not use.")),
		ui.Check("These data are public, and I may publish them", f.demo.public, h.ID("demo-public"), ui.On("demo", "public")),
	}
	if f.demo.public {
		nodes = append(nodes, a.demoForm(f))
	}
	return nodes
}

func (a *App) demoForm(f *fit) g.Node {
	d := f.demo
	way := ui.Field{ID: "demo-way", Label: "Publish it as"}
	l := link.Link{Spec: f.link.Spec, Title: f.demoTitle(), Credit: f.demoCredit()}
	var made g.Node
	switch d.way {
	case onSite:
		made = a.demoOnSite(f, l)
	case inFile:
		made = a.demoInFile(f)
	default:
		made = a.demoInLink(f, l)
	}
	return h.Div(h.ID("demo"),
		h.Div(h.Class("demo-fields"),
			demoField(ui.Field{ID: "demo-title", Label: "Title"}, d.title, l.Title, "title"),
			demoField(ui.Field{ID: "demo-credit", Label: "Source of the data"}, d.credit, l.Credit, "credit"),
			way.Around(ui.Select(ways, cmp.Or(d.way, inLink), way.Attributes(), ui.On("demo", "way")))),
		made)
}

func demoField(field ui.Field, value, placeholder string, keyAndName ...string) g.Node {
	return field.Around(ui.Input(value, placeholder, field.Attributes(), h.Data("live", "true"), ui.On("demo", keyAndName...)))
}

func (a *App) demoInLink(f *fit, l link.Link) g.Node {
	limits := fmt.Sprintf("A link carries at most %s of data, which must pack into %s.",
		size(link.MaxUnpacked), size(link.MaxPacked))
	const cure = " Choose one of the other two ways, or fit a file with only the columns that you need."
	for slot, packed := range f.demo.packed {
		l.Files = with(l.Files, slot, link.File{Name: f.inputs[slot].Name, Packed: packed})
	}
	switch {
	case f.inputSize() > link.MaxUnpacked:
		return ui.Problem(limits + " These take " + size(f.inputSize()) + "." + cure)
	case f.demo.problem != "":
		return ui.Problem(f.demo.problem)
	case l.Files == nil && a.jobs.running(engine.Pack):
		return help("Packing the data…")
	case l.Files == nil:
		return help("Packing was cancelled. Clear the box above and tick it again.")
	case l.PackedSize() > link.MaxPacked:
		return ui.Problem(limits + " These pack into " + size(int64(l.PackedSize())) + "." + cure)
	}
	length := len(a.address(l))
	note := limits + " This one has " + words.Count(length) + " characters."
	if length > safeLinkLength {
		note += " Some mail and office programs cut a link at about " + words.Count(safeLinkLength) + ", so try it where you put it."
	}
	return g.Group{help(note), a.demoLinks(l)}
}

func (a *App) demoOnSite(f *fit, l link.Link) g.Node {
	if !strings.HasPrefix(a.env.Address, "http") {
		return ui.Problem("this copy of the page is on no site. Make the link from the copy on your site, or choose another way.")
	}
	nodes := g.Group{help("kinfrail uploads nothing: put the data on this site yourself. The link says so if they change later.")}
	found, valid := hashes(f.result, nil), true
	for _, slot := range slices.Sorted(maps.Keys(f.inputs)) {
		name := f.inputs[slot].Name
		file := link.File{Path: cmp.Or(f.demo.paths[slot], name), SHA256: found[slot]}
		field := ui.Field{ID: "demo-path-" + slot, Label: "Path of " + name + ", from this page's folder"}
		if !link.IsPath(file.Path) {
			field.Problem, valid = link.PathRule, false
		}
		nodes = append(nodes, demoField(field, f.demo.paths[slot], name, "path", slot))
		l.Files = with(l.Files, slot, file)
	}
	if valid {
		nodes = append(nodes, a.demoLinks(l))
	}
	return nodes
}

func (a *App) demoLinks(l link.Link) g.Node {
	replicates := l.Spec.Replicates
	return g.Group{
		g.If(replicates != nil && *replicates > maxLinkedReplicates, h.P(h.Class("notice warning"),
			g.Textf("A link with more than %d bootstrap replicates waits for a click. One HTML file does not.", maxLinkedReplicates))),
		a.copyField("demo-link", "Link to the demo", a.address(l)),
		a.snippetView("demo-snippet", a.env.Address, l, l.Title), a.reachNote(),
	}
}

func (a *App) demoInFile(f *fit) g.Node {
	if f.inputSize() > maxInFile {
		return ui.Problem("one HTML file holds at most " + size(maxInFile) + " of data, and these take " + size(f.inputSize()) +
			". Choose a link to a file on this site.")
	}
	address := ui.Field{ID: "demo-address", Label: "To embed it, the address where you will put it"}
	return g.Group{
		h.Ul(h.Class("exports"), h.Li(ui.Button("primary", "Save the demo", h.ID("save-demo"), ui.On("save-demo")),
			help("About 5 MB and the data. It opens from disk or from any host, needs no network, and keeps this version of kinfrail."))),
		demoField(address, f.demo.address, f.demoFileName(), "address"),
		a.snippetView("demo-snippet", cmp.Or(f.demo.address, url.PathEscape(f.demoFileName())),
			link.Link{Example: demoName}, f.demoTitle()),
	}
}
