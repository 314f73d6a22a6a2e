package table

import (
	"hash/maphash"
	"io"
	"reflect"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/memo"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// A file that is read again is still scanned whole, and each of its columns is finished and checked anew,
// so the table and its warnings are those of a first reading. Only the parsing of cells and the SHA-256 are spared.

// maxKeptBytes bounds the columns that are kept, which lie beside those of the fit.
const maxKeptBytes = 192 << 20

// kept is what one reading leaves for the next.
type kept struct {
	how spec.Reading
	// fingerprint is a quick hash of the file's bytes. Not every browser notices that a file has changed on the disk.
	fingerprint uint64
	sha256      string
	rows        int
	columns     []gathered
}

// gathered is a builder's work after the last row.
type gathered struct {
	name    string
	content spec.Content
	values  []float64
	codes   []int32
	// texts has no hash table, since it takes no more texts.
	texts                             *dictionary
	dates                             int
	long                              longIDs
	firstText, firstDate, firstNumber place
}

// recollection joins one reading to the one before and the one after. That of a file with no memo does nothing.
type recollection struct {
	memo         *memo.Memo
	before, next kept
	fingerprint  maphash.Hash
}

var fingerprintSeed = maphash.MakeSeed()

// recollect gives the source to read in place of src.
func recollect(src Source, how spec.Reading) (*recollection, Source) {
	m := &recollection{next: kept{how: how}}
	reader, hasMemo := src.Reader.(memo.Reader)
	if !hasMemo {
		return m, src
	}
	m.memo = reader.Memo
	if before, ok := m.memo.Kept.(kept); ok && reflect.DeepEqual(before.how, how) {
		m.before = before
	} else {
		m.memo.Kept = nil
	}
	m.fingerprint.SetSeed(fingerprintSeed)
	src.Reader, src.SHA256 = io.TeeReader(reader, &m.fingerprint), m.before.sha256
	return m, src
}

func (m *recollection) find(b *builder) int {
	return slices.IndexFunc(m.before.columns, func(g gathered) bool { return g.name == b.Name && g.content == b.Content })
}

// readRows fills the builders: from the last reading where it can, and otherwise from the file.
func (m *recollection) readRows(r *reading, builders []*builder) error {
	var unread []*builder
	for _, b := range builders {
		if i := m.find(b); i >= 0 {
			b.restore(m.before.columns[i])
		} else {
			unread = append(unread, b)
		}
	}
	decimals, calendar := *r.decimals, *r.calendar
	if err := r.readRows(unread); err != nil || m.memo == nil {
		return err
	}
	room := maxKeptBytes
	for _, b := range builders {
		// A cell that told of the decimal mark or the order of dates bears on other columns, so it must be read each time.
		toldOthers := (!b.coded && *r.decimals != decimals) || (b.dates > 0 && *r.calendar != calendar)
		size := b.bytes()
		switch i := m.find(b); {
		case size > room:
			continue
		case i >= 0:
			m.next.columns = append(m.next.columns, m.before.columns[i])
		case toldOthers:
			continue
		default:
			m.next.columns = append(m.next.columns, b.gathered())
		}
		room -= size
	}
	return nil
}

// confirm keeps the columns, once the whole file has been read and is known to be the one that was read before.
func (m *recollection) confirm(t *Table) error {
	if m.memo == nil {
		return nil
	}
	m.next.fingerprint, m.next.sha256, m.next.rows = m.fingerprint.Sum64(), t.Input.SHA256, t.Rows
	if m.before.sha256 != "" && (m.before.fingerprint != m.next.fingerprint || m.before.rows != t.Rows) {
		m.memo.Kept = nil
		return refuse.Field("unreadable-file", t.source.Role, "%q has changed since it was last read. Choose it again.", say.Name(t.source.Name))
	}
	m.memo.Kept = m.next
	return nil
}

func (b *builder) bytes() int {
	texts := len(b.texts.text) + 4*len(b.texts.ends)
	if b.coded {
		return 4*b.table.Rows + texts
	}
	return 8*b.table.Rows + texts
}

// gathered copies the cells, since finishing a column may change them.
func (b *builder) gathered() gathered {
	return gathered{
		name: b.Name, content: b.Content, values: b.values.copied(), codes: b.codes.copied(),
		texts: &dictionary{text: b.texts.text, ends: b.texts.ends},
		dates: b.dates, long: b.long, firstText: b.firstText, firstDate: b.firstDate, firstNumber: b.firstNumber,
	}
}

func (b *builder) restore(g gathered) {
	b.values.last, b.codes.last = append(b.values.last, g.values...), append(b.codes.last, g.codes...)
	b.texts, b.dates, b.long = g.texts, g.dates, g.long
	b.firstText, b.firstDate, b.firstNumber = g.firstText, g.firstDate, g.firstNumber
}
