package main

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/internal/terminal"
)

type predictCommand struct {
	Result     string      `arg:"" help:"A result from fit --json or from the page, or - for standard input."`
	Question   string      `placeholder:"FILE" help:"A question in JSON. Flags win over it."`
	Covariates []string    `sep:"none" placeholder:"NAME=VALUE,..." help:"The person's covariates. One left out takes its typical value, with a warning."`
	Age        *float64    `placeholder:"NUMBER" help:"The age or time that the person has reached without the event."`
	Ages       []string    `sep:"none" placeholder:"N,N,..." help:"The ages to tabulate."`
	Relative   []string    `sep:"none" placeholder:"KEY=VALUE,..." help:"One relative: age, event (yes or no), and optionally relation, by, onset and covariates.NAME. It may repeat."`
	Output     outputFlags `embed:""`
}

func (*predictCommand) Help() string {
	return `It needs the result alone, not the data. With no question, it also lists what the fit takes.
A relative with by=yes had the event at some time up to their age, where the model takes that.

Examples:

	kinfrail predict fit.json
	kinfrail predict fit.json --covariates sex=F --age 50 --ages 60,70,80 \
	    --relative age=58,event=yes --relative age=75,event=no,covariates.sex=M
	kinfrail predict fit.json --question person.json --table risk`
}

func (p *predictCommand) Run(c *console) error {
	if err := cmp.Or(p.Output.check(c, p.Result, p.Question), oneStandardInput(p.Result, p.Question)); err != nil {
		return err
	}
	q, err := p.question(c)
	if err != nil {
		return err
	}
	fit, err := readResult(c, p.Result)
	if err != nil {
		return err
	}
	answer, err := estimators.Predict(c.ctx, fit, q)
	if err != nil {
		return err
	}
	if err := p.Output.give(c, answer); err != nil {
		return err
	}
	if p.Question+strings.Join(p.Covariates, "") == "" && len(p.Relative) == 0 && !p.Output.JSON && p.Output.Table == "" {
		_, err = io.WriteString(c.out, "\n"+terminal.Calculator(fit.Calculator))
	}
	return err
}

// question reads the file, and then the flags. Covariates are replaced one by one, and relatives all together.
func (p *predictCommand) question(c *console) (q spec.Question, err error) {
	if p.Question != "" {
		data, err := readDocument(c, p.Question, "question")
		if err != nil {
			return q, err
		}
		if err := strictjson.Decode(data, "question", &q); err != nil {
			return q, err
		}
	}
	var covariates map[string]spec.Value
	if err := fromFlag("covariates", spec.KindSettings, &covariates, p.Covariates...); err != nil {
		return q, err
	}
	for name := range covariates {
		maps.DeleteFunc(q.Covariates, func(have string, _ spec.Value) bool { return strings.EqualFold(have, name) })
	}
	if q.Covariates == nil {
		q.Covariates = covariates
	}
	maps.Copy(q.Covariates, covariates)
	if p.Age != nil {
		q.Age = *p.Age
	}
	if len(p.Relative) > 0 {
		q.Relatives = make([]spec.Relative, len(p.Relative))
	}
	for i, text := range p.Relative {
		if q.Relatives[i], err = parseRelative(text); err != nil {
			return q, err
		}
	}
	err = fromFlag("ages", spec.KindNumbers, &q.Ages, p.Ages...)
	return q, err
}

// fromFlag reads text as the flags of a spec are read. Empty text leaves the target as it is.
func fromFlag(key string, kind spec.Kind, target any, texts ...string) error {
	value, err := options.FromTexts(spec.Option{Key: key, Kind: kind}, texts)
	if err != nil || value == nil {
		return err
	}
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return strictjson.Decode(data, "flag --"+key, target)
}

func parseRelative(text string) (r spec.Relative, err error) {
	var given map[string]spec.Value
	if err := fromFlag("relative", spec.KindSettings, &given, text); err != nil {
		return r, err
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if err := setRelative(&r, key, string(given[key])); err != nil {
			return r, err
		}
	}
	if given["age"] == "" || given["event"] == "" {
		return r, refuse.Field("bad-value", "relatives", "the relative %.80q needs an age and an event, as in age=62,event=yes.",
			say.Setting(text))
	}
	return r, nil
}

func setRelative(r *spec.Relative, key, value string) error {
	switch name, isCovariate := strings.CutPrefix(key, "covariates."); {
	case isCovariate:
		if r.Covariates == nil {
			r.Covariates = map[string]spec.Value{}
		}
		r.Covariates[name] = spec.Value(value)
	case key == "relation":
		r.Relation = value
	case key == "age":
		return fromFlag(key, spec.KindNumber, &r.Age, value)
	case key == "onset":
		return fromFlag(key, spec.KindNumber, &r.Onset, value)
	case key == "event" || key == "by":
		i := slices.Index([]string{"no", "yes", "false", "true", "0", "1", "alive", "dead"}, strings.ToLower(value))
		if i < 0 {
			return refuse.Field("bad-value", "relatives", "a relative's %s is yes or no, not %.80q.", say.Key(key), say.Setting(value))
		}
		if key == "by" {
			r.By = i%2 == 1
		} else {
			r.Event = i%2 == 1
		}
	default:
		return refuse.Field("unknown-key", "relatives", "a relative has no key %.80q. %s A covariate is written covariates.NAME=VALUE.",
			say.Key(key), say.Suggest(say.Name, key, []string{"relation", "age", "event", "by", "onset"}))
	}
	return nil
}
