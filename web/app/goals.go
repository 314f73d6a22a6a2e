package app

import (
	"encoding/json"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/ui"
)

// goal is a question in the user's words, with the model that answers it.
type goal struct {
	name, question, method, model string
	// suits says whether the file has what it needs. The others are folded away.
	suits func(w *analysis) bool
	// keys are the settings that stand beside it, after the covariates.
	keys []string
}

// The goals that share a model with a plainer one.
const (
	concordanceGoal = "concordance"
	recurrenceGoal  = "recurrence"
	pedigreeGoal    = "pedigree"
)

func has(role string) func(*analysis) bool { return func(w *analysis) bool { return w.form.Has(role) } }

func (w *analysis) hasPedigree() bool { return w.form.Has("father") || w.joinsRelatives() }

var pedigreeKeys = []string{"columns.id", "columns.father", "columns.mother"}

// goals run from the plainest to the most special. The first of each model is the one that it stands for.
var goals = []goal{{
	name: "survival", question: "How soon does the event come?", method: "Kaplan-Meier curves, overall or by group",
	model: form.Description, keys: []string{"columns.group"},
	suits: func(w *analysis) bool { return w.hasFollowUp() && !w.inquiry.facts.RepeatedEvents },
}, {
	name: "risk", question: "What raises or lowers the risk?", method: "Cox regression",
	model: "cox", suits: (*analysis).hasFollowUp, keys: []string{"columns.cluster", "columns.strata"},
}, {
	name: concordanceGoal, question: "If one twin has it, how often does the other?", method: "Concordance by age, with no model",
	model: form.Description, suits: has("zygosity"), keys: []string{"columns.cluster", "columns.zygosity"},
}, {
	name: "twins", question: "Do twins resemble each other?", method: "Correlated frailty: heritability, one twin's risk",
	model: "twins", suits: has("zygosity"),
	keys: []string{"columns.cluster", "columns.zygosity", "genetic", "baseline", "breaks", "spline_df"},
}, {
	name: "illness", question: "Do illness and death run in the same twins?", method: "Two correlated frailties",
	model: "multistate", keys: []string{"columns.cluster", "columns.zygosity", "columns.onset", "columns.ill"},
	suits: func(w *analysis) bool {
		return w.form.Has("onset") || (w.inquiry.facts.Onset != "" && w.inquiry.facts.Pairs)
	},
}, {
	name: "clusters", question: "Are those in one family or cluster alike?", method: "Shared frailty",
	model: "shared", keys: []string{"columns.cluster", "frailty", "baseline", "breaks", "spline_df"},
	suits: func(w *analysis) bool {
		return w.form.Has("cluster") && w.form.Column("cluster") != w.form.Column("id")
	},
}, {
	name: recurrenceGoal, question: "Are some people prone to repeated events?", method: "A frailty for each person",
	model: "shared", keys: []string{"columns.cluster", "frailty", "baseline", "breaks", "spline_df"},
	suits: func(w *analysis) bool { return w.inquiry.facts.RepeatedEvents },
}, {
	name: "population", question: "Do they die sooner than the general population?", method: "Mortality against a life table",
	model: "relative", keys: []string{"columns.sex", "table_year", "columns.cluster", "frailty"},
	suits: func(w *analysis) bool { return w.inquiry.facts.Ages && w.inquiry.facts.Sex != "" },
}, {
	name: pedigreeGoal, question: "Do closer relatives have more similar risks?", method: "Cox regression with a kinship effect",
	model: "cox", keys: append([]string{"shared"}, pedigreeKeys...),
	suits: func(w *analysis) bool { return w.hasPedigree() && w.hasFollowUp() },
}, {
	name: "levels", question: "How much does each level add: person, family, village?", method: "Hierarchical frailty",
	model: "hierarchical", suits: func(*analysis) bool { return false },
	keys: []string{"levels", "baseline", "breaks", "spline_df"},
}, {
	name: "longevity", question: "Which families are long-lived?", method: "Familial excess longevity",
	model: "excess-longevity", keys: append([]string{"min_age"}, pedigreeKeys...),
	suits: func(w *analysis) bool { return w.hasPedigree() && w.hasFollowUp() },
}, {
	name: "kinship", question: "Who is related to whom?", method: "Kinship coefficients",
	model: "kinship", suits: func(w *analysis) bool { return w.hasPedigree() || !w.hasFollowUp() }, keys: pedigreeKeys,
}}

