package app

import (
	"cmp"
	"maps"
	"path"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/link"
)

// openDemo follows a link that carries an author's data, or names their files on the site.
func (a *App) openDemo(l link.Link) error {
	carried, err := l.Unpack()
	if err != nil {
		return err
	}
	files := map[string]engine.File{}
	for _, slot := range slices.Sorted(maps.Keys(l.Files)) {
		f := l.Files[slot]
		if f.Path == "" {
			files[slot] = engine.File{ID: a.host.Keep(carried[slot]), Name: f.Name, Size: int64(len(carried[slot]))}
			continue
		}
		fetched, asked := a.env.Fetched[f.Path]
		switch {
		case !asked:
			return a.startAfresh(f.Path)
		case fetched.Problem != "":
			return refuse.Field("unreadable-file", "link", "the file %q of this demo did not load. %s",
				say.Name(f.Path), say.Cell(fetched.Problem))
		}
		fetched.File.Name = path.Base(f.Path)
		files[slot] = fetched.File
	}
	// Anyone can write such a link, so the page says that its words are not the site's.
	source := "The title and the data came with the link."
	if len(carried) == 0 {
		source = "The data are this site's file " + l.Files[input.Data].Path + "."
	}
	from := origin{link: link.Link{Files: l.Files, Title: l.Title, Credit: l.Credit},
		title: cmp.Or(l.Title, files[input.Data].Name), about: source, credit: l.Credit}
	if err := a.begin(l, *l.Spec, from); err != nil {
		return err
	}
	for slot, f := range files {
		if l.Hashes[input.RoleOf(slot)] == "" { // otherwise a reader's own file took its place
			a.work.files[slot] = f
		}
	}
	a.runLinked(l, *l.Spec)
	return nil
}

// startAfresh reloads a page that is already locked, so that it can fetch a file, unless that would lose the user's work.
func (a *App) startAfresh(file string) error {
	w := &a.work
	ownFit := slices.ContainsFunc(w.fits, func(f *fit) bool { return len(f.link.Hashes) > 0 })
	if len(w.own) == 0 && w.parked == nil && !ownFit && a.study.summary == nil {
		a.host.Reload()
	}
	return refuse.Field("locked", "link",
		"this link needs the site's file %q, and the page is already locked, so it can fetch nothing. "+
			"Open the link in a new tab. Your work in this one is kept.", say.Name(file))
}

// changedFilesView warns when a file on the site is no longer the one that a demo was made from.
func (f *fit) changedFilesView() g.Node {
	found := hashes(f.result, nil)
	var warnings g.Group
	for _, slot := range slices.Sorted(maps.Keys(f.link.Files)) {
		file := f.link.Files[slot]
		replaced := f.link.Hashes[input.RoleOf(slot)] != ""
		if file.SHA256 != "" && found[slot] != "" && found[slot] != file.SHA256 && !replaced {
			warnings = append(warnings, h.P(h.Class("notice warning"),
				g.Textf("The file %s has changed since this link was made, so the figures may differ from its author's.", file.Path)))
		}
	}
	return h.Div(h.ID("changed"), warnings)
}
