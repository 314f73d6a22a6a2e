//go:build js && wasm

package main

import (
	"encoding/json"
	"runtime"
	"syscall/js"

	"github.com/kinfrail/kinfrail/web/app"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/link"
)

func runPage(host js.Value) {
	defer runtime.KeepAlive(newCollector(8 << 20))
	environment := prepare(host)
	page := app.New(browser{host}, environment)
	host.Call("listen", js.FuncOf(func(_ js.Value, args []js.Value) any {
		page.Handle(eventOf(args[0]))
		return nil
	}))
	page.Handle(app.Event{Action: "address", Value: environment.Fragment})
	select {}
}

// prepare has the loader fetch the files that the address names, and then lock the page.
func prepare(host js.Value) (environment app.Environment) {
	first, _ := link.Parse(host.Get("fragment").String()) // the app shows what is wrong with it
	paths, _ := json.Marshal(first.Paths())
	found := make(chan string, 1)
	host.Call("prepare", string(paths), js.FuncOf(func(_ js.Value, args []js.Value) any {
		found <- args[0].String()
		return nil
	}))
	if err := json.Unmarshal([]byte(<-found), &environment); err != nil {
		panic(err) // the site builder and the loader wrote it
	}
	return environment
}

func eventOf(v js.Value) app.Event {
	text := func(name string) string {
		if field := v.Get(name); field.Truthy() {
			return field.String()
		}
		return ""
	}
	e := app.Event{
		Action: text("action"), Key: text("key"), Value: text("value"), Format: text("format"), Name: text("name"), Result: text("result"),
	}
	if worker := v.Get("worker"); worker.Truthy() {
		e.Worker = worker.Int()
	}
	if file := v.Get("file"); file.Truthy() {
		e.File = engine.File{ID: file.Get("id").Int(), Name: file.Get("name").String(), Size: int64(file.Get("size").Float())}
	}
	return e
}

// browser is the app's host.
type browser struct{ glue js.Value }

func (b browser) Render(id, html string)          { b.glue.Call("render", id, html) }
func (b browser) Reveal(id string)                { b.glue.Call("reveal", id) }
func (b browser) Go(fragment string)              { b.glue.Call("go", fragment) }
func (b browser) Replace(fragment string)         { b.glue.Call("replace", fragment) }
func (b browser) Copy(id string) bool             { return b.glue.Call("copy", id).Bool() }
func (b browser) Send(worker int, request []byte) { b.glue.Call("send", worker, string(request)) }
func (b browser) Stop(worker int)                 { b.glue.Call("stop", worker) }
func (b browser) Keep(data []byte) int            { return b.glue.Call("keep", bytesToJS(data)).Int() }
func (b browser) Forget(file int)                 { b.glue.Call("forget", file) }
func (b browser) Theme(name string)               { b.glue.Call("theme", name) }
func (b browser) Manual(page string) string       { return b.glue.Call("manual", page).String() }
func (b browser) Reload()                         { b.glue.Call("reload") }
func (b browser) SavePage(example []byte, name string) {
	b.glue.Call("savePage", string(example), name)
}
func (b browser) Save(file int, name, mime string) {
	b.glue.Call("save", file, name, mime)
}
