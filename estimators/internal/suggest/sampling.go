package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// askSampling asks about the columns that tell how people came into the file, or when they were seen.
// They are never filled unasked, since each changes the likelihood.
func (d *draft) askSampling() {
	if !d.has("weight") && !d.has("probability") {
		d.askWeight()
		d.askSubcohort()
	}
	d.askProband()
	d.askLastWell()
}

// looksLikeWeight tells a sampling weight from a body's, which varies smoothly over a narrow range.
func (d *draft) looksLikeWeight(c *column) bool {
	if !c.hasNumbers || c.Dates || c.lowest < 0 || c.truths() != nil || c.levels() < 2 {
		return false
	}
	if c.says("ipw iptw ipcw pw pweight sampwt sampweight") || (c.says(weightNames) && c.says(samplingWords)) {
		return true
	}
	ofBody := c.says("birth body kg lb lbs g loss gain") || len(those(d.columns, func(c *column) bool { return c.is("height ht bmi") })) > 0
	inStrata := c.few != nil && d.Facts.Rows > 3*c.levels()
	if c.says(weightNames) || (strings.HasPrefix(c.core, "wt") && c.highest > 1000) {
		const widestRatio = 25
		return d.casesHaveOne(c) || inStrata || c.highest > widestRatio*c.lowest && !c.says("loss gain") ||
			(!ofBody && c.lowest <= 1.5) || c.says("final")
	}
	return d.casesHaveOne(c) && !c.whole && c.lowest == 1
}

// casesHaveOne says that all who had the event have the value 1, as in a sample that keeps every case.
func (d *draft) casesHaveOne(c *column) bool {
	event, isEvent := d.events()
	if event == nil {
		return false
	}
	cases := 0
	for row, x := range c.Values {
		if event.holds(row, isEvent) {
			if x != 1 {
				return false
			}
			cases++
		}
	}
	return cases > 2
}

func (d *draft) looksLikeProbability(c *column) bool {
	inRange := c.hasNumbers && c.lowest > 0 && c.highest <= 1 && c.levels() > 1
	return inRange && !c.says(weightNames) && (c.says(samplingWords) || c.is(probabilityNames) || d.casesHaveOne(c))
}

func (d *draft) askWeight() {
	probabilities := d.free(d.looksLikeProbability)
	weights := d.free(func(c *column) bool { return d.looksLikeWeight(c) && !slices.Contains(probabilities, c) })
	var answers []result.Reply
	for _, c := range offered(weights) {
		answers = append(answers, answer(roles("weight", c.Name), "Yes: each row stands for %s people", c.Name))
	}
	for _, c := range offered(probabilities) {
		answers = append(answers, answer(d.derive(roles(), "weight", "sampling_weight", "1 / "+c.inExpression()),
			"Yes: %s is the probability of being sampled", c.Name))
	}
	found := slices.Concat(weights, probabilities)
	if len(found) == 0 {
		return
	}
	for _, c := range found {
		d.asked[c] = !c.is("weight")
	}
	d.ask("weight", "columns.weight", append(answers, answer(spec.Spec{}, "No: every row counts the same")),
		"Is the file a sample, with a weight or a probability of sampling in %s? If so, a fit without it is biased.",
		either(namesOf(found)))
}

func namesSubcohort(header string) bool {
	loose := table.Loose(header)
	return strings.Contains(loose, "subco") || vocabulary("sampled insample insub sub selected phase2").has(loose)
}

// askSubcohort offers Lin and Ying's weights: a case counts once, and the other members of the subcohort
// stand for all who are no case. That needs the rest of the cohort in the file.
func (d *draft) askSubcohort() {
	flags := d.free(func(c *column) bool { return namesSubcohort(c.Name) && c.truths() != nil && c.levels() == 2 })
	if len(flags) == 0 {
		return
	}
	flag, isMember := flags[0], flags[0].truths()
	d.asked[flag] = true
	everyone := answer(spec.Spec{}, "Use every row, with no weights")
	event, isEvent := d.events()
	if event == nil {
		d.ask("subcohort-unweighted", "columns.weight", []result.Reply{everyone},
			"%q looks like the subcohort of a case-cohort study, which needs weights. They depend on the event, so settle that first.",
			say.Name(flag.Name))
		return
	}
	others, members := 0, 0
	for row := range d.Facts.Rows {
		if !event.holds(row, isEvent) {
			others++
			if flag.holds(row, isMember) {
				members++
			}
		}
	}
	if members == others || members == 0 {
		d.ask("subcohort", "columns.weight", []result.Reply{everyone},
			"%q looks like the subcohort of a case-cohort study, and the rest of the cohort is not in the file. A fit with no weights "+
				"is biased. Derive one: 1 for a case, and for the others 1 over the share of the cohort that was sampled.", say.Name(flag.Name))
		return
	}
	weight := fmt.Sprintf("if(%s, 1, if(%s, %d / %d, 0))",
		event.isAmong(event.marked(isEvent)), flag.isAmong(flag.marked(isMember)), others, members)
	d.ask("subcohort", "columns.weight", []result.Reply{
		answer(d.derive(roles(), "weight", "sampling_weight", weight), "The cases, and the subcohort with weights"), everyone,
	}, "%q looks like the subcohort of a case-cohort study: %s of the %s with no event. Which rows have the covariates that you need?",
		say.Name(flag.Name), say.Count(members), say.Plural(others, "row", "rows"))
}

func (d *draft) askProband() {
	flags := d.free(func(c *column) bool { return c.is(probandNames) && c.truths() != nil && c.levels() == 2 })
	if len(flags) == 0 || d.has("proband") {
		return
	}
	flag := flags[0]
	d.asked[flag] = true
	var answers []result.Reply
	if !d.Facts.Pedigree { // the models of pedigrees have no such role
		answers = append(answers, answer(roles("proband", flag.Name), "Yes: condition on the probands' own outcomes"))
	}
	relatives := without(flag.few.Levels, flag.marked(flag.truths())...)
	answers = append(answers,
		answer(spec.Spec{Where: map[string][]spec.Value{flag.Name: valuesOf(relatives...)}}, "Yes: leave the probands out"),
		answer(spec.Spec{}, "No: the families were found whatever their outcomes"))
	d.ask("proband", "columns.proband", answers,
		"Were the families found through the people marked in %q? If so, a fit that ignores it is biased.", say.Name(flag.Name))
}

func (d *draft) askLastWell() {
	exit := d.role("time")
	visits := d.free(func(c *column) bool { return c.is(lastWellNames) && exit != nil && precedes(c, exit) })
	if len(visits) == 0 || d.has("last_well") {
		return
	}
	d.asked[visits[0]] = true
	d.ask("last-well", "columns.last_well", []result.Reply{
		answer(roles("last_well", visits[0].Name), "Yes"), answer(spec.Spec{}, "No: %s is exact", exit.Name),
	}, "Is an event known only to lie between %q and %q?", say.Name(visits[0].Name), say.Name(exit.Name))
}
