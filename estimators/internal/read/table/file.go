package table

import (
	"cmp"
	"context"
	"encoding/json"
	"hash/maphash"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// File holds the columns that have been read from one file, by name and content. They are never changed, so they
// serve any number of fits, also at once. A fit's table is the same as if the file had been read for it alone.
type File struct {
	mutex sync.Mutex
	// how is the JSON of the [spec.Reading] under which the rest was read.
	how    string
	header []string
	// alone holds the columns that are read the same beside any others, and plain is a pass that read some of them.
	alone map[columnKey]*stored
	plain *pass
	// joint is the last pass whose cells settled the decimal mark, the order of dates or the encoding.
	// Its columns bear on one another, so they serve only all together.
	joint *pass

	// sha256 and fingerprint, a far quicker hash, are those of the first pass.
	sha256      string
	fingerprint uint64
}

type columnKey struct {
	name    string
	content spec.Content
}

// stored is a column with the warnings about it.
type stored struct {
	*Column
	warnings []result.Warning
}

// pass is one reading of the rows.
type pass struct {
	// rows is a table with no columns.
	rows                        Table
	columns                     map[columnKey]*stored
	settings, settingsWithDates []result.Setting
	// guessedPage is the encoding, where that is a guess.
	guessedPage string
	joint       bool
}

// Read reads the columns that choose asks for, once it has seen the header. It keeps nothing.
func Read(ctx context.Context, src Source, how spec.Reading, choose func(header []string) ([]Request, error)) (*Table, error) {
	return (*File)(nil).Read(ctx, src, how, choose)
}

// Read gives the table that choose asks for. It takes bytes from src only if it lacks one of the columns.
func (f *File) Read(
	ctx context.Context, src Source, how spec.Reading, choose func(header []string) ([]Request, error),
) (_ *Table, err error) {
	defer func() { refuse.Place(err, src.Role) }()
	var fingerprint maphash.Hash
	if f == nil {
		f = &File{}
	} else {
		fingerprint.SetSeed(fingerprintSeed)
		src.Reader = io.TeeReader(src.Reader, &fingerprint)
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if text, _ := json.Marshal(how); f.how != string(text) { // a Reading is only text and numbers
		f.how, f.header, f.alone, f.plain, f.joint = string(text), nil, map[columnKey]*stored{}, nil, nil
	}
	if f.header != nil {
		requests, err := choose(f.header)
		if err != nil {
			return nil, err
		}
		if p := f.passFor(requests); p != nil {
			return f.table(p, requests)
		}
	}

	src.SHA256 = f.sha256
	file, err := cells.Open(ctx, src, how)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f.header = file.Header
	requests, err := choose(file.Header)
	if err != nil {
		return nil, err
	}
	p, err := newReading(file, src, how).pass(f.lacking(requests))
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if f.sha256 != "" && f.fingerprint != fingerprint.Sum64() {
		return nil, refuse.Field("unreadable-file", src.Role, "%q has changed since it was last read. Choose it again.", say.Name(src.Name))
	}
	f.sha256, f.fingerprint = p.rows.Input.SHA256, fingerprint.Sum64()
	if p.joint {
		f.joint = p
	} else {
		f.plain = p
		maps.Copy(f.alone, p.columns)
	}
	return f.table(p, requests)
}

var fingerprintSeed = maphash.MakeSeed()

// keyOf names a request's column as the header does.
func keyOf(header []string, r Request) columnKey {
	if found := Find(header, r.Name); len(found) == 1 {
		return columnKey{header[found[0]], r.Content}
	}
	return columnKey{r.Name, r.Content}
}

func (f *File) lacking(requests []Request) []Request {
	return slices.DeleteFunc(slices.Clone(requests), func(r Request) bool { return f.alone[keyOf(f.header, r)] != nil })
}

// passFor gives a pass that completes the table of some requests, or nil if the file must be read.
func (f *File) passFor(requests []Request) *pass {
	lacking := map[columnKey]*stored{}
	for _, r := range f.lacking(requests) {
		lacking[keyOf(f.header, r)] = nil
	}
	switch {
	case len(lacking) == 0:
		return f.plain
	case f.joint != nil && maps.EqualFunc(lacking, f.joint.columns, func(_, _ *stored) bool { return true }):
		return f.joint
	}
	return nil
}

// table gives each request its column. The table is the fit's own, but for the cells.
func (f *File) table(p *pass, requests []Request) (*Table, error) {
	t := p.rows.Copy()
	var met []*stored
	for _, r := range requests {
		key := keyOf(f.header, r)
		s := cmp.Or(f.alone[key], p.columns[key])
		if s == nil { // the file's format lets it lack this one
			continue
		}
		c := *s.Column
		c.Request, c.Source, c.table = r, key.name, t
		t.columns = append(t.columns, &c)
		if !slices.Contains(met, s) {
			met = append(met, s)
			t.Input.Columns = append(t.Input.Columns, result.ColumnType{Name: c.Name, Type: c.typeName()})
			t.addWarnings(s.warnings...)
		}
	}
	settings := p.settings
	if slices.ContainsFunc(t.columns, func(c *Column) bool { return c.Dates }) {
		settings = p.settingsWithDates
	}
	t.Input.Reading = append(t.Input.Reading, settings...)
	t.warnOfCodePage(p.guessedPage)
	return t, cmp.Or(t.checkCodings(), t.settleMonths())
}
