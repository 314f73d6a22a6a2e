package app

import (
	"encoding/json"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
)

// suggest guesses the roles of a new file afresh, and its model unless that was chosen.
func (a *App) suggest() {
	w := &a.work
	w.form.Restart()
	if !w.chosen {
		w.form.Switch(form.Suggest(a.candidates(func(spec.Declaration) bool { return true }), w.form.Preview))
	}
	if w.joinsRelatives() {
		a.joinPedigree()
	} else {
		a.guessKin()
	}
	if w.unseen && !w.form.Has("event") && !w.form.Has("father") {
		a.tryPairs()
	}
	w.unseen = false
}

// candidates are the models that may be suggested. Cox regression is first, for where no column tells them apart.
func (a *App) candidates(suits func(spec.Declaration) bool) []spec.Declaration {
	plainest, _ := a.model("cox")
	all := append([]spec.Declaration{plainest}, a.models...)
	if a.work.chosen {
		all = []spec.Declaration{a.work.form.Model}
	}
	return slices.DeleteFunc(all, func(d spec.Declaration) bool { return !suits(d) })
}

// tryPairs reads the data again as one row a pair, and keeps that reading if it shows the event.
func (a *App) tryPairs() {
	const key = "read.pairs"
	w := &a.work
	models := a.candidates(func(d spec.Declaration) bool { _, ok := options.Find(d, key); return ok })
	if len(models) == 0 {
		return
	}
	trial, before := form.New(models[0], w.form.ReadingSpec()), w.settings()
	trial.Edit(key, "", "true")
	a.ask("Reading the file", engine.Request{
		Op: engine.Preview, File: w.files[engine.Data], Spec: trial.ReadingSpec(),
	}, func(r engine.Reply, _ engine.File) {
		if r.Refusal != nil || w.settings() != before {
			return
		}
		trial.Preview = r.Preview
		if trial.Switch(form.Suggest(models, r.Preview)); trial.Has("event") {
			w.form, a.notice = trial, `Each row seems to hold both twins of a pair, and is read as two rows. `+
				`If that is wrong, untick "One row a pair".`
		}
	})
}

// joinsRelatives says whether a second file tells how people are related.
func (w *analysis) joinsRelatives() bool { return w.own[engine.Pedigree] || w.own[engine.Relationship] }

// joinPedigree turns to a model that reads such a file, unless a spec says otherwise.
func (a *App) joinPedigree() {
	w := &a.work
	if w.given || w.form.Preview == nil {
		return
	}
	takesIt := func(d spec.Declaration) bool {
		if w.own[engine.Relationship] {
			_, hasKinshipEffect := options.Find(d, "kinship")
			return hasKinshipEffect
		}
		return slices.Contains(d.Files, engine.Pedigree)
	}
	if models := a.candidates(takesIt); len(models) > 0 && !takesIt(w.form.Model) {
		w.form.Switch(models[0])
	}
	a.guessKin()
}

// guessKin fills in how people are related where a model has that among its options, so that its first fit is about families.
func (a *App) guessKin() {
	f, joined := a.work.form, a.work.joinsRelatives()
	if f.Preview == nil {
		return
	}
	if joined {
		f.GuessJoin()
	}
	if a.work.own[engine.Relationship] {
		f.WithdrawGuesses("father", "mother", "twin", "sex")
	}
	if _, ok := options.Find(f.Model, "kinship"); ok && (joined || f.Has("father")) {
		f.Edit("kinship", "", "true")
	}
	if _, ok := options.Find(f.Model, "levels"); ok {
		shared, _ := a.model("shared")
		if cluster := form.Likeliest(shared, f.Preview, "cluster"); cluster != "" {
			// they hold only text
			levels, _ := json.Marshal([]spec.Level{{Frailty: "compound-poisson"}, {Frailty: "gamma", Cluster: cluster}})
			f.Edit("levels", "", string(levels))
		}
	}
}
