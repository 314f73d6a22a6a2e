package app

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/ui"
)

// frameChoices are an author's choices for a snippet.
type frameChoices struct {
	theme string
	// keepsOrigin gives the frame its site's origin, and so that site's cookies and the browser's cache.
	keepsOrigin bool
}

const (
	frameHeight = "680"
	// sandbox needs only its first word. The others let the download buttons and "Open in kinfrail" work.
	sandbox = "allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox"
)

var themes = []spec.Choice{{Label: "As the reader prefers"}, {Value: "light", Label: "Light"}, {Value: "dark", Label: "Dark"}}

func (a *App) onFrame(e Event) {
	if e.Key == "theme" {
		a.frame.theme = e.Value
	} else {
		a.frame.keepsOrigin = e.Value == "true"
	}
}

// snippetView offers the HTML that embeds a link to a page.
func (a *App) snippetView(id, page string, l link.Link, title string) g.Node {
	l.Embed, l.Theme = true, a.frame.theme
	fetches := len(l.Paths()) > 0 // a frame with no origin may not read a file
	allowed := sandbox
	if a.frame.keepsOrigin || fetches {
		allowed += " allow-same-origin"
	}
	// data-external keeps Quarto and pandoc from turning the frame into a data: address.
	snippet := h.IFrame(h.Src(page+"#"+l.String()), h.Title("kinfrail: "+title), h.Width("100%"), h.Height(frameHeight),
		h.Loading("lazy"), g.Attr("sandbox", allowed), h.Data("external", "1"), h.Style("border:0"))

	const givesUp = "It gives up the frame's isolation: " +
		"kinfrail could then read that site's cookies, and reach your page if it is on the same site."
	origin := g.Group{
		ui.Check("Let the frame use its site's login and cache", a.frame.keepsOrigin, h.ID(id+"-origin"), ui.On("frame", "origin")),
		help("For a folder behind a login, as in Moodle, or several embeds on a page. " + givesUp),
	}
	if fetches {
		origin = g.Group{help(`This snippet has "allow-same-origin", so that the frame can read the file. ` + givesUp)}
	}
	theme := ui.Field{ID: id + "-theme", Label: "The frame's colours"}
	return g.Group{
		a.copyField(id, "To embed it in a page of yours", html(snippet)),
		h.Div(h.Class("frame-choices"),
			theme.Around(ui.Select(themes, a.frame.theme, theme.Attributes(), ui.On("frame", "theme"))), h.Div(origin)),
	}
}
