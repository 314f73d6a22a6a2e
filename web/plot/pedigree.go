package plot

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// The measures of a pedigree chart, in pixels.
const (
	step       = 42.0
	radius     = 11.0
	laneHeight = 6.0
	chartLeft  = 50.0
	keyWidth   = 290.0
	keyHeight  = 118.0
)

// shades run from a low effect, in blue, to a high one, in red.
var shades = []string{"#1f63a8", "#6ba6d4", "#cbe0f0", "#f5f5f3", "#fbd7bf", "#ec8a5c", "#b5281f"}

// Person is one symbol of a pedigree chart.
type Person struct {
	// Father and Mother are ids, or empty if unknown.
	ID, Father, Mother string
	// Sex is "male", "female" or empty.
	Sex string
	// Followed says that it is known whether the person had the Event.
	Followed, Event bool
	Effect          result.Figure
}

// Pedigree is a chart of one family, shaded by predicted effect.
type Pedigree struct {
	Title, Note string
	// Prefix is left off the ids under the symbols.
	Prefix string
	People []Person
}

// Node draws the chart for the page. A wide one scrolls sideways.
func (p Pedigree) Node(id string) g.Node {
	c := p.chart()
	return g.Group{
		h.Div(h.Class("report-scroll pedigree"), h.Role("group"), h.Aria("label", "Pedigree chart"), h.TabIndex("0"),
			h.SVG(attrs("width", num(c.width), "height", num(c.height), "viewBox", "0 0 "+num(c.width)+" "+num(c.height)),
				described(id, p.Title, c.describe()), c.draw())),
		h.SVG(attrs("class", "pedigree-key", "width", num(keyWidth), "height", num(keyHeight)),
			described(id+"-key", "Key", "Squares are males, circles females and diamonds people of unknown sex. A dot marks the event. "+
				"Blue is a lower predicted hazard, and red a higher."), c.key()),
	}
}

// File draws the chart as a stand-alone SVG. A warning, if any, stands under the title.
func (p Pedigree) File(warning string) g.Node {
	c := p.chart()
	s := newSheet(max(fileWidth, c.width+2*fileMargin), p.Title, c.describe(), warning)
	s.add(fileMargin, c.height, c.draw())
	s.add(fileMargin, keyHeight+6, c.key())
	s.note(p.Note)
	return s.svg()
}

type chart struct {
	*layout
	prefix string
	// ys are the heights of the rows.
	ys            []float64
	width, height float64
	// scale is the size of the largest effect.
	scale float64
}

func (p Pedigree) chart() chart {
	c := chart{layout: newLayout(p.People), prefix: p.Prefix, height: radius + 14}
	lanes := make([]int, len(c.rows))
	for _, s := range c.sibships {
		lanes[s.row()] = max(lanes[s.row()], s.lane+1)
	}
	for i := range c.rows {
		c.ys = append(c.ys, c.height)
		c.height += 2*radius + 34 + laneHeight*float64(lanes[i])
	}
	c.height = max(0, c.height-18)
	for _, m := range c.members {
		c.width, c.scale = max(c.width, across(m.x)+step/2+4), max(c.scale, math.Abs(m.Effect.Or(0)))
	}
	return c
}

func across(x float64) float64 { return chartLeft + step*x }

func (c chart) draw() g.Node {
	var lines strings.Builder
	for _, s := range c.sibships {
		lines.WriteString(c.descent(s))
	}
	nodes := g.Group{g.El("path", attrs("class", "plot-axis", "stroke", mutedColour, "fill", "none", "d", lines.String()))}
	for i, y := range c.ys {
		nodes = append(nodes, label("0", y+4, "start", numeral(i+1)))
	}
	for _, m := range c.members {
		id := []rune(strings.TrimPrefix(m.ID, c.prefix))
		if len(id) > 6 {
			id = append([]rune("…"), id[len(id)-5:]...) // ids differ at their ends
		}
		nodes = append(nodes, moved(across(m.x), c.ys[m.generation],
			g.El("title", plain(m.describe())), symbol(m.Person, c.shade(m.Effect)),
			g.El("text", attrs("class", "pedigree-id", "y", num(radius+13), "text-anchor", "middle",
				"font-size", "10", "fill", mutedColour), plain(string(id)))))
	}
	return nodes
}

