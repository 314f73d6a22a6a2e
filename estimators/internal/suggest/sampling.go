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
	switch {
	case !c.hasNumbers || c.Dates || c.lowest < 0 || c.truths() != nil || c.levels() < 2:
		return false
	case c.says("ipw iptw ipcw pw pweight sampwt sampweight") || (c.says(weightNames) && c.says(samplingWords)):
		return true
	case !c.says(weightNames) && (!strings.HasPrefix(c.core, "wt") || c.highest <= 1000):
		return d.casesHaveOne(c) && !c.whole && c.lowest == 1
	}
	const widestRatio = 25 // of the heaviest body to the lightest
	ofBody := c.says("birth body kg lb lbs g loss gain") ||
		slices.ContainsFunc(d.columns, func(c *column) bool { return c.is("height ht bmi") })
	stratified := c.few != nil && d.Facts.Rows > 3*c.levels()
	wide := c.highest > widestRatio*c.lowest && !c.says("loss gain")
	return d.casesHaveOne(c) || stratified || wide || (!ofBody && c.lowest <= 1.5) || c.says("final")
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

// looksLikeProbability knows an inclusion probability π, with 0 < π ≤ 1.
func (d *draft) looksLikeProbability(c *column) bool {
	inRange := c.hasNumbers && c.lowest > 0 && c.highest <= 1 && c.levels() > 1
	return inRange && !c.says(weightNames) && (c.says(samplingWords) || c.is(probabilityNames) || d.casesHaveOne(c))
}

// askWeight offers a sampling weight as it stands, and for an inclusion probability π the Horvitz–Thompson weight
//
//	w = 1/π.
func (d *draft) askWeight() {
	probabilities := d.free(d.looksLikeProbability)
	weights := d.free(func(c *column) bool { return d.looksLikeWeight(c) && !slices.Contains(probabilities, c) })
	found := slices.Concat(weights, probabilities)
	if len(found) == 0 {
		return
	}
	for _, c := range found {
		d.asked[c] = !c.is("weight") // a body's weight may still be a covariate
	}
	var answers []result.Reply
	for _, c := range offered(weights) {
		answers = append(answers, answer(roles("weight", c.Name), "Yes: each row stands for %s people", c.said()))
	}
	for _, c := range offered(probabilities) {
		answers = append(answers, answer(d.weightedBy("1 / "+c.inExpression()), "Yes: %s is the probability of being sampled", c.said()))
	}
	d.ask("weight", "columns.weight", append(answers, answer(spec.Spec{}, "No: every row counts the same")),
		"Is the file a sample, with a weight or a probability of sampling in %s? If so, a fit without it is biased.", either(found))
}

func (d *draft) weightedBy(expression string) spec.Spec {
	return d.derive(roles(), "weight", "sampling_weight", expression)
}

func namesSubcohort(header string) bool {
	loose := table.Loose(header)
	return strings.Contains(loose, "subco") || vocabulary("sampled insample insub sub selected phase2").has(loose)
}

// askSubcohort offers the case-cohort weights of Lin and Ying. Of N non-cases in the cohort, n are in the subcohort, and
//
//	w = 1 for a case, N/n for a non-case in the subcohort, and 0 for any other.
//
// The file must hold the whole cohort, or N is not known.
func (d *draft) askSubcohort() {
	flag := d.claim(func(c *column) bool { return namesSubcohort(c.Name) && c.isFlag() })
	if flag == nil {
		return
	}
	subject := say.Text("%q looks like the subcohort of a case-cohort study", flag.said())
	everyone := answer(spec.Spec{}, "Use every row, with no weights")
	event, isCase := d.events()
	if event == nil {
		d.ask("subcohort-unweighted", "columns.weight", []result.Reply{everyone},
			"%s, which needs weights. They depend on the event, so settle that first.", subject)
		return
	}
	nonCases, sampled := countNonCases(event, isCase, flag)
	if sampled == nonCases || sampled == 0 {
		d.ask("subcohort", "columns.weight", []result.Reply{everyone},
			"%s, and the rest of the cohort is not in the file. A fit with no weights is biased. "+
				"Derive one: 1 for a case, and for the others 1 over the share of the cohort that was sampled.", subject)
		return
	}
	hadEvent := event.isAmong(isCase)
	if event.filled < 1 { // an empty cell may be censoring, and must not make the weight missing
		hadEvent = fmt.Sprintf("not missing(%s) and %s", event.inExpression(), hadEvent)
	}
	weight := fmt.Sprintf("if(%s, 1, if(%s, %d / %d, 0))", hadEvent, flag.isAmong(flag.truths()), nonCases, sampled)
	d.ask("subcohort", "columns.weight", []result.Reply{answer(d.weightedBy(weight), "The cases, and the subcohort with weights"), everyone},
		"%s: %s of the %s with no event. Which rows have the covariates that you need?",
		subject, say.Count(sampled), say.Plural(nonCases, "row", "rows"))
}

// countNonCases gives N and n.
func countNonCases(event *column, isCase []bool, subcohort *column) (inCohort, inSubcohort int) {
	isMember := subcohort.truths()
	for row := range event.Values {
		if event.holds(row, isCase) {
			continue
		}
		inCohort++
		if subcohort.holds(row, isMember) {
			inSubcohort++
		}
	}
	return inCohort, inSubcohort
}

// askProband asks about ascertainment: families that were found through a member's outcome.
func (d *draft) askProband() {
	flag := d.claim(func(c *column) bool { return !d.has("proband") && c.is(probandNames) && c.isFlag() })
	if flag == nil {
		return
	}
	var answers []result.Reply
	if !d.Facts.Pedigree { // the models of pedigrees have no such role
		answers = append(answers, answer(roles("proband", flag.Name), "Yes: condition on the probands' own outcomes"))
	}
	relatives := without(flag.few.Levels, flag.marked(flag.truths())...)
	answers = append(answers,
		answer(spec.Spec{Where: map[string][]spec.Value{flag.Name: valuesOf(relatives...)}}, "Yes: leave the probands out"),
		answer(spec.Spec{}, "No: the families were found whatever their outcomes"))
	d.ask("proband", "columns.proband", answers,
		"Were the families found through the people marked in %q? If so, a fit that ignores it is biased.", flag.said())
}

// askLastWell asks about interval censoring: an event that lies between the last visit while well and the exit.
func (d *draft) askLastWell() {
	exit := d.role("time")
	visit := d.claim(func(c *column) bool {
		return !d.has("last_well") && c.is(lastWellNames) && exit != nil && precedes(c, exit)
	})
	if visit != nil {
		d.ask("last-well", "columns.last_well", []result.Reply{
			answer(roles("last_well", visit.Name), "Yes"), answer(spec.Spec{}, "No: %s is exact", exit.said()),
		}, "Is an event known only to lie between %q and %q?", visit.said(), exit.said())
	}
}