// goal gives the one that the form stands for.
func (w *analysis) goal() goal {
	name := w.goalName
	switch {
	case w.form.Takes("kinship") && w.form.IsSet("kinship"):
		name = pedigreeGoal
	case name == pedigreeGoal:
		name = ""
	}
	var found goal
	for _, o := range goals {
		if o.model == w.form.Model.Name && (o.name == name || found.name == "") {
			found = o
		}
	}
	return found
}

// goalFiles names the further files that stand beside the goal. A plain regression asks for no pedigree.
func (w *analysis) goalFiles() []string {
	if w.form.Takes("kinship") && w.goal().name != pedigreeGoal && !w.joinsRelatives() {
		return nil
	}
	return w.form.Files()
}

func (a *App) onGoal(e Event) {
	w := &a.work
	i := slices.IndexFunc(goals, func(o goal) bool { return o.name == e.Value })
	if i < 0 {
		return
	}
	d, _ := a.model(goals[i].model)
	w.choose(d)
	w.goalName = e.Value
	switch {
	case w.form.Takes("kinship"):
		w.form.Edit("kinship", "", strconv.FormatBool(e.Value == pedigreeGoal))
	case e.Value == concordanceGoal:
		w.form.Edit("columns.group", "", "")
	case e.Value == recurrenceGoal && w.form.Has("id") && w.form.Column("cluster") != w.form.Column("id"):
		w.forGoal = w.form.Answer(spec.Spec{Columns: map[string]string{"cluster": w.form.Column("id")}})
	}
}

// choose turns to a model that the user has picked.
func (w *analysis) choose(d spec.Declaration) {
	changes := d.Name != w.form.Model.Name
	w.form.TakeBack(w.forGoal)
	w.forGoal, w.goalName = nil, ""
	w.form.Switch(d)
	w.chosen = true
	if changes && w.form.Takes("kinship") && w.hasPedigree() {
		w.form.Edit("kinship", "", "true")
	}
	w.completeModel()
}

// completeModel fills in what only the present model takes, from what is known of the file.
func (w *analysis) completeModel() {
	f, facts := w.form, w.inquiry.facts
	if w.joinsRelatives() {
		f.Guess("id", facts.ID)
	}
	if w.usesLifeTable() {
		f.Guess("sex", facts.Sex)
	}
	if f.Takes("columns.onset") {
		f.Guess("onset", facts.Onset)
	}
	if f.Takes("levels") && f.Has("cluster") && !f.IsSet("levels") {
		levels := []spec.Level{{Frailty: "compound-poisson"}, {Frailty: "gamma", Cluster: f.Column("cluster")}}
		text, _ := json.Marshal(levels) // they hold only text
		f.Edit("levels", "", string(text))
	}
}

func (w *analysis) usesLifeTable() bool { return slices.Contains(w.form.Model.Files, input.LifeTable) }

// joinsRelatives says whether a second file tells how people are related.
func (w *analysis) joinsRelatives() bool { return w.own[input.Pedigree] || w.own[input.Relationship] }

// joinPedigree turns to a model that reads such a file, unless a spec says otherwise.
func (a *App) joinPedigree(role string) {
	w := &a.work
	if w.given {
		return
	}
	if role == input.Relationship {
		w.form.RuleOut("father", "mother", "twin")
	}
	d := w.form.Model
	if !w.chosen || !slices.Contains(d.Files, role) {
		d, _ = a.model("cox")
	}
	w.choose(d)
	if w.form.Takes("kinship") {
		w.form.Edit("kinship", "", "true")
	}
}

func (w *analysis) goalsView() g.Node {
	var suited, others g.Group
	var unfold g.Node
	for _, o := range goals {
		chosen := w.chosen && o.name == w.goal().name
		choice := h.Label(h.Class("goal"),
			h.Input(h.Type("radio"), h.Name("goal"), h.ID("goal-"+o.name), h.Value(o.name), h.AutoComplete("off"),
				g.If(chosen, h.Checked()), ui.On("goal")),
			h.Span(h.Strong(g.Text(o.question)), h.Small(g.Text(o.method))))
		if o.suits(w) {
			suited = append(suited, choice)
			continue
		}
		others = append(others, choice)
		if chosen {
			unfold = g.Attr("open")
		}
	}
	return h.Div(h.ID("goals"), h.TabIndex("-1"), h.Role("radiogroup"), h.Aria("label", "Your question"),
		suited, h.Details(h.ID("other-goals"), h.Class("fold"), unfold, h.Summary(g.Text("Other questions")), h.Div(others)))
}
