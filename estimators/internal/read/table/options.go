package table

import (
	"slices"
	"strings"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/read/codepage"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Options declares the keys that say how a model's files are read.
func Options(d spec.Declaration) []spec.Option {
	has := func(role string) bool {
		return slices.ContainsFunc(d.Roles, func(r spec.Role) bool { return r.Name == role })
	}
	timed := slices.ContainsFunc(d.Roles, func(r spec.Role) bool { return r.Content == spec.Temporal })
	known := settings()
	all := make([]spec.Option, 0, len(known)*(1+len(d.Files)))
	for _, file := range append([]string{"data"}, d.Files...) {
		takes := map[string]bool{
			"format":   (file == "data" || file == "pedigree") && has("father"),
			"case":     file == "data",
			"decimal":  file != "pedigree",
			"dates":    file == "data" && timed,
			"sex":      file != "relationship" && has("sex"),
			"zygosity": file == "data" && has("zygosity"),
			"pairs":    file == "data" && has("zygosity"),
			"measure":  file == "life_table",
			"unit":     file == "life_table",
			"columns":  file == "life_table" || file == "pedigree",
		}
		for _, o := range known {
			if taken, limited := takes[o.Key]; limited && !taken {
				continue
			}
			if name := strings.ReplaceAll(file, "_", " "); file != "data" {
				o.Label += " (" + name + ")"
				if !slices.Contains([]string{"measure", "unit", "columns"}, o.Key) {
					o.Help = "As " + Source{Role: "data"}.Key(o.Key) + ", for the " + name + "."
				}
			}
			o.Choices = slices.Clone(o.Choices)
			o.Key, o.Advanced = Source{Role: file}.Key(o.Key), true
			all = append(all, o)
		}
	}
	return all
}

// settings are made once, since every model declares them.
var settings = sync.OnceValue(declareSettings)

func declareSettings() []spec.Option {
	choose := func(key, label, help string, choices ...string) spec.Option {
		o := spec.Option{Key: key, Label: label, Help: help, Kind: spec.KindChoice}
		for _, choice := range choices {
			value, name, _ := strings.Cut(choice, ": ")
			o.Choices = append(o.Choices, spec.Choice{Value: value, Label: name})
		}
		return o
	}
	encodings := []string{"utf-8: UTF-8", "utf-16le: UTF-16, little-endian", "utf-16be: UTF-16, big-endian"}
	for _, page := range codepage.Pages {
		encodings = append(encodings, page.Name+": "+page.Label)
	}
	return []spec.Option{
		{Key: "pairs", Label: "One row a pair", Kind: spec.KindFlag,
			Help: `Each row holds both twins, in columns such as age1 and age2, which become one column "age". A column "pair" is added.`},
		{
			Key: "sheet", Label: "Sheet", Kind: spec.KindText,
			Help: "The name or number of a workbook's sheet. By default it is the first that holds a table.",
		},
		choose("hidden_rows", "Hidden rows",
			"What becomes of the rows that a sheet hides or filters out. By default they are read, with a warning.",
			"keep: Read them", "skip: Leave them out"),
		choose("format", "Format", "A name that ends in .fam, .psam or .ped marks a PLINK or LINKAGE pedigree.",
			"table: A table with a header", "fam: PLINK or LINKAGE"),
		choose("encoding", "Encoding", "The encoding of the file's text, if it is not detected, or wrongly.", encodings...),
		choose("separator", "Separator", "What stands between the cells, if it is detected wrongly.",
			"comma: Comma", "semicolon: Semicolon", "tab: Tab", "pipe: Pipe", "space: Spaces"),
		{
			Key: "header_line", Label: "Header line", Kind: spec.KindInteger, Min: 1,
			Max: 1000, Help: "The line that names the columns, if it is detected wrongly.",
		},
		{
			Key: "last_line", Label: "Last line", Kind: spec.KindInteger, Min: 1, Max: 1<<31 - 1,
			Help: "The last line to read, where totals or notes follow the data.",
		},
		choose("row_names", "Row names", "Whether each row starts with a cell that the header does not name, as R writes it.",
			"yes: Yes", "no: No"),
		choose("decimal", "Decimal mark", "The decimal mark, where the numbers do not tell it. The other mark may set off thousands.",
			"point: Point (12.5)", "comma: Comma (12,5)"),
		choose("dates", "Date order", "The order of day and month, where the dates do not tell it. With none, 20010131 is a number.",
			dayFirst+": Day first (31/01/2001)", monthFirst+": Month first (01/31/2001)", noDates+": 20010131 is a number"),
		{Key: "missing", Label: "Further marks of a missing value", Kind: spec.KindFilter,
			Help: "Values that mean missing in a column, such as bmi=-9|999. Empty cells, NA, N/A, NULL and . always do."},
		choose("case", "Letter case in categories",
			"By default, spellings that differ only in case are one level, except for genotypes such as AA and Aa.",
			keepCase+": Always tells levels apart", ignoreCase+": Never does"),
		{Key: "sex", Label: "Codes for sex", Kind: spec.KindSettings, Help: "What each code means, such as 0=female,1=male."},
		{
			Key: "zygosity", Label: "Codes for zygosity", Kind: spec.KindSettings,
			Help: "What each code means, such as 1=MZ,2=DZ,3=DZ,9=unknown.",
		},
		choose("measure", "Measure", "Which figures of the life table to use, or what they are where its columns are named by sex alone.",
			"rate: Death rates (mx)", "qx: Probabilities of dying (qx)",
			"px: Probabilities of surviving (px)", "lx: Survivors (lx)", "deaths: Deaths and exposure"),
		choose("unit", "Unit", "The unit of the life table's rates or probabilities.",
			"per-year: Per person and year", "per-day: Per person and day",
			"per-100: Per cent", "per-1000: Per 1,000", "per-100000: Per 100,000"),
		{Key: "columns", Label: "Columns", Kind: spec.KindSettings,
			Help: "The file's own names for its columns, where they are not the usual ones: " +
				"such as rate=m_x for a life table, or id=IID for a pedigree."},
	}
}
