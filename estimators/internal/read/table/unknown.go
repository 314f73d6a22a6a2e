package table

import (
	"slices"
	"strconv"
	"strings"
)

// Mark says how surely an id stands for "unknown".
type Mark int8

// The marks, from the least sure.
const (
	NoMark Mark = iota
	// UsualCode is such as 999 or X, which is as often somebody's id.
	UsualCode
	// Zero is 0, 000 or 0.0.
	Zero
	// NegativeCode is such as -1 or -99.
	NegativeCode
	// UnknownWord is such as ? or "not known".
	UnknownWord
)

// unknownWords are as [Loose] gives them.
var unknownWords = strings.Fields(`unknown unk unkn unknwn notknown nk n/k dk dontknow don'tknow none nil na n/a nan null <na>
	missing notstated notrecorded notavailable notapplicable unspecified unidentified nodata nn (blank) (unknown)
	unbekannt ukendt ukjent okänd tuntematon onbekend inconnu inconnue desconocido desconocida desconhecido sconosciuto`)

// MarkOf says whether an id is one of the usual ways to write that it is not known.
func MarkOf(id string) Mark {
	if id == "" || len(id) > 20 || (id[0] >= '1' && id[0] <= '7') {
		return NoMark
	}
	digits, negative := strings.CutPrefix(tidy(id), "-")
	if strings.ContainsAny(digits, ".+") { // a number in a spreadsheet's format, as 9.00 or 0E+00
		digits = Fold(digits)
	}
	only := func(characters string) bool { return digits != "" && strings.Trim(digits, characters) == "" }
	switch {
	case only("0"):
		return Zero
	case negative && (digits == "1" || only("9") || only("8") || only("7")):
		return NegativeCode
	case only("9") && len(digits) > 1, only("8") && len(digits) > 2, only("xX"), strings.EqualFold(id, "u"):
		return UsualCode
	case only("0123456789"):
		return NoMark
	case strings.Trim(tidy(id), "?-—*._/ ") == "", slices.Contains(unknownWords, strings.TrimRight(Loose(id), "?")):
		return UnknownWord
	}
	return NoMark
}

// HasNegativeIDs says that a column numbers people below 0, so that -1 or -9 may be one of them.
func (c *Column) HasNegativeIDs() bool {
	return c != nil && slices.ContainsFunc(c.Levels, func(id string) bool {
		if !strings.HasPrefix(id, "-") {
			return false
		}
		_, err := strconv.Atoi(id)
		return err == nil && MarkOf(id) == NoMark
	})
}
