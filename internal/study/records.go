package study

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// line is one line of a file of records, in JSON: a plan, or a record of the
// plan above it. The plan may come again, so files can simply be joined.
type line struct {
	Study *Plan `json:"study,omitempty"`
	*Record
}

func writeLine(w io.Writer, l line) error {
	text, err := json.Marshal(l)
	if err == nil {
		_, err = w.Write(append(text, '\n'))
	}
	return err
}

// Archive gathers the records of one study from files.
type Archive struct {
	// Plan is nil until a file gives it. It has the most replicates that any file planned.
	Plan    *Plan
	Records []Record
}

// Read adds a file's records, and refuses those of another study. It leaves
// out a last line that an interruption cut short, and gives the length of the rest.
func (a *Archive) Read(name string, file io.Reader) (whole int64, err error) {
	reader := bufio.NewReaderSize(file, 1<<20)
	for number := 1; ; number++ {
		text, err := reader.ReadSlice('\n')
		if errors.Is(err, io.EOF) && (number > 1 || startsAsOurs(text)) {
			return whole, nil
		}
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull) {
			return whole, err
		}
		var l line
		parsed := err == nil && json.Unmarshal(text, &l) == nil
		switch {
		case parsed && l.Study != nil:
			if err := a.adopt(name, *l.Study); err != nil {
				return whole, err
			}
		case parsed && number > 1 && l.Record != nil && l.Replicate >= 1 && len(l.Fits) == len(a.Plan.Methods):
			a.Records = append(a.Records, *l.Record)
		default:
			return whole, refuse.Line("bad-records", "records", number,
				"%q does not hold the records of a study there. Name another file, or remove that line.", say.Name(name))
		}
		whole += int64(len(text))
	}
}

// startsAsOurs tells a first line that was cut short from another file's.
func startsAsOurs(text []byte) bool {
	const start = `{"study":{"preset":`
	return strings.HasPrefix(start, string(text[:min(len(text), len(start))]))
}

func (a *Archive) adopt(name string, plan Plan) error {
	if a.Plan == nil {
		a.Plan = &plan
	}
	if difference := plan.differs(*a.Plan); !say.Empty(difference) {
		return refuse.Field("other-study", "records", "%q is from another study: "+
			"%s. Use the same settings, or another file.", say.Name(name), difference)
	}
	a.Plan.Replicates = max(a.Plan.Replicates, plan.Replicates)
	return nil
}

// differs says how a plan differs from another in anything that changes a record.
func (p Plan) differs(q Plan) say.Message {
	for _, c := range [][3]string{
		{"preset", p.Preset, q.Preset}, {"version of kinfrail", p.Version, q.Version}, {"seed", fmt.Sprint(p.Seed), fmt.Sprint(q.Seed)},
		{"small-sample correction", strconv.FormatBool(p.SmallSample), strconv.FormatBool(q.SmallSample)},
		{"list of methods", strings.Join(p.Methods, ","), strings.Join(q.Methods, ",")},
	} {
		if c[1] != c[2] {
			return say.Text("its %s is %.80s, not %.80s", say.Name(c[0]), say.Setting(c[1]), say.Setting(c[2]))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(q.Values)) {
		if p.Values[name] != q.Values[name] {
			return say.Text("its %.80q is %s, not %s", say.Name(name), say.Given(p.Values[name]), say.Given(q.Values[name]))
		}
	}
	if len(p.Values) != len(q.Values) {
		return say.Text("its preset has other parameters")
	}
	return say.Message{}
}
