package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/words"
)

//go:embed agreement.R
var agreementScript string

// comparisons give our side of each case in agreement.R.
var comparisons = []struct{ name, label, file, spec string }{
	{"efron", "`coxph`, Efron's ties", "kidney.csv",
		`{"model":"cox","columns":{"time":"time","event":"status"},"covariates":["age","female"]}`},
	{"robust", "`coxph`, strata and robust errors", "diabetic.csv",
		`{"model":"cox","columns":{"time":"time","event":"status","strata":"laser","cluster":"id"},"covariates":["trt","risk"]}`},
	{"entry", "`coxph`, delayed entry and Breslow's ties", "twins-registry.csv",
		`{"model":"cox","columns":{"entry":"entry","time":"age","event":"dead"},"covariates":["female"],"ties":"breslow"}`},
	{"phreg", "mets `phreg`, robust errors", "siblings-gamma.csv",
		`{"model":"cox","columns":{"entry":"entry","time":"age","event":"dead","cluster":"family"},"covariates":["smoker"]}`},
	{"normal", "`coxph`, normal frailty of variance 0.2", "kindreds.csv",
		`{"model":"cox","columns":{"time":"age","event":"dead"},"covariates":["church"],` +
			`"shared":["family"],"fixed":{"family.variance":0.2}}`},
	{"gamma", "`coxph`, gamma frailty", "diabetic.csv",
		`{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},` +
			`"covariates":["trt"],"frailty":"gamma","baseline":"nonparametric"}`},
	{"weibull", "`survreg`, Weibull with no frailty", "kidney.csv",
		`{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},"covariates":["age",` +
			`"female"],"frailty":"gamma","baseline":"weibull","fixed":{"frailty.variance":0}}`},
	{"expected", "`survexp`, the rates of 1960", "psych.csv",
		`{"model":"relative","columns":{"entry":"admitted","duration":"years","event":"dead","sex":"sex"},"table_year":1960}`},
	{"twostage", "mets `twostageMLE`, shared gamma frailty", "twins-example-2.csv",
		`{"model":"twins","columns":{"time":"age","event":"dead","cluster":"pair"},` +
			`"dependence":"shared","margin":"kaplan-meier","replicates":20}`},
}

// agreement is one figure, as R and as kinfrail give it.
type agreement struct {
	name, label, file, figure string
	theirs, ours              float64
}

func (a agreement) difference() float64 { return math.Abs(a.ours/a.theirs - 1) }

func hasR(ctx context.Context) bool {
	return exec.CommandContext(ctx, "Rscript", "-e", `invisible(find.package("survival")); invisible(find.package("mets"))`).Run() == nil
}

// agreements runs R and kinfrail on the files in a folder, and names R's versions.
func agreements(ctx context.Context, folder string) (list []agreement, versions string, err error) {
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, "Rscript", "-")
	command.Dir, command.Stdin, command.Stderr = folder, strings.NewReader(agreementScript), &complaints
	out, err := command.Output()
	if err != nil {
		return nil, "", fmt.Errorf("Rscript: %w\n%s", err, &complaints)
	}
	versions, figures, _ := strings.Cut(string(out), "\n")
	for _, c := range comparisons {
		r, err := fitFile(ctx, filepath.Join(folder, c.file), c.spec)
		if err != nil {
			return nil, "", fmt.Errorf("%s: %w", c.name, err)
		}
		before := len(list)
		for line := range strings.Lines(figures) {
			if cells := strings.Split(strings.TrimSpace(line), "\t"); len(cells) == 3 && cells[0] == c.name {
				theirs, err := strconv.ParseFloat(cells[2], 64)
				if err != nil {
					return nil, "", fmt.Errorf("%s: %w", c.name, err)
				}
				list = append(list, agreement{c.name, c.label, c.file, cells[1], theirs, figure(r, cells[1])})
			}
		}
		if len(list) == before {
			return nil, "", fmt.Errorf("R gave no figure for %s", c.name)
		}
	}
	return list, versions, nil
}

func fitFile(ctx context.Context, path, spec string) (*estimators.Result, error) {
	s, err := estimators.ParseSpec([]byte(spec))
	if err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return estimators.Fit(ctx, s, estimators.Inputs{Data: estimators.File{Name: path, Reader: bytes.NewReader(data)}})
}

// figure gives "loglik", an estimate by its name, or with " se" after that, its standard error.
func figure(r *estimators.Result, name string) float64 {
	name, wantsError := strings.CutSuffix(name, " se")
	e, _ := r.Find(name)
	switch {
	case name == "loglik":
		return r.LogLik.Or(math.NaN())
	case wantsError:
		return e.SE.Or(math.NaN())
	}
	return e.Estimate.Or(math.NaN())
}

func agreementTable(ctx context.Context, folder string) (string, error) {
	list, versions, err := agreements(ctx, folder)
	t := newTable("R's fit", "data", "figure", "R", "kinfrail", "relative difference")
	for i, a := range list {
		if i > 0 && a.name == list[i-1].name {
			a.label, a.file = "", ""
		}
		difference := "under 1e-9"
		if !(a.difference() < 1e-9) {
			difference = fmt.Sprintf("%.0e", a.difference())
		}
		t.row(a.label, a.file, a.figure, words.Digits(a.theirs, 7), words.Digits(a.ours, 7), difference)
	}
	return "With " + versions + ":\n\n" + t.String(), err
}
