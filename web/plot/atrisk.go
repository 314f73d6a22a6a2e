package plot

import (
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
)

// The numbers at risk stand beneath the ticks. Each line's name has a row of
// its own above them, so that a long one fits a phone, and serves as its legend.

const atRiskHeading = "Number at risk"

func hasAtRisk(c result.Curve, s result.Series) bool {
	return len(c.RiskTimes) > 0 && len(s.AtRisk) == len(c.RiskTimes)
}

func anyAtRisk(c result.Curve) bool {
	return slices.ContainsFunc(c.Series, func(s result.Series) bool { return hasAtRisk(c, s) })
}

func (f frame) atRiskOnPage(c result.Curve) g.Node {
	if !anyAtRisk(c) {
		return nil
	}
	rows := g.Group{h.P(h.Class("plot-y"), g.Text(atRiskHeading))}
	for i, p := range pens(c.Series) {
		s := c.Series[i]
		if !hasAtRisk(c, s) {
			continue
		}
		size := attrs("width", "100%", "height", num(lineHeight), "role", "img", "aria-label", spokenCounts(c, s))
		rows = append(rows, h.Ul(h.Class("plot-legend"), p.legendItem(s)), h.Div(h.Class("plot-area"), h.SVG(size, f.counts(c, s, 0))))
	}
	return h.Div(h.Class("plot-risk"), rows)
}

// atRiskInFile adds the numbers to a sheet whose plot starts at left.
func (f frame) atRiskInFile(c result.Curve, page *sheet, left float64) {
	if !anyAtRisk(c) {
		return
	}
	page.note(atRiskHeading)
	for i, p := range pens(c.Series) {
		if s := c.Series[i]; hasAtRisk(c, s) {
			page.y += 4
			page.add(fileMargin, lineHeight, p.legendEntry(s))
			page.add(left, lineHeight, f.counts(c, s, areaWidth))
		}
	}
}

func (f frame) counts(c result.Curve, s result.Series, w span) (row g.Group) {
	for k, time := range c.RiskTimes {
		place := attrs("x", w.x(f.x.at(time)), "y", "13", "text-anchor", "middle")
		row = append(row, g.El("text", attrs("class", "plot-count", "fill", inkColour), place, g.Text(countLabel(s.AtRisk[k]))))
	}
	return row
}

func spokenCounts(c result.Curve, s result.Series) string {
	var parts []string
	for k, time := range c.RiskTimes {
		parts = append(parts, countLabel(s.AtRisk[k])+" at "+tickLabel(time))
	}
	return present.Plain(s.Name) + ", at risk: " + strings.Join(parts, ", ")
}

// countLabel rounds a sum of weights, but never to a 0 that would say that nobody is left.
func countLabel(count float64) string {
	if count < 10 && count != math.Round(count) {
		return words.Digits(count, 2)
	}
	return words.Exact(math.Round(count))
}
