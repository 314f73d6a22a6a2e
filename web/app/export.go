package app

import (
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/web/engine"
)

// wholeOf finds the whole result behind a view.
func (a *App) wholeOf(view string) engine.File {
	id, isAnswer := strings.CutSuffix(view, answerSuffix)
	switch f := a.work.find(id); {
	case view == studyID && a.study.summary != nil:
		return a.keepStudy()
	case f == nil:
		return engine.File{}
	case isAnswer:
		return f.calculator.whole
	default:
		return f.whole
	}
}

func (a *App) onExport(e Event) {
	request := engine.Request{Op: engine.Export, File: a.wholeOf(e.Result), Format: e.Format, Name: e.Name}
	if request.File.ID == 0 {
		return
	}
	if e.Format == "png" {
		request.Format = "svg"
	}
	a.ask("Writing the file", request, func(r engine.Reply, output engine.File) {
		if e.Result == studyID {
			a.host.Forget(request.File.ID)
		}
		if r.Refusal != nil {
			a.problem = r.Refusal.Message
			return
		}
		saved := r.Export
		if e.Format == "png" {
			saved.Name, saved.MIME = strings.TrimSuffix(saved.Name, ".svg")+".png", "image/png"
		}
		a.host.Save(output.ID, saved.Name, saved.MIME)
		a.host.Forget(output.ID)
		if saved.Individual {
			a.notice = saved.Name + " holds rows about individuals. Guard it as you guard the data."
		}
	})
}

// onSaveSpec saves the spec of a fit, or with no key, that of the form.
func (a *App) onSaveSpec(e Event) {
	s, err := a.work.form.Spec()
	if f := a.work.find(e.Key); f != nil {
		s, err = *f.link.Spec, nil
	}
	if err != nil {
		a.refused(engine.Refusal(err))
		return
	}
	id := a.host.Keep([]byte(indented(s) + "\n"))
	a.host.Save(id, "spec.json", "application/json")
	a.host.Forget(id)
}

func indented(s spec.Spec) string {
	s.Kinfrail = spec.Version
	text, _ := strictjson.Encode(s, "  ") // a spec that was read or fitted is finite
	return strings.TrimSpace(string(text))
}
