package app

import (
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/internal/version"
	"github.com/kinfrail/kinfrail/web/ui"
)

func (a *App) view() g.Node {
	var screen g.Node
	switch {
	case a.embed && a.screen == homeScreen:
	case a.embed && a.screen == analysisScreen:
		screen = a.embeddedAnalysisView()
	case a.screen == analysisScreen:
		screen = a.analysisView()
	case a.screen == exploreScreen:
		screen = a.exploreView()
	case a.screen == simulateScreen:
		screen = a.simulateView()
	case a.screen == manualScreen:
		screen = a.manual.view()
	default:
		screen = a.homeView()
	}
	return h.Div(h.Class("page "+a.screen), g.If(a.embed, h.Data("embed", "true")),
		h.Data("busy", strconv.FormatBool(len(a.jobs.waiting) > 0)),
		g.If(a.work.unsaved(), h.Data("unsaved", "true")),
		g.If(!a.embed, a.header()),
		// Any part of an analysis may quote the user's data, and so may a message on any screen.
		h.Main(h.ID("main"), h.TabIndex("-1"), g.If(a.screen == analysisScreen, ui.Untranslated()),
			h.Div(h.ID("problem"), ui.Untranslated(), ui.Problem(a.problem)),
			screen,
			h.Div(h.ID("status"), h.Class("status"), ui.Untranslated(), a.statusView())),
		a.footer())
}

func (a *App) statusView() g.Node {
	return g.Group{
		h.Div(h.ID("notice"), h.Role("status"),
			g.If(a.notice != "", h.P(h.Class("notice"), g.Text(a.notice), ui.Remove("this message", ui.On("dismiss"))))),
		a.progressView(),
	}
}

func (a *App) header() g.Node {
	item := func(screen, fragment, label string) g.Node {
		return h.A(h.Href("#"+fragment), g.If(a.screen == screen, h.Aria("current", "page")), g.Text(label))
	}
	return h.Header(h.Class("top"),
		ui.Button("skip", "Skip to the content", ui.On("skip")),
		h.A(h.Class("brand"), h.Href("#"), g.Raw(logo), g.Text("kinfrail")),
		h.Nav(h.Aria("label", "Screens"),
			item(analysisScreen, analysisAddress, "Analyse"),
			item(exploreScreen, "explore="+a.exploredModel(), "Explore"),
			item(simulateScreen, "simulate="+findPreset(a.simulator.preset.Name).Name, "Simulate"),
			item(manualScreen, "manual="+contentsPage, "Manual")),
		a.lockView())
}

const logo = `<svg viewBox="0 0 32 32" width="26" height="26" aria-hidden="true"><rect width="32" height="32" rx="7"/>` +
	`<path d="M6 8h7v6h6v6h7M6 14h3v10h9"/></svg>`

const padlock = `<svg viewBox="0 0 16 16" width="14" height="14" aria-hidden="true"><rect ` +
	`x="2.5" y="7" width="11" height="8" rx="1.5" fill="currentColor"/>` +
	`<path d="M5 7V4.5a3 3 0 0 1 6 0V7" fill="none" stroke="currentColor" stroke-width="1.8"/></svg>`

func (a *App) lockView() g.Node {
	if !a.env.Locked {
		return h.P(h.ID("lock"), h.Class("lock open"), g.Text("Not locked: examples only"))
	}
	return h.Details(h.ID("lock"), h.Class("lock"),
		h.Summary(g.Raw(padlock), h.Span(g.Text("Locked"), h.Span(h.Class("wide-only"), g.Text(": your data stay in this tab")))),
		h.Div(
			h.P(g.Text("Once it had loaded, this page told the browser to refuse "+
				"its requests to any server, and checked that the browser does. "+
				"Your files are opened only after that. Nothing is uploaded, and nothing is stored.")),
			h.P(g.Text("The lock does not bind a browser extension, and does not stop the tab from going to another address. "+
				"To be sure, turn off the network now: the page goes on working."))))
}

func (a *App) footer() g.Node {
	if a.embed {
		return a.embedFooter()
	}
	return h.Footer(g.Text("kinfrail " + version.String() + " · MIT licence · Every figure is computed in this tab."))
}

// heading opens a screen.
func heading(title, about, credit string) g.Node {
	return h.Div(h.Class("heading"), h.H1(g.Text(title)),
		g.If(about+credit != "", h.P(g.Text(about+" "), g.If(credit != "", h.Span(h.Class("credit"), g.Text(credit))))))
}

func help(text string) g.Node { return h.P(h.Class("help"), g.Text(text)) }

// scroller lets a wide table scroll, by keyboard too.
func scroller(label string, table g.Node) g.Node {
	return h.Div(h.Class("scroll"), h.TabIndex("0"), h.Role("region"), h.Aria("label", label), table)
}