// descent gives the path that joins a couple, and them to their children.
func (c chart) descent(s *sibship) string {
	y, stem := c.ys[s.row()], num(across(s.stem()))
	bar := num(y + radius + 24 + laneHeight*float64(s.lane))
	var path string
	switch {
	case len(s.parents) == 1:
		path = "M" + stem + " " + num(y+radius+16)
	case s.sideBySide():
		left, right := extent(s.parents)
		path = "M" + num(across(left)+radius) + " " + num(y) + "H" + num(across(right)-radius) + "M" + stem + " " + num(y)
	default: // over the heads of those who stand between
		near, far := s.ends()
		side := math.Copysign(1, far.x-near.x)
		path = fmt.Sprintf("M%s %sH%sM%s %sh%sV%sH%s", num(across(near.x)+side*radius), num(y), stem,
			num(across(far.x)-side*radius), num(c.ys[far.generation]-4), num(-4*side), num(y-radius-5), stem)
	}
	left, right := s.bar()
	path += "V" + bar + "M" + num(across(left)) + " " + bar + "H" + num(across(right))
	for _, child := range s.children {
		path += "M" + num(across(child.x)) + " " + bar + "V" + num(c.ys[child.generation]-radius)
	}
	return path
}

func (c chart) shade(effect result.Figure) string {
	if !effect.Valid {
		return "none"
	}
	share := 0.0
	if c.scale > 0 {
		share = effect.Value / c.scale
	}
	return shades[min(max(int(math.Floor((share+1)/2*float64(len(shades)))), 0), len(shades)-1)]
}

// symbol draws a person about the origin.
func symbol(p Person, fill string) g.Node {
	dash := "3 2"
	if p.Followed {
		dash = ""
	}
	style := attrs("class", "pedigree-symbol", "fill", fill, "stroke", inkColour, "stroke-width", "1.25", "stroke-dasharray", dash)
	shape := g.El("path", style, g.Attr("d", "M0 -12L12 0L0 12L-12 0Z"))
	switch p.Sex {
	case "male":
		shape = g.El("rect", style, attrs("x", num(-radius), "y", num(-radius), "width", num(2*radius), "height", num(2*radius)))
	case "female":
		shape = g.El("circle", style, g.Attr("r", num(radius)))
	}
	return g.Group{shape, g.If(p.Event, g.El("circle", attrs("r", "4", "fill", "#000000", "stroke", "#ffffff", "stroke-width", "1.25")))}
}

func (c chart) key() g.Node {
	var nodes g.Group
	for i, item := range []struct {
		name   string
		person Person
	}{
		{"Male", Person{Sex: "male", Followed: true}},
		{"Female", Person{Sex: "female", Followed: true}}, {"Sex unknown", Person{Followed: true}},
		{"Event", Person{Sex: "female", Followed: true, Event: true}}, {"Not in the fit", Person{Sex: "female"}},
	} {
		nodes = append(nodes, moved(13+[]float64{0, 76, 166}[i%3], 14+28*float64(i/3),
			symbol(item.person, "none"), label("17", 4, "start", item.name)))
	}
	if c.scale == 0 {
		return append(nodes, label("0", 78, "start", "No one here has a predicted effect."))
	}
	const box = 40.0
	for i, shade := range shades {
		nodes = append(nodes, g.El("rect", attrs("class", "plot-grid", "stroke", gridColour,
			"x", num(1+box*float64(i)), "y", "82", "width", num(box), "height", "14", "fill", shade)))
	}
	end := box * float64(len(shades))
	return append(nodes, label("0", 75, "start", "Predicted effect, as a multiple of the hazard"),
		label("0", 112, "start", "× "+words.Number(math.Exp(-c.scale))), label(num(end/2), 112, "middle", "× 1"),
		label(num(end), 112, "end", "× "+words.Number(math.Exp(c.scale))))
}

func (m *member) describe() string {
	text := m.ID
	switch {
	case m.Followed && m.Event:
		text += ", had the event"
	case m.Followed:
		text += ", no event"
	}
	if m.Effect.Valid {
		text += ", effect " + words.Number(m.Effect.Value) + " (hazard × " + words.Number(math.Exp(m.Effect.Value)) + ")"
	}
	return text
}

func (c chart) describe() string {
	events := 0
	var highest *member
	for _, m := range c.members {
		if m.Event {
			events++
		}
		if m.Effect.Valid && (highest == nil || m.Effect.Value > highest.Effect.Value) {
			highest = m
		}
	}
	text := fmt.Sprintf("%s in %s, of whom %d had the event.",
		words.Plural(len(c.members), "person", "people"), words.Plural(len(c.rows), "generation", "generations"), events)
	if highest != nil {
		text += " The highest predicted effect is that of " + highest.describe() + "."
	}
	return text
}

// numeral numbers a generation in Roman, as pedigrees do.
func numeral(n int) string {
	if n >= 20 {
		return strconv.Itoa(n)
	}
	return strings.Repeat("X", n/10) + []string{"", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"}[n%10]
}
