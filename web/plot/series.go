package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
)

// pen is how one series is drawn. Series differ by dash as well as by colour.
type pen struct {
	class, colour, dash, width string
	// outlined bands can be told apart where they overlap.
	outlined bool
}

func pens(all []result.Series) []pen {
	dashes := []string{"", "9 5", "1 5", "11 5 1 5", "4 5", "16 5"}
	quietDashes := []string{"5 4", "1 4", "12 4", "8 4 1 4"}
	var list []pen
	lines, references := 0, 0
	first := slices.IndexFunc(all, hasBand)
	outlined := slices.ContainsFunc(all[first+1:], hasBand)
	for i, s := range all {
		if s.Checks && i > 0 { // a thin copy of the line that it checks
			thin := list[i-1]
			thin.width = "1"
			list = append(list, thin)
			continue
		}
		if s.Reference {
			list = append(list, pen{"series-reference", mutedColour, quietDashes[references%len(quietDashes)], "1.5", outlined})
			references++
			continue
		}
		k := lines % len(seriesColours)
		list = append(list, pen{
			"series-" + strconv.Itoa(k+1), seriesColours[k], dashes[(k+lines/len(dashes))%len(dashes)], "2.25", outlined,
		})
		lines++
	}
	return list
}

func nameOf(s result.Series) string { return present.Marked(s.Name, s.Basis) }

func (p pen) line(path string) g.Node {
	return g.El("path", attrs("class", "plot-line "+p.class, "d", path, "fill", "none", "stroke", p.colour, "stroke-width", p.width,
		"stroke-dasharray", p.dash, "stroke-linecap", "round", "stroke-linejoin", "round"))
}

func (p pen) band(path string) g.Node {
	if path == "" {
		return nil
	}
	if p.outlined {
		return g.El("path", attrs("class", "plot-band plot-line "+p.class, "d", path, "fill", p.colour, "fill-opacity", "0.08",
			"stroke", p.colour, "stroke-opacity", "0.45", "stroke-width", "0.75"))
	}
	return g.El("path", attrs("class", "plot-band "+p.class, "d", path, "fill", p.colour, "fill-opacity", "0.14"))
}

// swatch is the sample of a series in a legend, 36 by 14 pixels.
func (p pen) swatch(s result.Series) g.Node {
	return g.Group{g.If(hasBand(s), p.band("M0 0H36V14H0Z")), p.line("M2 7H34")}
}

// legendItem names a series on the page.
func (p pen) legendItem(s result.Series) g.Node {
	return h.Li(h.SVG(attrs("width", "36", "height", "14", "aria-hidden", "true"), p.swatch(s)), h.Span(plain(nameOf(s))))
}

// legendEntry names a series in a stand-alone file.
func (p pen) legendEntry(s result.Series) g.Node {
	return g.Group{p.swatch(s), g.El("text", attrs("x", "44", "y", "12", "fill", inkColour), plain(shorten(nameOf(s), 90)))}
}

func hasBand(s result.Series) bool {
	valid := func(f result.Figure) bool { return f.Valid }
	return slices.ContainsFunc(s.Lower, valid) && slices.ContainsFunc(s.Upper, valid)
}

type point struct{ x, y float64 }

// runs splits a series where it has no figure. A step holds until the next X, also where that has none.
func runs(s result.Series, figures []result.Figure, drawn func(i int) bool) [][]point {
	var all [][]point
	var run []point
	for i, x := range s.X {
		if math.IsNaN(x) {
			continue
		}
		if s.Step && len(run) > 0 {
			run = append(run, point{x, run[len(run)-1].y})
		}
		if drawn(i) {
			run = append(run, point{x, figures[i].Value})
		} else if len(run) > 0 {
			all, run = append(all, run), nil
		}
	}
	if len(run) > 0 {
		all = append(all, run)
	}
	return all
}

func exists(figures []result.Figure, i int) bool {
	return i < len(figures) && figures[i].Valid && !math.IsNaN(figures[i].Value)
}

func (f frame) lineRuns(s result.Series) [][]point {
	return runs(s, s.Y, func(i int) bool {
		return exists(s.Y, i) && (!f.y.log || s.Y[i].Value > 0) && (!f.x.log || s.X[i] > 0)
	})
}

func (f frame) linePath(s result.Series) string {
	var b strings.Builder
	for _, run := range f.lineRuns(s) {
		f.trace(&b, run)
		if len(run) == 1 {
			b.WriteString("m-2 0h4") // a lone point is a short dash
		}
	}
	return b.String()
}

func (f frame) bandPath(s result.Series) string {
	both := func(i int) bool { return exists(s.Lower, i) && exists(s.Upper, i) }
	lower := runs(s, s.Lower, both)
	var b strings.Builder
	for k, upper := range runs(s, s.Upper, both) {
		slices.Reverse(lower[k])
		f.trace(&b, append(upper, lower[k]...))
		b.WriteByte('Z')
	}
	return b.String()
}

func (f frame) trace(b *strings.Builder, run []point) {
	for i, p := range run {
		b.WriteByte("ML"[min(i, 1)])
		b.WriteString(num(math.Round(10*areaWidth*f.x.at(p.x)) / 10))
		b.WriteByte(' ')
		b.WriteString(num(math.Round(10*areaHeight*(1-f.y.at(p.y))) / 10))
	}
}
