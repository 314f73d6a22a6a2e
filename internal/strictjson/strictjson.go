// Package strictjson reads JSON that people write. Where encoding/json would
// pass over a slip, it refuses and names the key.
package strictjson

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// MaxBytes is the size of the largest document.
const MaxBytes = 1 << 20

const maxDepth = 32

// Decode reads data into the struct that target points to. what names the
// document in messages: "spec".
func Decode(data []byte, what string, target any) error {
	if len(data) > MaxBytes {
		return refuse.Field("too-large", what, "the %s is larger than the limit of %s bytes. Is this the right file?",
			say.Name(what), say.Whole(MaxBytes))
	}
	data, err := asUTF8(data, what)
	if err != nil {
		return err
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return refuse.Field("bad-json", what, "the %s is empty.", say.Name(what))
	}
	var syntax *json.SyntaxError
	if err := json.Unmarshal(data, new(json.RawMessage)); errors.As(err, &syntax) {
		line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
		return refuse.Line("bad-json", what, line, "the %s is not valid JSON: "+
			"%s. Look there for a missing quote or a stray comma.", say.Name(what), say.Error(err))
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	w := walk{decoder: decoder, what: what, data: bytes.Clone(data)}
	decoder.UseNumber()
	if err := w.check(reflect.TypeOf(target), "", 1); err != nil {
		return err
	}
	err = json.Unmarshal(w.data, target)
	var wrong *json.UnmarshalTypeError
	switch {
	case errors.As(err, &wrong) && wrong.Field != "":
		key := wrong.Field
		return refuse.Field("wrong-type", key, "in the %s, %q has a JSON %s where %s is needed.",
			say.Name(what), say.Key(key), say.Name(wrong.Value), describe(wrong.Type))
	case errors.As(err, &wrong):
		return refuse.Field("wrong-type", what, "the %s has a JSON %s where %s is needed.",
			say.Name(what), say.Name(wrong.Value), describe(wrong.Type))
	case err != nil:
		return refuse.Field("wrong-type", what, "the %s cannot be read: %s.", say.Name(what), say.Error(err))
	}
	return nil
}

// Encode writes JSON that people may read, on one line or indented. It leaves age >= 65 as it is.
func Encode(value any, indent string) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return text.Bytes(), err
}

// asUTF8 drops a byte-order mark, and decodes UTF-16, as Windows PowerShell
// writes it. encoding/json would change a byte of any other encoding in silence.
func asUTF8(data []byte, what string) ([]byte, error) {
	little := bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("{\x00"))
	if little || bytes.HasPrefix(data, []byte("\xfe\xff")) || bytes.HasPrefix(data, []byte("\x00{")) {
		var order binary.ByteOrder = binary.BigEndian
		if little {
			order = binary.LittleEndian
		}
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		data = []byte(string(utf16.Decode(units)))
	}
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, refuse.Line("bad-json", what, i+1, "the %s is not in UTF-8. Save it again in that encoding.", say.Name(what))
		}
	}
	return bytes.TrimPrefix(data, []byte("\ufeff")), nil
}

// walk goes through a document. In its copy of the data, it writes 200.0 as 200 where a whole number is needed.
type walk struct {
	decoder *json.Decoder
	what    string
	data    []byte
}

// check takes one JSON value beside its Go type, which is nil where there is none to check.
func (w walk) check(t reflect.Type, path string, depth int) error {
	d, what := w.decoder, w.what
	for t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	token, err := d.Token()
	if err != nil {
		return refuse.Field("bad-json", what, "the %s is not valid JSON: %s.", say.Name(what), say.Error(err))
	}
	if token == nil && t != nil && t.Kind() == reflect.Float64 {
		return refuse.Field("wrong-type", path, "in the %s, %q has null where a number is needed.", say.Name(what), say.Key(path))
	}
	if number, ok := token.(json.Number); ok && t != nil && t.Kind() == reflect.Int {
		if _, zeros, found := strings.Cut(string(number), "."); found && strings.Trim(zeros, "0") == "" {
			copy(w.data[int(d.InputOffset())-len(zeros)-1:], " "+strings.ReplaceAll(zeros, "0", " "))
		}
	}
	if token != json.Delim('{') && token != json.Delim('[') {
		return nil
	}
	if depth > maxDepth {
		return refuse.Field("too-large", what, "the %s nests lists and objects more than %d deep. Is this the right file?",
			say.Name(what), maxDepth)
	}
	seen := map[string]bool{}
	for d.More() {
		inner, innerPath := elementType(t), path
		if token == json.Delim('{') {
			keyToken, _ := d.Token() // the syntax is known to be valid
			key, _ := keyToken.(string)
			innerPath = strings.TrimPrefix(path+"."+key, ".")
			if seen[key] {
				return refuse.Field("repeated-key", innerPath, "the %s has the key %q twice. Keep one.", say.Name(what), say.Key(innerPath))
			}
			seen[key] = true
			if t != nil && t.Kind() == reflect.Struct {
				known := fields(t)
				inner = known[key]
				if inner == nil && innerPath != "$schema" {
					return refuse.Field("unknown-key", innerPath, "the %s has an unknown key %.80q. %s",
						say.Name(what), say.Key(innerPath), say.Suggest(say.Name, key, slices.Sorted(maps.Keys(known))))
				}
			}
		}
		if err := w.check(inner, innerPath, depth+1); err != nil {
			return err
		}
	}
	_, err = d.Token()
	return err
}

func elementType(t reflect.Type) reflect.Type {
	if t != nil && (t.Kind() == reflect.Slice || t.Kind() == reflect.Map) {
		return t.Elem()
	}
	return nil
}

func fields(t reflect.Type) map[string]reflect.Type {
	known := map[string]reflect.Type{}
	for _, f := range reflect.VisibleFields(t) {
		if key, _, _ := strings.Cut(f.Tag.Get("json"), ","); key != "" && key != "-" {
			known[key] = f.Type
		}
	}
	return known
}

func describe(t reflect.Type) say.Message {
	switch t.Kind() {
	case reflect.Float64:
		return say.Text("a number")
	case reflect.Int:
		return say.Text("a whole number")
	case reflect.Bool:
		return say.Text("true or false")
	case reflect.String:
		return say.Text("text in quotes")
	case reflect.Slice:
		return say.Text("a list in [ ]")
	default:
		return say.Text("an object in { }")
	}
}
