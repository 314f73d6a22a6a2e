package plot

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// The area inside a curve's axes, in pixels. On the page its width stretches.
const (
	areaWidth  = 610.0
	areaHeight = 250.0
	// areaTop leaves room for the highest tick's label, and areaBottom for the labels below.
	areaTop    = 10.0
	areaBottom = 24.0
)

// Curve draws a curve for the page, with its axes' labels and its legend.
func Curve(c result.Curve, id string) g.Node { return CurveWith(c, id, plain) }

// CurveWith is [Curve] with another way to write the vertical axis's label.
func CurveWith(c result.Curve, id string, write func(string) g.Node) g.Node {
	f, ok := newFrame(c)
	if !ok {
		return h.P(h.Class("report-note"), g.Text("This plot has no points to draw."))
	}
	var legend g.Group
	for i, p := range pens(c.Series) {
		if s := c.Series[i]; nameOf(s) != "" && !hasAtRisk(c, s) {
			legend = append(legend, p.legendItem(s))
		}
	}
	return h.Div(h.Class("plot"),
		h.P(h.Class("plot-y"), write(yLabel(c))),
		h.Div(h.Class("plot-area"), h.SVG(attrs("width", "100%", "height", num(areaTop+areaHeight+areaBottom)),
			described(id, c.Title, f.describe(c)), moved(0, areaTop, f.draw(c, 0)))),
		h.P(h.Class("plot-x"), plain(xLabel(c))),
		f.atRiskOnPage(c),
		g.If(len(legend) > 0, h.Ul(h.Class("plot-legend"), legend)))
}

// CurveFile draws a curve as a stand-alone SVG. A warning, if any, stands under the title.
func CurveFile(c result.Curve, warning string) g.Node {
	f, ok := newFrame(c)
	s := newSheet(fileWidth, c.Title, f.describe(c), warning)
	if !ok {
		s.note("This plot has no points to draw.")
		return s.svg()
	}
	const left = fileMargin + 54
	s.note(yLabel(c))
	s.y += areaTop + 2
	s.add(left, areaHeight+areaBottom, f.draw(c, areaWidth))
	s.add(left, lineHeight+10, label(num(areaWidth/2), 14, "middle", shorten(xLabel(c), 90)))
	f.atRiskInFile(c, s, left)
	x := fileMargin
	for i, p := range pens(c.Series) {
		name := shorten(nameOf(c.Series[i]), 90)
		if name == "" || hasAtRisk(c, c.Series[i]) {
			continue
		}
		width := 60 + letterWidth*float64(utf8.RuneCountInString(name))
		if x > fileMargin && x+width > fileWidth {
			x, s.y = fileMargin, s.y+lineHeight+4
		}
		s.add(x, 0, p.legendEntry(c.Series[i]))
		x += width
	}
	s.y += lineHeight + 6
	s.note(c.Note)
	return s.svg()
}

func xLabel(c result.Curve) string { return axisLabel(c.XLabel, c.LogX) }

func yLabel(c result.Curve) string { return axisLabel(c.YLabel, c.LogY) }

func axisLabel(text string, log bool) string {
	if log {
		return text + " (log scale)"
	}
	return text
}

// frame is a pair of axes.
type frame struct{ x, y axis }

// newFrame fits axes round a curve, and says whether it has anything to draw.
func newFrame(c result.Curve) (frame, bool) {
	f := frame{x: axis{log: c.LogX}, y: axis{log: c.LogY}}
	var xs, ys, lowers, uppers []float64
	for _, s := range c.Series {
		for _, run := range f.lineRuns(s) {
			for _, p := range run {
				xs, ys = append(xs, p.x), append(ys, p.y)
			}
		}
		for i := range s.X {
			if exists(s.Lower, i) && exists(s.Upper, i) && (!c.LogY || s.Lower[i].Value > 0 && s.Upper[i].Value > 0) {
				lowers, uppers = append(lowers, s.Lower[i].Value), append(uppers, s.Upper[i].Value)
			}
		}
	}
	if len(xs) == 0 {
		return f, false
	}
	f.x = horizontalAxis(c, slices.Min(xs), slices.Max(xs))
	lo, hi := withBands(slices.Min(ys), slices.Max(ys), lowers, uppers, c.LogY)
	if c.LogY {
		f.y = logAxis(lo, hi)
		return f, true
	}
	if lo > 0 && lo < 0.5*hi {
		lo = 0
	}
	f.y = linearAxis(lo, hi, 5, true)
	return f, true
}

