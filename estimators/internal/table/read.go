package table

import (
	"context"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

func open(r io.Reader, how spec.Reading) *csv.Reader {
	records := csv.NewReader(r)
	records.ReuseRecord = true
	if how.Separator != "" {
		records.Comma = []rune(how.Separator)[0]
	}
	return records
}

func unreadable(src Source, err error) error {
	var parse *csv.ParseError
	if errors.As(err, &parse) {
		return refuse.Line("bad-row", src.Role, parse.StartLine, "%v. Mend the row.", parse.Err)
	}
	if errors.Is(err, io.EOF) {
		return refuse.Field("empty-file", src.Role, "the file is empty.")
	}
	return err
}

// Read reads the columns that choose asks for, once it has seen the header.
func Read(ctx context.Context, src Source, how spec.Reading, choose func(header []string) ([]Request, error)) (*Table, error) {
	hash := sha256.New()
	records := open(io.TeeReader(src.Reader, hash), how)
	header, err := records.Read()
	if err != nil {
		return nil, unreadable(src, err)
	}
	header = slices.Clone(header)
	requests, err := choose(header)
	if err != nil {
		return nil, err
	}
	t := &Table{}
	at, cells := make([]int, len(requests)), make([][]string, len(requests))
	for i, r := range requests {
		if at[i] = slices.IndexFunc(header, func(h string) bool { return Fold(h) == Fold(r.Name) }); at[i] < 0 {
			return nil, refuse.Column("unknown-column", r.Field, r.Name, "the file has no column %q. %s", r.Name, words.Suggest(r.Name, header))
		}
	}
	for ; ctx.Err() == nil; t.Rows++ {
		record, err := records.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, unreadable(src, err)
		}
		line, _ := records.FieldPos(0)
		t.lines = append(t.lines, int32(line))
		for i := range requests {
			cells[i] = append(cells[i], strings.TrimSpace(record[at[i]]))
		}
	}
	for i, r := range requests {
		c := &Column{Request: r, table: t}
		if r.Content == spec.Categorical || r.Content == spec.Identifier {
			c.encode(cells[i])
		} else if err := c.parse(cells[i]); err != nil && r.Content == spec.Inferred {
			c.encode(cells[i])
		} else if err != nil {
			return nil, err
		}
		t.columns = append(t.columns, c)
	}
	t.Input = result.Input{Role: src.Role, Name: src.Name, SHA256: hex.EncodeToString(hash.Sum(nil)), Bytes: records.InputOffset()}
	return t, ctx.Err()
}

func (c *Column) parse(cells []string) error {
	c.Values = make([]float64, len(cells))
	for row, cell := range cells {
		x, err := strconv.ParseFloat(cell, 64)
		if cell == "" || cell == "NA" {
			x = math.NaN()
		} else if err != nil {
			date, err := time.Parse(time.DateOnly, cell)
			if err != nil || c.Content != spec.Temporal {
				return c.Refuse(row, "not-a-number", "%q is not a number. Mend it, or leave the cell empty.", cell)
			}
			x, c.Dates = float64(date.Unix())/86400, true
		}
		c.Values[row] = x
	}
	return nil
}

func (c *Column) encode(cells []string) {
	c.Values, c.Codes = nil, make([]int32, len(cells))
	seen := map[string]int32{"": -1, "NA": -1, "na": -1}
	for row, cell := range cells {
		key := cell
		if c.Content != spec.Identifier {
			key = Fold(cell)
		}
		code, ok := seen[key]
		if !ok {
			code = int32(len(c.Levels))
			seen[key], c.Levels = code, append(c.Levels, cell)
		}
		c.Codes[row] = code
	}
}

func dateText(days float64) string {
	return time.Unix(int64(days*86400), 0).UTC().Format(time.DateOnly)
}

// Preview reads the start of a file.
func Preview(_ context.Context, src Source, how spec.Reading) (*result.Preview, error) {
	records := open(src.Reader, how)
	header, err := records.Read()
	if err != nil {
		return nil, unreadable(src, err)
	}
	p := &result.Preview{}
	for _, name := range header {
		p.Columns = append(p.Columns, result.PreviewColumn{ColumnType: result.ColumnType{Name: name, Type: "number"}})
	}
	for len(p.Rows) < 8 {
		record, err := records.Read()
		if err != nil {
			break
		}
		p.Rows = append(p.Rows, slices.Clone(record))
		for i, cell := range record {
			if _, err := time.Parse(time.DateOnly, cell); err == nil {
				p.Columns[i].Type = "date"
			} else if _, err := strconv.ParseFloat(cell, 64); err != nil && cell != "" {
				p.Columns[i].Type = "category"
			}
		}
	}
	return p, nil
}
