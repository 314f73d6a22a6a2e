// Package plot draws curves, forest plots and pedigrees as SVG.
//
// Each comes in two forms. On the page, horizontal places are percentages, so
// that a plot fills any width while its text keeps its size, and classes let
// the stylesheet set the colours. A stand-alone file has a fixed size, and
// holds its own title, legend and colours.
package plot

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/internal/present"
)

// The colours of a stand-alone file, which are those of the light theme.
const (
	inkColour   = "#1c2430"
	mutedColour = "#566070"
	gridColour  = "#d9dde3"
)

var seriesColours = []string{"#0b62a4", "#c4500a", "#00805f", "#a8488a", "#8a6d00", "#3a3f4a"}

// The measures of a stand-alone file, in pixels.
const (
	fileWidth  = 720.0
	fileMargin = 24.0
	lineHeight = 18.0
	// letterWidth is a generous mean for 13-pixel text.
	letterWidth = 7.0
)

// span is a width in pixels. The zero span is fluid: it takes the width of its parent.
type span float64

// x gives the coordinate of a place from 0 to 1.
func (s span) x(place float64) string {
	if s == 0 {
		return num(100*place) + "%"
	}
	return num(float64(s) * place)
}

func num(v float64) string {
	return strconv.FormatFloat(math.Round(v*100)/100+0, 'f', -1, 64)
}

// attrs makes attributes from pairs of a name and a value, and leaves out the empty ones.
func attrs(pairs ...string) g.Node {
	var list g.Group
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			list = append(list, g.Attr(pairs[i], pairs[i+1]))
		}
	}
	return list
}

func plain(text string) g.Node { return g.Text(present.Plain(text)) }

func rule(class, colour, x1 string, y1 float64, x2 string, y2 float64, more ...g.Node) g.Node {
	return g.El("line", attrs("class", class, "stroke", colour, "x1", x1, "y1", num(y1), "x2", x2, "y2", num(y2)), g.Group(more))
}

// label is quiet text. anchor is "start", "middle" or "end".
func label(x string, y float64, anchor, text string) g.Node {
	return g.El("text", attrs("class", "plot-label", "fill", mutedColour, "x", x, "y", num(y), "text-anchor", anchor), plain(text))
}

func moved(x, y float64, children ...g.Node) g.Node {
	return g.El("g", g.Attr("transform", "translate("+num(x)+" "+num(y)+")"), g.Group(children))
}

// described names an SVG element for screen readers.
func described(id, title, description string) g.Node {
	return g.Group{
		attrs("role", "img", "aria-labelledby", id+"-title", "aria-describedby", id+"-desc"),
		g.El("title", g.Attr("id", id+"-title"), plain(title)), g.El("desc", g.Attr("id", id+"-desc"), plain(description)),
	}
}

// sheet lays out a stand-alone file from the top down.
type sheet struct {
	width, y           float64
	title, description string
	nodes              g.Group
}

func newSheet(width float64, title, description, warning string) *sheet {
	s := &sheet{width: width, y: fileMargin - 8, title: title, description: description}
	s.paragraph(title, 1.3, attrs("fill", inkColour, "font-size", "16", "font-weight", "600"))
	s.paragraph(warning, 1.1, attrs("fill", "#a11212", "font-weight", "600"))
	s.y += 8
	return s
}

// paragraph wraps text whose letters are scale times the usual size.
func (s *sheet) paragraph(text string, scale float64, style g.Node) {
	for _, line := range wrap(text, int((s.width-2*fileMargin)/(letterWidth*scale))) {
		s.y += lineHeight * scale
		s.nodes = append(s.nodes, g.El("text", attrs("x", num(fileMargin), "y", num(s.y-4)), style, plain(line)))
	}
}

func (s *sheet) note(text string) { s.paragraph(text, 1, attrs("fill", mutedColour)) }

// add puts nodes at the left edge x, below all that came before.
func (s *sheet) add(x, height float64, nodes ...g.Node) {
	s.nodes = append(s.nodes, moved(x, s.y, nodes...))
	s.y += height
}

func (s *sheet) svg() g.Node {
	width, height := num(math.Ceil(s.width)), num(math.Ceil(s.y+fileMargin-8))
	return g.El("svg",
		attrs("xmlns", "http://www.w3.org/2000/svg", "width", width, "height", height, "viewBox", "0 0 "+width+" "+height,
			"font-family", "Helvetica, Arial, sans-serif", "font-size", "13"),
		described("plot", s.title, s.description),
		g.El("rect", attrs("width", width, "height", height, "fill", "#ffffff")), s.nodes)
}

func wrap(text string, letters int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		for runes := []rune(word); len(runes) > letters; runes = []rune(word) {
			lines, word = append(lines, string(runes[:letters])), string(runes[letters:])
		}
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < letters {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func shorten(text string, letters int) string {
	if runes := []rune(text); len(runes) > letters {
		return string(runes[:letters-1]) + "…"
	}
	return text
}
