package app

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/link"
)

// analysis is the work in hand, and the fits so far.
type analysis struct {
	setup
	// parked is the work on the user's own data, while they look at an example.
	parked  *setup
	fits    []*fit
	lastFit int
}

// setup is the work on one set of files.
type setup struct {
	form *form.Form
	// files, and the maps below, are by slot: a role, with a number for each further file of that role.
	files  map[string]engine.File
	origin origin
	// own marks the slots whose files are the user's.
	own map[string]bool
	// chosen says that the model was chosen, and is not to be suggested from the columns.
	chosen bool
	// goalName is the question that the user picked, among those of one model.
	goalName string
	// forGoal has what that question alone changed of the data's roles, to be put back for another.
	forGoal form.Replaced
	// given says that the spec came from a link or a saved file, and waits for its data.
	given bool
	// authored says that the spec came whole, so that no guess is added to it.
	authored bool
	// expected are the hashes of the files that such a spec was made for, and found those of the files since chosen.
	expected, found map[string]string
	// lastChoice tells, by role, which files were chosen or dropped together.
	lastChoice map[string]string

	inquiry  inquiry
	readBack readBack
	// earlier has the settings of the file before this one, which apply only if the user asks.
	earlier *earlierSettings

	// subject is what the address says of this work, and subjects are all that it has said.
	subject  link.Link
	subjects []string

	step, tab string
	shown     *fit
}

type earlierSettings struct {
	data string
	spec spec.Spec
}

// origin says where data that are not the user's come from.
type origin struct {
	link                 link.Link
	title, about, credit string
	// methods are a simulation's own ways to fit its data.
	methods []simulate.Method
}

func newSetup(f *form.Form) setup {
	return setup{
		form: f, step: fileStep, tab: dataTab, subject: link.Link{Show: analysisScreen},
		files: map[string]engine.File{}, own: map[string]bool{}, found: map[string]string{},
	}
}

// blankSetup has no file and no setting. Its model is the plainest regression, until another is suggested or chosen.
func (a *App) blankSetup() setup {
	plainest, _ := a.model("cox")
	return newSetup(form.New(plainest, spec.Spec{}))
}

// begin starts an analysis from a spec, with no files yet. Earlier fits stay.
func (a *App) begin(l link.Link, s spec.Spec, from origin) error {
	f, err := a.formOf(s)
	if err != nil {
		return err
	}
	w := &a.work
	if w.own[input.Data] {
		w.parked = new(w.setup)
	}
	a.replaceSetup(newSetup(f))
	w.origin, w.expected, w.step = from, l.Hashes, formStep
	w.chosen, w.given, w.authored = true, from.title == "", len(s.Columns) > 0
	if w.given {
		w.parked = nil // this is the user's own work now
	}
	a.screen = analysisScreen
	return nil
}

// replaceSetup ends what is under way for the present setup, and frees the data that were simulated for it.
func (a *App) replaceSetup(next setup) {
	a.interrupt()
	if w := &a.work; w.origin.link.Preset != "" {
		a.host.Forget(w.files[input.Data].ID)
	}
	a.work.setup = next
}

// resume goes back to the user's own data, if an example has taken their place.
func (a *App) resume() {
	if w := &a.work; w.parked != nil {
		a.replaceSetup(*w.parked)
		w.parked = nil
		if !slices.Contains(w.fits, w.shown) {
			w.shown = nil
		}
		if w.form.Preview == nil {
			a.preview()
		}
	}
}

// formOf puts a spec in a form. One that the form could not show as it is, is refused.
func (a *App) formOf(s spec.Spec) (*form.Form, error) {
	d, ok := a.model(s.Model)
	if !ok {
		return nil, refuse.Field("unknown-model", "model", "the spec names the model %.60q, which this page does not have.", say.Name(s.Model))
	}
	lenient := d
	lenient.Roles = slices.Clone(d.Roles)
	for i := range lenient.Roles {
		lenient.Roles[i].Required = false // the form asks for those
	}
	_, err := options.Resolve(lenient, s)
	return form.New(d, s), err
}

func (a *App) onModel(e Event) {
	d, ok := a.model(e.Value)
	if !ok {
		return
	}
	if a.screen != analysisScreen {
		a.resume()
		a.leaveOrigin()
		a.goStep(questionStep)
		a.reveal = "main"
	}
	a.work.choose(d)
}

func (a *App) onEdit(e Event) {
	w := &a.work
	w.forgetAnswersOn(e.Key)
	delete(w.forGoal, e.Key)
	a.reveal = w.form.Edit(e.Key, e.Name, e.Value)
	if w.step == formStep && !form.IsAboutRows(e.Key) && !form.IsReading(e.Key) {
		w.chosen = true // or the next suggestion might take the setting away with its model
	}
	if form.IsReading(e.Key) {
		a.reread()
	}
}

// reread reads the data again, in the way that the form now says.
func (a *App) reread() {
	a.work.form.Problem = nil
	a.preview()
}

// onEarlierSettings applies the settings of the last file to this one.
func (a *App) onEarlierSettings(Event) {
	if earlier := a.work.earlier; earlier != nil {
		_ = a.takeSpec(earlier.spec, nil) // the form held it
		a.work.given, a.reveal = false, "main"
	}
}

// onAfresh forgets a spec that was made for another file.
func (a *App) onAfresh(Event) {
	if data := a.work.files[input.Data]; a.work.own[input.Data] {
		a.replaceSetup(a.blankSetup())
		a.onFile(Event{Key: input.Data, File: data})
	}
}
