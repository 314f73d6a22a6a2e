package app

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/web/engine"
)

// tab is a browser without the browser: it hosts the app and real engines, and runs their messages in order.
type tab struct {
	t      *testing.T
	app    *App
	html   string
	files  map[int][]byte
	saved  map[string][]byte
	output []byte
	events []Event
	// queue has the requests that no worker has started, and worker is the one that runs now.
	queue  []request
	worker int

	// earlier has the addresses that Back returns to.
	address string
	earlier []string

	theme   string
	reloads int
}

type request struct {
	worker  int
	message []byte
}

func open(t *testing.T, fragment string) *tab {
	b := &tab{t: t, files: map[int][]byte{}, saved: map[string][]byte{}, address: fragment}
	b.app = New(b, Environment{Locked: true, Address: "https://example.org/", Fragment: fragment, Cores: 3})
	b.do(Event{Action: "address", Value: fragment})
	return b
}

func (b *tab) Render(id, html string) {
	if id != rootID {
		return
	}
	if b.html = html; strings.HasPrefix(b.app.problem, "internal error") {
		b.t.Error(b.app.problem)
	}
}

func (b *tab) Reveal(id string) {
	if !strings.Contains(b.html, ` id="`+id+`"`) && b.app.screen == analysisScreen {
		b.t.Errorf("there is no element %q to reveal", id)
	}
}
func (b *tab) Go(fragment string) {
	b.earlier, b.address = append(b.earlier, b.address), fragment
	b.events = append(b.events, Event{Action: "address", Value: fragment})
}

// follow goes to an address, as a link in the page does.
func (b *tab) follow(fragment string) {
	b.Go(fragment)
	b.settle()
}

func (b *tab) back() {
	last := len(b.earlier) - 1
	b.earlier, b.address = b.earlier[:last], b.earlier[last]
	b.do(Event{Action: "address", Value: b.address})
}

func (b *tab) Replace(fragment string)         { b.address = fragment }
func (b *tab) Copy(string) bool                { return true }
func (b *tab) Send(worker int, message []byte) { b.queue = append(b.queue, request{worker, message}) }
func (b *tab) Forget(file int)                 { b.files[file] = nil }
func (b *tab) Save(file int, name, _ string)   { b.saved[name] = b.files[file] }

func (b *tab) Theme(name string)                    { b.theme = name }
func (b *tab) Reload()                              { b.reloads++ }
func (b *tab) SavePage(example []byte, name string) { b.saved[name] = example }

// Stop lets the worker's requests run on, as replies that were already on their way would.
func (b *tab) Stop(int) {}

func (b *tab) Keep(data []byte) int {
	id := len(b.files) + 1000
	b.files[id] = data
	return id
}

func (b *tab) ReadAt(file int, p []byte, offset int64) (int, error) {
	if b.files[file] == nil {
		return 0, os.ErrNotExist
	}
	return bytes.NewReader(b.files[file]).ReadAt(p, offset)
}

func (b *tab) Write(data []byte) (int, error) {
	b.output = append(b.output, data...)
	return len(data), nil
}

func (b *tab) Reply(reply []byte, last bool) {
	e := Event{Action: "reply", Worker: b.worker, Value: string(reply)}
	if last && b.output != nil {
		e.File, b.output = engine.File{ID: b.Keep(b.output), Size: int64(len(b.output))}, nil
	}
	b.events = append(b.events, e)
}

// do sends events, and waits for all that follows from each.
func (b *tab) do(events ...Event) {
	for _, e := range events {
		b.app.Handle(e)
		b.settle()
	}
}

func (b *tab) settle() {
	for len(b.events)+len(b.queue) > 0 {
		b.next()
	}
}

// next hands the app one event, or else a worker one request.
func (b *tab) next() {
	if len(b.events) > 0 {
		e := b.events[0]
		b.events = b.events[1:]
		b.app.Handle(e)
		return
	}
	r := b.queue[0]
	b.queue, b.worker = b.queue[1:], r.worker
	engine.New(b).Handle(r.message)
}

func (b *tab) file(name, text string) Event {
	return Event{Action: "file", File: engine.File{ID: b.Keep([]byte(text)), Name: name, Size: int64(len(text))}}
}

func (b *tab) testdata(name string) Event {
	data, err := os.ReadFile("../../testdata/" + name)
	if err != nil {
		b.t.Fatal(err)
	}
	return b.file(name, string(data))
}

func (b *tab) expect(parts ...string) {
	b.t.Helper()
	for _, part := range parts {
		if absent, ok := strings.CutPrefix(part, "!"); ok == strings.Contains(b.html, absent) {
			b.t.Fatalf("want %q in the page:\n%s", part, b.html)
		}
	}
}

func (b *tab) spec() string {
	s, err := b.app.work.form.Spec()
	if err != nil {
		b.t.Fatal(err)
	}
	text, _ := json.Marshal(s)
	return string(text)
}

func (b *tab) expectSpec(parts ...string) {
	b.t.Helper()
	for _, part := range parts {
		if absent, ok := strings.CutPrefix(part, "!"); ok == strings.Contains(b.spec(), absent) {
			b.t.Fatalf("want %q in the spec %s", part, b.spec())
		}
	}
}

func edit(key, value string) Event { return Event{Action: "edit", Key: key, Value: value} }

func tick(column string) Event {
	return Event{Action: "edit", Key: "covariates", Name: "tick/" + column, Value: "true"}
}

func means(value, meaning string) Event {
	return Event{Action: "edit", Key: "event_values", Name: "means/" + value, Value: meaning}
}

func stepEvent(name string) Event { return Event{Action: "step", Key: name} }

func goalEvent(name string) Event { return Event{Action: "goal", Value: name} }

var fitEvent = Event{Action: "fit"}
