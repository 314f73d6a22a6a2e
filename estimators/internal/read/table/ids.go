package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// sheetDigits is how many digits of a number a spreadsheet keeps.
const sheetDigits = 15

// longIDs watches the ids that a file stores as numbers.
type longIDs struct {
	// rounded is the first that may have lost digits. exact says that another has more digits than a spreadsheet would leave it.
	rounded place
	exact   bool
}

// noteStoredID takes an id of at least eight characters that is stored as a number.
func (b *builder) noteStoredID(cell []byte, line int) {
	digits := strings.TrimPrefix(string(cell), "-")
	x, _ := strconv.ParseFloat(digits, 64) // anything else is 0, and is safe
	switch {
	case b.storage == cells.Single && x >= 1<<24, b.storage == cells.Double && x >= 1<<53:
	case b.storage != cells.InSheet || x < math.Pow10(sheetDigits):
		return
	case endsInZeros(digits):
	case x >= 1<<53 && (digits == strconv.FormatFloat(x, 'f', -1, 64) || digits == strconv.FormatFloat(x, 'f', 0, 64)):
	default:
		b.long.exact = true
		return
	}
	b.note(&b.long.rounded, cell, line)
}

func endsInZeros(id string) bool {
	return len(id) > sheetDigits && strings.Trim(id[sheetDigits:], "0") == "" && strings.Trim(id, "0123456789") == ""
}

func (b *builder) finishIDs(c *Column) error {
	if at := b.long.rounded; at.line > 0 && !b.long.exact && !slices.Contains(b.given, at.text) {
		kept := map[cells.Storage]say.Message{
			cells.InSheet: say.Text("a spreadsheet keeps 15"),
			cells.Single:  say.Text("a float keeps 7"),
			cells.Double:  say.Text("a double keeps 15"),
		}
		return refuse.Cell("rounded-id", b.Field, at.line, b.Name, "the id %q is stored as a number, of which %s digits, "+
			"so different people may share it. Take the ids from their source again, and store them as text.",
			say.ID(at.text), kept[b.storage])
	}
	long, zeros := 0, 0
	for code, id := range c.Levels {
		if len(id) > 6 && (id[1] == '.' || id[1] == ',') && isRounded(id) {
			return c.Refuse(c.firstRow(code), "rounded-id", "the id %q has lost digits, as a long id does in a spreadsheet, "+
				"so different people may share it. Export the ids again as text.", say.ID(id))
		}
		if len(id) > sheetDigits && long == zeros {
			long++
			if endsInZeros(id) {
				zeros++
			}
		}
	}
	if zeros >= 3 && zeros == long {
		example := c.Levels[slices.IndexFunc(c.Levels, endsInZeros)]
		b.table.Warn("rounded-id", "The long ids of the column %q, such as %q, have only zeros after their 15th digit. "+
			"If they have been through a spreadsheet, it has rounded them, and different people may share one.", say.Name(c.Name), say.ID(example))
	}
	if b.storage == cells.InSheet {
		b.warnOfAlikeIDs(c)
	}
	// An accent stored apart from its letter, as macOS may store it, starts with the byte 0xCC.
	if b.marks != nil || bytes.IndexByte(b.texts.text, 0xcc) >= 0 {
		c.recode(func(id string) (string, bool) {
			if strings.IndexByte(id, 0xcc) >= 0 {
				id = tidy(id)
			}
			return id, !slices.Contains(b.given, id)
		})
	}
	return nil
}

// isRounded recognises 1.23457E+19.
func isRounded(id string) bool {
	digits, exponent, ok := strings.Cut(strings.ToUpper(id[2:]), "E+")
	power, rest := takeDigits([]byte(exponent))
	ok = ok && len(rest) == 0 && strings.Trim(digits, "0123456789") == ""
	return ok && power.value >= 11 && (power.value > len(digits) || power.value >= sheetDigits)
}

// warnOfAlikeIDs finds the text 007 beside the number 7, which a spreadsheet makes of 007 when it is typed.
func (b *builder) warnOfAlikeIDs(c *Column) {
	spelt := map[string]string{}
	for _, id := range c.Levels {
		if (id[0] == '0' || strings.HasSuffix(id, ".0")) && Fold(id) != strings.ToLower(id) {
			spelt[Fold(id)] = id
		}
	}
	if at := slices.IndexFunc(c.Levels, func(id string) bool { return spelt[id] != "" }); at >= 0 {
		b.table.Warn("ids-alike", "The column %q holds both %q and %q, which were read as different ids. "+
			"If they are one, write them alike.", say.Name(c.Name), say.ID(spelt[c.Levels[at]]), say.ID(c.Levels[at]))
	}
}
