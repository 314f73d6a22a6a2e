package plot

import (
	"cmp"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
)

const (
	rowHeight  = 30.0
	nameHeight = 13.0
	// widestRatio bounds the axis, so that one wild interval does not squeeze the others to dots.
	widestRatio = 1000.0
)

// Forest is a plot of ratios with their intervals, on a log axis about 1.
type Forest struct {
	Title, Note string
	// Heading stands over the figures: "Hazard ratio (95% interval)".
	Heading string
	Ratios  []result.Estimate
}

// Node draws the plot for the page. Its names and figures are text, so the marks need no description.
func (f Forest) Node() g.Node {
	a := f.axis()
	strip := func(height float64, nodes ...g.Node) g.Node {
		return h.Div(h.Class("forest-marks"), h.SVG(attrs("width", "100%", "height", num(height), "aria-hidden", "true"), g.Group(nodes)))
	}
	return h.Div(h.Class("forest"),
		h.P(h.Class("forest-heading"), plain(f.Heading)),
		h.Ul(g.Map(f.Ratios, func(e result.Estimate) g.Node {
			return h.Li(h.Class("forest-row"), h.Span(h.Class("forest-name"), plain(rowName(e))),
				strip(rowHeight, marks(e, a, 0)), h.Span(h.Class("forest-figures"), g.Text(figures(e))))
		})),
		h.Div(h.Class("forest-row"), strip(areaBottom, forestTicks(a, 0))))
}

// File draws the plot as a stand-alone SVG. A warning, if any, stands under the title.
func (f Forest) File(warning string) g.Node {
	const left, width, right = 250, 260, fileWidth - 2*fileMargin
	var said []string
	for _, e := range f.Ratios {
		said = append(said, rowName(e)+": "+figures(e)+".")
	}
	a, s := f.axis(), newSheet(fileWidth, f.Title, f.Heading+". "+strings.Join(said, " "), warning)
	s.add(fileMargin, lineHeight+4, label(num(right), 14, "end", f.Heading))
	for _, e := range f.Ratios {
		lines := wrap(rowName(e), 33)
		extra := nameHeight * float64(max(0, len(lines)-2)) // a row has room for two lines
		s.y += extra / 2
		for i, line := range lines {
			y := rowHeight/2 + 4 + nameHeight*(float64(i)-float64(len(lines)-1)/2)
			s.add(fileMargin, 0, g.El("text", attrs("y", num(y), "fill", inkColour), plain(line)))
		}
		s.add(fileMargin, rowHeight+extra/2, moved(left-fileMargin, 0, marks(e, a, width)),
			g.El("text", attrs("x", num(right), "y", num(rowHeight/2+4), "text-anchor", "end", "fill", inkColour), g.Text(figures(e))))
	}
	s.add(left, areaBottom+8, forestTicks(a, width))
	s.note(f.Note)
	return s.svg()
}

func rowName(e result.Estimate) string { return present.Marked(cmp.Or(e.Label, e.Name), e.Basis) }

func (f Forest) axis() axis {
	lo, hi := 1.0, 1.0
	for _, e := range f.Ratios {
		for _, v := range []result.Figure{e.Estimate, e.Lower, e.Upper} {
			if v.Valid && v.Value >= 1/widestRatio && v.Value <= widestRatio {
				lo, hi = min(lo, v.Value), max(hi, v.Value)
			}
		}
	}
	return logAxis(lo, hi)
}

func figures(e result.Estimate) string {
	end := func(f result.Figure, absent string) string {
		if !f.Valid {
			return absent
		}
		return words.Digits(f.Value, words.Precision(e, 3))
	}
	switch {
	case !e.Estimate.Valid && (e.Lower.Valid || e.Upper.Valid):
		return "no events (" + end(e.Lower, "0") + " to " + end(e.Upper, "∞") + ")"
	case !e.Estimate.Valid:
		return "no estimate"
	case e.Fixed:
		return words.Number(e.Estimate.Value) + " (fixed)"
	case !e.Lower.Valid && !e.Upper.Valid:
		return words.Number(e.Estimate.Value) + " (no interval)"
	}
	return end(e.Estimate, "") + " (" + end(e.Lower, "0") + " to " + end(e.Upper, "∞") + ")"
}

// marks draws one row. An interval that runs off the axis ends in an arrow.
func marks(e result.Estimate, a axis, w span) g.Node {
	const y = rowHeight / 2
	var nodes g.Group
	for _, tick := range a.ticks {
		nodes = append(nodes, rule("plot-grid", gridColour, w.x(a.at(tick)), 0, w.x(a.at(tick)), rowHeight))
	}
	nodes = append(nodes, rule("plot-axis", mutedColour, w.x(a.at(1)), 0, w.x(a.at(1)), rowHeight))
	if !e.Estimate.Valid {
		return nodes
	}
	centre := a.at(e.Estimate.Value)
	lo, hi := centre, centre
	if e.Lower.Valid || e.Upper.Valid {
		lo, hi = a.at(e.Lower.Or(0)), a.at(e.Upper.Or(maxSize))
	}
	inside := func(place float64) string { return w.x(min(max(place, 0), 1)) }
	arrow := func(place float64, path string) g.Node {
		return h.SVG(attrs("x", w.x(place), "y", num(y), "overflow", "visible"),
			g.El("path", attrs("class", "plot-mark series-1", "fill", seriesColours[0], "d", path)))
	}
	return append(nodes, rule("plot-line series-1", seriesColours[0], inside(lo), y, inside(hi), y, g.Attr("stroke-width", "2")),
		g.If(lo < 0, arrow(0, "M-3 0l8 -5v10z")), g.If(hi > 1, arrow(1, "M3 0l-8 -5v10z")),
		g.If(centre >= 0 && centre <= 1, g.El("circle",
			attrs("class", "plot-mark series-1", "fill", seriesColours[0], "cx", w.x(centre), "cy", num(y), "r", "4.5"))))
}

func forestTicks(a axis, w span) g.Node {
	nodes := g.Group{rule("plot-axis", mutedColour, "0", 0.5, w.x(1), 0.5)}
	for _, tick := range a.ticks {
		x := w.x(a.at(tick))
		nodes = append(nodes, rule("plot-axis", mutedColour, x, 0, x, 5), label(x, 19, "middle", tickLabel(tick)))
	}
	return nodes
}
