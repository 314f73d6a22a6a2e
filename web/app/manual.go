package app

import (
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	manualScreen = "manual"
	// contentsPage lists the manual's pages.
	contentsPage = "contents"
)

// manualHost is a [Host] that has the manual, which web/manual has made of docs/.
type manualHost interface {
	// Manual gives the HTML of a page, or "" if there is none of that name.
	Manual(page string) string
}

// manualPlace is the page of the manual that is open.
type manualPlace struct{ page, html string }

// openManual turns to a page, or to one of its headings: "cox" or "cox.integration".
func (a *App) openManual(place string) (manualPlace, error) {
	page, heading, _ := strings.Cut(place, ".")
	found := ""
	if host, ok := a.host.(manualHost); ok {
		found = host.Manual(page)
	}
	if found == "" {
		return manualPlace{}, refuse.Field("bad-link", "link",
			`the manual has no page %q. "Manual", above, lists those that it has.`, say.Setting(page))
	}
	a.screen = manualScreen
	if id := "manual-" + heading; strings.Contains(found, ` id="`+id+`"`) {
		a.reveal = id
	}
	return manualPlace{page, found}, nil
}

func (p manualPlace) view() g.Node {
	item := func(page, label string) g.Node {
		return h.A(h.Href("#manual="+page), g.If(p.page == page, h.Aria("current", "page")), g.Text(label))
	}
	return g.Group{
		h.Nav(h.Class("manual-pages"), h.Aria("label", "The manual"),
			item(contentsPage, "Contents"), item("tutorial", "Tutorial"), item("which-model", "Which model?"), item("glossary", "Glossary")),
		h.Article(h.ID("manual"), h.Data("stamp", p.page), g.Raw(p.html)),
	}
}
