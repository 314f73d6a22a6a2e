// Package app is the page: its state, how events change it, and its views.
// It reaches the browser only through a [Host], so it runs and is tested natively.
package app

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/web/engine"
	"github.com/kinfrail/kinfrail/web/form"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/link"
)

// Host is what the browser does for the page.
type Host interface {
	// Render patches what is inside an element.
	Render(id, html string)
	// Reveal unfolds, focuses and scrolls to an element.
	Reveal(id string)
	// Go changes the address's fragment. An "address" event follows.
	Go(fragment string)
	// Replace changes it with no event, and adds no step for Back.
	Replace(fragment string)
	// Copy puts a field's text on the clipboard, and says whether it could.
	Copy(id string) bool
	// Send gives a worker a request, and first starts the worker if need be.
	Send(worker int, request []byte)
	Stop(worker int)
	// Keep makes a file of some bytes, and gives its id.
	Keep(data []byte) int
	Forget(file int)
	// Save downloads a file. An SVG that is saved as "image/png" is drawn first.
	Save(file int, name, mime string)
	// SavePage downloads the page as one file that opens at an example, which is given in JSON.
	SavePage(example []byte, name string)
	// Theme makes the page "light" or "dark", or with "" leaves that to the reader's settings.
	Theme(name string)
	// Reload starts the page afresh at its present address.
	Reload()
}

// Environment is what the loader found.
type Environment struct {
	// Locked says that the browser refused a connection after the lock.
	Locked bool
	// Unproven says that the host's own policy kept the page from checking that.
	Unproven bool
	// Framed says that another page holds this one.
	Framed bool
	// Address is the page's, and Fragment the part after its "#".
	Address, Fragment string
	Cores             int
	// Examples are a teacher's own.
	Examples []gallery.Example
	// Start names the example that an address with no subject opens, in a page that was saved as a demo.
	Start string
	// Fetched are the files on the site that the first address named, by path.
	Fetched map[string]Fetched
}

// Fetched is a file on the page's site, or why the loader did not get it.
type Fetched struct {
	File    engine.File
	Problem string
}

// Event is something that the user or a worker did.
type Event struct {
	Action                           string
	Key, Name, Value, Format, Result string
	Worker                           int
	File                             engine.File
}

// rootID is that of the element of static/index.html that holds the page.
const rootID = "app"

// The screens.
const (
	homeScreen     = "home"
	analysisScreen = "analysis"
	exploreScreen  = "explore"
	simulateScreen = "simulate"
)

// App is the page's state.
type App struct {
	host     Host
	env      Environment
	models   []spec.Declaration
	examples []gallery.Example

	screen string
	// fragment is the address that the page last followed or set, or nil at the start.
	fragment *string
	// reloaded says that the page started at a step whose file it no longer has.
	reloaded bool
	// embed shows one example or explorer, with nothing round it.
	embed bool
	// theme is that of the present address, and frame what the user has chosen for the snippets that they copy.
	theme string
	frame frameChoices
	// problem and notice stand above the screen until the user acts again.
	problem, notice string
	// reveal is the element to show after the next render, and copied the field that was just copied.
	reveal, copied string
	// progressOnly says that the last event moved a progress bar and nothing else.
	progressOnly bool

	jobs      jobs
	work      analysis
	explorer  explorer
	simulator simulator
	study     studyRun
	manual    manualPlace
}

// New makes the page. It shows nothing until its first event.
func New(host Host, env Environment) *App {
	env.Address = link.Page(env.Address)
	a := &App{host: host, env: env, models: estimators.Models(), screen: homeScreen, study: studyRun{replicates: "100"}}
	slices.SortStableFunc(a.models, func(x, y spec.Declaration) int { return rankOf(x) - rankOf(y) })
	a.examples = slices.Concat(env.Examples, gallery.Examples())
	a.work.setup = a.blankSetup()
	return a
}

// modelOrder runs from the commonest question to the most special.
var modelOrder = []string{"relative", "shared", "hierarchical", "twins", "multistate", "cox", "kinship", "excess-longevity"}

// rankOf puts a model that the order does not name last.
func rankOf(d spec.Declaration) int {
	if i := slices.Index(modelOrder, d.Name); i >= 0 {
		return i
	}
	return len(modelOrder)
}

