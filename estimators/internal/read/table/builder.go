package table

import (
	"bytes"
	"math"
	"slices"
	"time"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The limits on a table.
const (
	MaxRows = 20_000_000
	// MaxLevels bounds the spellings in a column of categories. Ids have no such limit.
	MaxLevels = 1_000_000
)

// textBits marks a text among the numbers of an inferred column: a NaN whose low bits hold the text's code.
const textBits = 0x7ffc << 48

func textValue(code int32) float64 { return math.Float64frombits(textBits | uint64(code)) }

func isText(x float64) bool { return math.Float64bits(x)>>48 == textBits>>48 }

func textCode(x float64) int32 { return int32(uint32(math.Float64bits(x))) }

// builder gathers one column's cells.
type builder struct {
	Request
	*reading
	at    int
	coded bool
	// storage is AsText for any column but one of ids, in a file that stores numbers as such.
	storage cells.Storage
	long    longIDs
	// labels are known only after the last row.
	labels valueLabels
	// given are the spec's further missing values, marks the same folded, and markValues those that are numbers.
	given, marks []string
	markValues   []float64

	values series[float64]
	codes  series[int32]
	texts  *dictionary
	// dates counts the dates, and pending holds those read before their order was known.
	dates   int
	pending []pendingDate
	coarse  []precision
	// These are the first cells of their kinds.
	firstText, firstDate, firstNumber place
}

type pendingDate struct {
	row        int32
	monthFirst float64
}

func newBuilder(r *reading, request Request, at, estimate int) *builder {
	b := &builder{Request: request, reading: r, at: at, texts: newDictionary()}
	b.coded = request.Content == spec.Categorical || request.Content == spec.Identifier
	if b.coded {
		b.codes = newSeries[int32](estimate)
	} else {
		b.values = newSeries[float64](estimate)
	}
	if request.Content == spec.Identifier {
		b.storage = r.file.Storage(at)
	}
	return b
}

func (b *builder) addMarks(values []spec.Value) {
	for _, v := range values {
		b.given, b.marks = append(b.given, string(v)), append(b.marks, Fold(string(v)))
		if x, ok := foldedNumber(Fold(string(v))); ok {
			b.markValues = append(b.markValues, x)
		}
		if day, err := time.Parse(time.DateOnly, string(v)); err == nil { // the file may write it as 99991231
			b.markValues = append(b.markValues, float64(1e4*day.Year()+100*int(day.Month())+day.Day()))
		}
	}
}

func (b *builder) add(row *cells.Row) error {
	cell := row.Cell(b.at)
	if b.coded {
		if cells.IsMissing(cell, b.Content == spec.Identifier) {
			b.codes.add(-1)
			return nil
		}
		if b.storage != cells.AsText && len(cell) >= 8 && row.Typed(b.at) {
			b.noteStoredID(cell, row.Line)
		}
		b.codes.add(b.texts.code(cell))
		return b.checkTexts(row.Line)
	}
	x, ok := plainNumber(cell, b.plainMark)
	if !ok || b.marks != nil || b.firstNumber.line == 0 {
		var err error
		if x, err = b.value(cell, row.Line, row.Typed(b.at)); err != nil {
			return err
		}
	}
	b.values.add(x)
	return nil
}

func (b *builder) checkTexts(line int) error {
	if (b.Content != spec.Identifier && b.texts.len() > MaxLevels) || len(b.texts.text) > 1<<30 {
		return refuse.Cell("too-many-levels", b.Field, line, b.Name, "the column has more than the limit of %s categories, "+
			"or of 1 GB of text. Is it the right column?", say.Whole(MaxLevels))
	}
	return nil
}

// value reads any cell of a column that is not coded.
func (b *builder) value(cell []byte, line int, typed bool) (float64, error) {
	if cells.IsMissing(cell, false) || (b.marks != nil && b.isMark(cell)) {
		return math.NaN(), nil
	}
	if b.Content == spec.Temporal && !typed {
		if d, ok := parseDateOrMonth(cell); ok {
			return b.date(d, cell, line)
		}
	}
	x, ok := b.number(cell, line, typed)
	switch {
	case ok && slices.Contains(b.markValues, x):
		return math.NaN(), nil
	case ok && b.Content == spec.Inferred && b.quotedCommas() && bytes.IndexByte(cell, ',') >= 0:
		return 0, refuse.Cell("mixed-column", b.Field, line, b.Name, "%q could be a number with a decimal comma, "+
			"or a category. Give the covariate the \"type\" \"number\" or \"category\".", say.Cell(string(cell)))
	case ok:
		b.note(&b.firstNumber, cell, line)
		return x, nil
	case b.Content != spec.Inferred || markOf(cell) != 0 || (cell[0] < 'A' && !say.Empty(b.slip(string(cell)))):
		return 0, b.notANumber(place{line, b.Name, string(cell)})
	}
	b.note(&b.firstText, cell, line)
	return textValue(b.texts.code(cell)), b.checkTexts(line)
}

// isMark says that the spec lists a cell as missing. Whether aa also lists AA is left until all the levels are known.
func (b *builder) isMark(cell []byte) bool {
	folded := Fold(string(cell))
	mayBeCased := b.Content == spec.Inferred && (isGenotype(folded) || b.table.how.Case == keepCase)
	return slices.Contains(b.given, string(cell)) || (!mayBeCased && slices.Contains(b.marks, folded))
}

func (b *builder) number(cell []byte, line int, typed bool) (float64, bool) {
	if typed {
		if x, ok := plainNumber(cell, '.'); ok {
			return x, true
		}
		return readNumber(cell, '.')
	}
	x, ok := b.decimals.read(cell, line, b.Name)
	b.choosePlainMark()
	return x, ok
}

func (b *builder) date(d date, cell []byte, line int) (float64, error) {
	if b.given != nil && b.isMarked(d) {
		return math.NaN(), nil
	}
	days, pending, err := b.calendar.read(d, cell, line, b.Request)
	if pending {
		turned, _ := d.swapped().days()
		b.pending = append(doubled(b.pending, 1), pendingDate{int32(b.table.Rows), turned})
	}
	if d.open && d.order() == monthFirst {
		d = d.swapped()
	}
	b.coarse = markCoarse(b.coarse, b.table.Rows, d)
	b.dates++
	b.note(&b.firstDate, cell, line)
	return days, err
}

func (b *builder) note(first *place, cell []byte, line int) {
	if first.line == 0 {
		*first = place{line, b.Name, string(cell)}
	}
}

const orCategory = `If the column is a category, give the covariate the "type" "category".`

func (b *builder) notANumber(at place) error {
	if why := b.slip(at.text); !say.Empty(why) {
		return refuse.Cell("bad-cell", b.Field, at.line, b.Name, "%s", why)
	}
	what := say.Text("a number")
	advice := say.Text("Mend it, or if it stands for a missing value, list it in %q.", b.table.key("missing"))
	switch {
	case markOf([]byte(at.text)) != 0:
		say.Add(&what, " with the file's decimal %s", say.Name(b.decimals.String()))
		advice = say.Text("Write all numbers with one decimal mark, or set %q.", b.table.key("decimal"))
	case b.Content == spec.Temporal:
		say.Add(&what, " or a date")
	}
	if b.Content == spec.Inferred {
		say.Add(&advice, " "+orCategory)
	}
	return refuse.Cell("not-a-number", b.Field, at.line, b.Name, "%.80q is not %s. %s", say.Cell(at.text), what, advice)
}
