package cells

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// summaryWords start the name of a row that sums up the others. The doubtfulWords could also be names or codes.
var (
	summaryWords = strings.Fields("total totals totalt totale totaal subtotal sum sums summa summe suma somme gesamt " +
		"insgesamt mean means average averages median overall mittelwert durchschnitt moyenne promedio gennemsnit " +
		"gjennomsnitt medelvärde gemiddelde keskiarvo yhteensä razem celkem итого всего среднее " +
		"合計 合计 総計 总计 平均 平均值 합계 평균")
	doubtfulWords = strings.Fields("n all count min max minimum maximum range sd se sem std stdev stddev standard variance " +
		"avg iqr missing percent summary media média")
)

// mostSummaries is the most rows of totals, means and notes that are looked for at the end.
const mostSummaries = 20

// summaries watches for rows such as "Total" and "Mean", which would pass for people.
type summaries struct {
	// figured marks the columns whose cells mostly hold a digit, where a word stands out.
	figured []bool
	// run holds the rows of this kind since the last ordinary one, and usual the names that an ordinary row has followed.
	run   []summary
	usual map[string]bool
	// amid is the first that stands out, though ordinary rows follow it.
	amid    summary
	started bool
}

type summary struct {
	line, column int
	name         string
}

func newSummaries(sample []sampled, width int) *summaries {
	s := &summaries{figured: make([]bool, width), usual: map[string]bool{}}
	for column := range s.figured {
		filled, figured := 0, 0
		for _, row := range sample {
			if column < len(row.cells) && row.cells[column] != "" {
				filled++
				if strings.ContainsAny(row.cells[column], "0123456789") {
					figured++
				}
			}
		}
		s.figured[column] = figured > 0 && 2*figured >= filled
	}
	return s
}

// see takes each of the first and the last rows, in order.
func (s *summaries) see(row *Row) {
	filled := 0
	for column := range min(len(row.spans), len(s.figured)) {
		cell := row.Cell(column)
		if len(cell) == 0 {
			continue
		}
		filled++
		if (filled == 1 || s.figured[column]) && namesSummary(cell, filled == 1, s.figured[column]) {
			if len(s.run) <= mostSummaries {
				s.run = append(s.run, summary{row.Line, column, string(cell)})
			}
			return
		}
	}
	if filled > 1 || len(s.figured) == 1 { // a row of one cell may be a note below the totals
		s.endRun()
	}
}

func (s *summaries) endRun() {
	for _, row := range s.run {
		s.usual[strings.ToLower(row.name)] = true
		if s.amid.line == 0 && s.figured[row.column] && namesSummary([]byte(row.name), false, true) {
			s.amid = row
		}
	}
	s.run, s.started = s.run[:0], true
}

// namesSummary knows "Total", "Mean:" and "Mean (SD)". Among figures, it also knows "Mean age" and, first in a row, "Max".
func namesSummary(cell []byte, first, amongFigures bool) bool {
	if cell[0] <= '9' || len(cell) > 40 {
		return false
	}
	end := bytes.IndexFunc(cell, func(c rune) bool { return !unicode.IsLetter(c) })
	if end < 0 {
		end = len(cell)
	}
	rest := string(cell[end:])
	if rest != "" && !strings.ContainsAny(rest[:1], " :(=.") {
		return false
	}
	word, more := strings.ToLower(string(cell[:end])), strings.ToLower(strings.TrimSpace(rest))
	switch {
	case word == "grand":
		return strings.HasPrefix(more, "total") || strings.HasPrefix(more, "mean")
	case word == "i": // the Danish for "in all"
		return more == "alt"
	case slices.Contains(summaryWords, word):
		return amongFigures || more == "" || strings.ContainsAny(more[:1], ":(=")
	}
	isID := strings.ContainsAny(more, "0123456789") && !strings.ContainsAny(more, "=:(") // such as "N 12"
	return first && amongFigures && !isID && slices.Contains(doubtfulWords, word)
}

// check refuses such rows at the end of the data.
func (s *summaries) check(src Source, lastLine int) error {
	if len(s.run) == 0 || len(s.run) > mostSummaries || !s.started {
		return nil
	}
	row, key := s.run[0], src.Key("last_line")
	if s.usual[strings.ToLower(row.name)] {
		return nil
	}
	return refuse.Line("bad-row", key, row.line, "the row with %q looks like a total or a summary, not a person. "+
		"Remove it, or set %q to %s to stop above it, or to %s to keep it.",
		say.Cell(row.name), say.Key(key), say.Line(row.line-1), say.Line(lastLine))
}

func (s *summaries) warnings(src Source) (w report.Warnings) {
	if s != nil && s.amid.line > 0 {
		w.Warn("summary-row", "Line %s of %q holds %q, and was read as a person. If it sums up other rows, remove it and any like it.",
			say.Line(s.amid.line), say.Name(src.Name), say.Cell(s.amid.name))
	}
	return w
}