// horizontalAxis spans the lines. Where there are numbers at risk, its ticks stand above them.
func horizontalAxis(c result.Curve, left, right float64) axis {
	if c.LogX {
		return logAxis(left, right)
	}
	if len(c.RiskTimes) > 0 {
		left, right = min(left, slices.Min(c.RiskTimes)), max(right, slices.Max(c.RiskTimes))
	}
	if left > 0 && left < 0.03*right {
		left = 0
	}
	x := linearAxis(left, right, 5, false)
	if letters(x.ticks) > 28 { // their labels would touch on a phone
		x = linearAxis(left, right, 3, false)
	}
	if len(c.RiskTimes) > 0 {
		x.ticks = c.RiskTimes
	}
	x.hi += 0.005 * (x.hi - x.lo) // so that a last step is not lost in the edge
	return x
}

// withBands widens a range to hold the bands. Where their widest tenth would
// flatten the lines, as at ages with few people, that part runs off the plot.
func withBands(lo, hi float64, lowers, uppers []float64, log bool) (float64, float64) {
	n := len(lowers)
	if n == 0 {
		return lo, hi
	}
	slices.Sort(lowers)
	slices.Sort(uppers)
	length := func(lo, hi float64) float64 {
		if log {
			return math.Log(hi) - math.Log(lo)
		}
		return hi - lo
	}
	lo, hi = min(lo, lowers[n/10]), max(hi, uppers[n-1-n/10])
	if allLo, allHi := min(lo, lowers[0]), max(hi, uppers[n-1]); length(allLo, allHi) <= 2*length(lo, hi) {
		return allLo, allHi
	}
	return lo, hi
}

// draw gives the grid, the ticks and the series, with the area's top left corner at the origin.
func (f frame) draw(c result.Curve, w span) g.Node {
	var nodes, bands, lines g.Group
	for _, tick := range f.y.ticks {
		y := areaHeight * (1 - f.y.at(tick))
		nodes = append(nodes, rule("plot-grid", gridColour, "0", y, w.x(1), y), label("-8", y+4, "end", tickLabel(tick)))
	}
	for _, tick := range f.x.ticks {
		x := w.x(f.x.at(tick))
		nodes = append(nodes, rule("plot-axis", mutedColour, x, areaHeight, x, areaHeight+5),
			label(x, areaHeight+19, "middle", tickLabel(tick)))
	}
	for i, p := range pens(c.Series) {
		bands, lines = append(bands, p.band(f.bandPath(c.Series[i]))), append(lines, p.line(f.linePath(c.Series[i])))
	}
	// The inner element clips, and reaches two pixels out so that a line along an edge is whole.
	return append(nodes, rule("plot-axis", mutedColour, "0", areaHeight, w.x(1), areaHeight),
		h.SVG(attrs("y", "-2", "width", w.x(1), "height", num(areaHeight+4), "viewBox", "0 -2 "+num(areaWidth)+" "+num(areaHeight+4),
			"preserveAspectRatio", "none"), bands, lines))
}

// describe says where each line starts and ends, and where it peaks if that is between.
func (f frame) describe(c result.Curve) string {
	text := fmt.Sprintf("%s against %s.", yLabel(c), xLabel(c))
	say := func(p point) string { return words.Number(p.y) + " at " + words.Number(p.x) }
	for _, s := range c.Series {
		points := slices.Concat(f.lineRuns(s)...)
		if len(points) == 0 {
			continue
		}
		first, last, peak := points[0], points[len(points)-1], points[0]
		for _, p := range points {
			if p.y > peak.y {
				peak = p
			}
		}
		text += fmt.Sprintf(" %s: from %s to %s", nameOf(s), say(first), say(last))
		if peak.y > max(first.y, last.y) {
			text += ", with a peak of " + say(peak)
		}
		text += "."
	}
	return text
}
