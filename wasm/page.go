//go:build js && wasm

package main

import (
	"encoding/json"
	"syscall/js"

	"github.com/kinfrail/kinfrail/web/app"
	"github.com/kinfrail/kinfrail/web/engine"
)

func runPage(host js.Value) {
	var environment app.Environment
	if err := json.Unmarshal([]byte(host.Get("environment").String()), &environment); err != nil {
		panic(err) // the site builder wrote it
	}
	page := app.New(browser{host}, environment)
	host.Call("listen", js.FuncOf(func(_ js.Value, args []js.Value) any {
		page.Handle(eventOf(args[0]))
		return nil
	}))
	page.Handle(app.Event{Action: "address", Value: environment.Fragment})
	select {}
}

func eventOf(v js.Value) app.Event {
	text := func(name string) string {
		if field := v.Get(name); field.Truthy() {
			return field.String()
		}
		return ""
	}
	e := app.Event{Action: text("action"), Key: text("key"), Value: text("value"), Format: text("format"), Name: text("name"), Result: text("result")}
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
func (b browser) Copy(id string) bool             { return b.glue.Call("copy", id).Bool() }
func (b browser) Send(worker int, request []byte) { b.glue.Call("send", worker, string(request)) }
func (b browser) Stop(worker int)                 { b.glue.Call("stop", worker) }
func (b browser) Keep(data []byte) int            { return b.glue.Call("keep", bytesToJS(data)).Int() }
func (b browser) Forget(file int)                 { b.glue.Call("forget", file) }
func (b browser) Save(file int, name, mime string) {
	b.glue.Call("save", file, name, mime)
}