var handlers = map[string]func(*App, Event){
	"address":          (*App).onAddress,
	"reply":            (*App).onReply,
	"crash":            (*App).onCrash,
	"cancel":           (*App).onCancel,
	"step":             (*App).onStep,
	"mend":             (*App).onMend,
	"answer":           (*App).onAnswer,
	"reconsider":       (*App).onReconsider,
	"look-again":       func(a *App, _ Event) { a.work.inquiry.of = "" },
	"read-back":        (*App).onReadBack,
	"goal":             (*App).onGoal,
	"earlier-settings": (*App).onEarlierSettings,
	"afresh":           (*App).onAfresh,
	"lesson":           (*App).onLesson,
	"remedy":           (*App).onRemedy,
	"restore":          (*App).onRestore,
	"save-fits":        (*App).onSaveFits,
	"failed":           func(a *App, e Event) { a.problem = e.Value },
	"skip":             func(a *App, _ Event) { a.reveal = "main" },
	"dismiss":          func(*App, Event) {},
	"file":             (*App).onFile,
	"unfile":           (*App).onRemoveFile,
	"download":         (*App).onDownload,
	"model":            (*App).onModel,
	form.Action:        (*App).onEdit,
	"fit":              (*App).onFit,
	"tab":              (*App).onTab,
	"recall":           (*App).onRecall,
	"discard":          (*App).onDiscard,
	"pedigree":         (*App).onPedigree,
	"export":           (*App).onExport,
	"save-spec":        (*App).onSaveSpec,
	"link":             (*App).onLink,
	"demo":             (*App).onDemo,
	"save-demo":        (*App).onSaveDemo,
	"frame":            (*App).onFrame,
	"plot":             (*App).onPlot,
	"copy":             (*App).onCopy,
	"ask":              (*App).onAsk,
	"slide":            (*App).onSlide,
	"preset":           (*App).onPreset,
	"parameter":        (*App).onParameter,
	"simulate":         (*App).onSimulate,
	"study-setting":    (*App).onStudySetting,
	"study":            (*App).onStudy,
	"stop-study":       (*App).onStopStudy,
}

// Handle applies an event and draws the page.
func (a *App) Handle(e Event) {
	handle, ok := handlers[e.Action]
	if !ok {
		return
	}
	if !slices.Contains([]string{"reply", "crash", "address"}, e.Action) {
		a.problem, a.notice, a.copied = "", "", ""
	}
	defer a.contain()
	a.progressOnly = false
	handle(a, e)
	if a.progressOnly {
		a.host.Render("status", html(a.statusView()))
		return
	}
	a.tryExpressions()
	a.pursue()
	a.host.Render(rootID, html(a.view()))
	if id := a.reveal; id != "" {
		a.reveal = ""
		if !a.embed { // a frame must not scroll the page that holds it
			a.host.Reveal(id)
		}
	}
}

// pursue starts what the analysis on the screen still lacks. It asks once at a time, so that quick changes make no queue.
func (a *App) pursue() {
	switch {
	case a.screen != analysisScreen || a.embed || a.jobs.current() != nil:
	case a.work.looking():
		a.suggest()
	case a.work.inquiry.heldFit != nil:
		held := *a.work.inquiry.heldFit
		a.work.inquiry.heldFit = nil
		a.onFit(held)
	case a.readBackIsDue():
		a.describe(false)
	}
}

// contain turns a panic into a message on the first screen, because it would end the page and lose the user's work.
func (a *App) contain() {
	if p := recover(); p != nil {
		a.screen, a.reveal = homeScreen, ""
		a.problem = fmt.Sprintf("internal error: %.300v. Your files, settings and fits are kept.", p)
		a.host.Render(rootID, html(a.view()))
	}
}

func html(node g.Node) string {
	var text strings.Builder
	_ = node.Render(&text) // a builder takes all
	return text.String()
}

// fingerprint identifies some settings and files, to tell later whether they have changed.
func fingerprint(parts ...any) string {
	text, _ := json.Marshal(parts) // they hold only text and finite numbers
	return string(text)
}

func (a *App) model(name string) (spec.Declaration, bool) { return options.Model(a.models, name) }
