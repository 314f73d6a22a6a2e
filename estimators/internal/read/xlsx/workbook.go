// Package xlsx reads the cells of an Excel workbook as a stream. It is written
// here because a general library would add too much to the page's download.
package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/internal/say"
)

// maxSheetBytes bounds a sheet, once unpacked. The other parts are kept in memory, and have [dataset.MaxPartBytes].
const maxSheetBytes = 4 << 30

// ErrNotWorkbook says that a zip archive holds something else.
var ErrNotWorkbook = errors.New("the archive is not an .xlsx workbook")

// Workbook is an open workbook.
type Workbook struct {
	// Sheets are the worksheets, in the order of their tabs.
	Sheets []Sheet

	parts map[string]*zip.File
	// Shared text i is texts[ends[i]:ends[i+1]].
	texts []byte
	ends  []uint32
	// isDate says which styles show a number as a date.
	isDate   []bool
	from1904 bool
	// recalculate says that the workbook asks to have all its formulas worked out on opening.
	recalculate bool
	surveys     map[string]*survey
}

// Sheet is one worksheet.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// relation points from one part to another.
type relation struct{ id, kind, part string }

// Open reads all but the sheets.
func Open(ctx context.Context, data []byte) (*Workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if archive == nil { // a path that is unsafe to extract to does not matter here
		return nil, err
	}
	w := &Workbook{parts: map[string]*zip.File{}, ends: []uint32{0}, surveys: map[string]*survey{}}
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	main := "xl/workbook.xml"
	roots, _ := w.relations(ctx, "") // without them, the usual place is tried
	for _, r := range roots {
		if r.kind == "officeDocument" {
			main = r.part
		}
	}
	// A text document and a binary workbook have a main part too.
	if s, err := w.open(ctx, main, dataset.MaxPartBytes); err != nil || !s.next() || !s.starts("workbook") {
		return nil, cmp.Or(ctx.Err(), ErrNotWorkbook)
	}
	relations, err := w.relations(ctx, main)
	if err != nil {
		return nil, err
	}
	sheets := map[string]string{}
	for _, r := range relations {
		switch r.kind {
		case "worksheet":
			sheets[r.id] = r.part
		case "styles":
			err = w.readStyles(ctx, r.part)
		case "sharedStrings":
			err = w.readTexts(ctx, r.part)
		}
		if err != nil {
			return nil, err
		}
	}
	return w, w.readSheets(ctx, main, sheets)
}

// open refuses a part by its stated size, past which archive/zip does not read.
func (w *Workbook) open(ctx context.Context, part string, limit uint64) (*scanner, error) {
	f := w.parts[part]
	if f == nil {
		return nil, dataset.Fault("it lacks its part %q", say.Name(part))
	}
	if f.UncompressedSize64 > limit {
		return nil, dataset.Fault("its part %q unpacks to more than the limit of %s MB", say.Name(part), dataset.Stored(int(limit>>20)))
	}
	r, err := f.Open() // it holds only memory, so needs no closing
	if err != nil {
		return nil, err
	}
	return &scanner{r: bufio.NewReaderSize(cancellable{ctx, r}, maxToken)}, nil
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

// scan visits each tag of a part.
func (w *Workbook) scan(ctx context.Context, part string, visit func(*scanner)) error {
	s, err := w.open(ctx, part, dataset.MaxPartBytes)
	if err != nil {
		return err
	}
	for s.next() {
		visit(s)
	}
	return s.failure()
}

func (w *Workbook) relations(ctx context.Context, of string) (all []relation, err error) {
	folder, name := path.Split(of)
	err = w.scan(ctx, folder+"_rels/"+name+".rels", func(s *scanner) {
		if s.starts("Relationship") {
			target := s.attributeText("Target")
			if !strings.HasPrefix(target, "/") {
				target = path.Join(folder, target)
			}
			all = append(all, relation{
				s.attributeText("Id"), path.Base(s.attributeText("Type")), strings.ToLower(strings.TrimPrefix(target, "/")),
			})
		}
	})
	return all, err
}

func (w *Workbook) readSheets(ctx context.Context, main string, parts map[string]string) error {
	return w.scan(ctx, main, func(s *scanner) {
		if s.starts("workbookPr") {
			w.from1904 = w.from1904 || isTrue(s.attribute("date1904"))
		}
		if s.starts("calcPr") {
			w.recalculate = isTrue(s.attribute("fullCalcOnLoad"))
		}
		if part := parts[s.attributeText("id")]; s.starts("sheet") && part != "" {
			state := s.attributeText("state")
			w.Sheets = append(w.Sheets, Sheet{Name: s.attributeText("name"), Hidden: state != "" && state != "visible", part: part})
		}
	})
}

func (w *Workbook) readTexts(ctx context.Context, part string) error {
	w.texts, w.ends = w.texts[:0], w.ends[:1]
	return w.scan(ctx, part, func(s *scanner) {
		if s.starts("si") {
			w.texts = s.richText(w.texts, "si")
			w.ends = append(w.ends, uint32(len(w.texts)))
		}
	})
}

func (w *Workbook) readStyles(ctx context.Context, part string) error {
	custom, inside := map[int]bool{}, ""
	w.isDate = nil
	return w.scan(ctx, part, func(s *scanner) {
		switch name, id := string(s.name), whole(s.attribute("numFmtId")); {
		case name == "numFmts" || name == "cellXfs":
			inside = name
			if s.closes {
				inside = ""
			}
		case inside == "numFmts" && s.starts("numFmt"):
			custom[id] = showsDate(s.attributeText("formatCode"))
		case inside == "cellXfs" && s.starts("xf"):
			isDate, isCustom := custom[id]
			w.isDate = append(w.isDate, isDate || (!isCustom && isBuiltInDate(id)))
		}
	})
}

// isBuiltInDate knows the numbered formats that show a date: the common ones, the East Asian and the Thai.
// Those between them, such as 75 and 76, show a time of day alone.
func isBuiltInDate(id int) bool {
	ranges := [][2]int{{14, 17}, {22, 22}, {27, 31}, {34, 36}, {50, 58}, {71, 74}, {77, 77}, {81, 81}}
	return slices.ContainsFunc(ranges, func(r [2]int) bool { return id >= r[0] && id <= r[1] })
}

// showsDate looks for a day, a year or a month's name outside a format's literal text and brackets.
// Thai formats have their own letters for these, and bb for the Buddhist year.
func showsDate(format string) bool {
	marks := []string{"d", "y", "mmm", "bb", "ว/", "วว", "ดดด", "ปป"}
	format = strings.ToLower(format)
	for i := 0; i < len(format); i++ {
		switch c := format[i]; {
		case c == '"':
			i += 1 + strings.IndexByte(format[i+1:], '"')
		case c == '[':
			i += max(0, strings.IndexByte(format[i:], ']'))
		case c == '\\' || c == '_' || c == '*':
			i++
		case slices.ContainsFunc(marks, func(mark string) bool { return strings.HasPrefix(format[i:], mark) }):
			return true
		}
	}
	return false
}

// whole reads a small whole number, or gives −1.
func whole(digits []byte) int {
	if len(digits) == 0 || len(digits) > 9 {
		return -1
	}
	n := 0
	for _, b := range digits {
		if b-'0' > 9 {
			return -1
		}
		n = 10*n + int(b-'0')
	}
	return n
}
