package main

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/study"
	"github.com/kinfrail/kinfrail/web/report"
)

type studyCommand struct {
	Files       []string    `arg:"" optional:"" help:"With --merge, the files of records, or - for standard input."`
	Flags       presetFlags `embed:""`
	Replicates  *int        `placeholder:"N" help:"How many data sets to simulate: 1000 by default."`
	Methods     []string    `placeholder:"NAME" help:"Fit only these of the preset's methods."`
	SmallSample bool        `help:"Fit every method with the small-sample correction."`
	Workers     *int        `placeholder:"N" help:"How many replicates to run at once: one for each core by default."`
	Records     string      `placeholder:"FILE" help:"Keep each replicate in this file as it ends. The same command then resumes from it."`
	Shard       string      `placeholder:"K/N" help:"Run part K of N, and write only its records: to --records, or else to standard output."`
	Merge       bool        `help:"Report on the records in the files, and run nothing."`
	Output      outputFlags `embed:""`
}

func (*studyCommand) Help() string {
	return `Examples:

	kinfrail study --preset song-table-4 --replicates 200
	kinfrail study --preset twin-registry --set pairs=500,share.A=0.3 --records twins.jsonl
	kinfrail study --preset pedigree --shard 2/10 --records part-2.jsonl
	kinfrail study --merge part-*.jsonl --json`
}

func (s *studyCommand) Run(c *console) error {
	if err := s.Output.check(c, append(s.Files, s.Records)...); err != nil {
		return err
	}
	if s.Merge || len(s.Files) > 0 {
		return s.merge(c)
	}
	values, err := s.Flags.values()
	if err != nil {
		return err
	}
	planned, err := study.New(study.Plan{
		Preset: s.Flags.Preset, Values: values, Methods: s.Methods, Seed: s.Flags.seed(),
		Replicates: *cmp.Or(s.Replicates, new(1000)), SmallSample: s.SmallSample,
	})
	if err != nil {
		return err
	}
	batch, err := s.batch(c)
	if err != nil {
		return err
	}
	if name := s.Output.Table; name != "" && !strings.HasPrefix(name, "curve:") { // before the long work
		if _, err := report.Export(planned.Summarise(nil), "csv", name); err != nil {
			return err
		}
	}
	bar := newProgressBar(c.err)
	batch.Progress = func(done, total int) { bar.show(estimators.Progress{Stage: "Replicates", Done: done, Total: total}) }
	records, err := planned.RunBatch(c.ctx, batch)
	bar.clear()
	switch {
	case c.ctx.Err() != nil && s.Records != "":
		return fmt.Errorf("interrupted. The same command resumes from %q", s.Records)
	case c.ctx.Err() != nil:
		return c.ctx.Err()
	case err != nil || s.Shard != "":
		return err
	}
	return s.Output.give(c, planned.Summarise(records))
}

func (s *studyCommand) batch(c *console) (study.Batch, error) {
	b := study.Batch{File: s.Records}
	if s.Workers != nil {
		b.Workers = *s.Workers
		if b.Workers < 1 {
			return b, refuse.Field("bad-value", "workers", "--workers must be at least 1, not %s.", say.Integer(b.Workers))
		}
	}
	if s.Shard == "" {
		return b, nil
	}
	if s.Output.Table+s.Output.Report != "" {
		return b, refuse.Field("bad-flags", "shard", "a shard gives only its records. Give --table or --report to --merge instead.")
	}
	k, n, _ := strings.Cut(s.Shard, "/")
	b.Shard, _ = strconv.Atoi(k) // what is not a number gives 0
	b.Shards, _ = strconv.Atoi(n)
	b.Stream = c.out
	if b.Shard < 1 || b.Shard > b.Shards || b.Shards > study.MaxReplicates {
		return b, refuse.Field("bad-value", "shard", "--shard takes K/N, with K from 1 to N, such as 2/10. It is %.80q.",
			say.Setting(s.Shard))
	}
	return b, nil
}

func (s *studyCommand) merge(c *console) error {
	switch {
	case !s.Merge || len(s.Files) == 0:
		return refuse.Field("bad-flags", "", "to report on files of records, write kinfrail study --merge FILE...; "+
			"to run a study, write kinfrail study --preset NAME.")
	case s.Flags.Preset+s.Records+s.Shard != "" || s.Flags.Seed != nil || s.SmallSample ||
		s.Replicates != nil || s.Workers != nil || len(s.Flags.Set)+len(s.Methods) > 0:
		return refuse.Field("bad-flags", "", "--merge takes the study's settings from its files. "+
			"Leave out every other flag but --json, --table and --report.")
	}
	var archive study.Archive
	for _, path := range s.Files {
		if err := readRecords(c, &archive, path); err != nil {
			return err
		}
	}
	if len(archive.Records) == 0 {
		return refuse.Field("bad-records", "records", "the files hold no replicate yet. Run the study or its shards first.")
	}
	planned, err := study.New(*archive.Plan)
	if err != nil {
		return err
	}
	return s.Output.give(c, planned.Summarise(archive.Records))
}

func readRecords(c *console, archive *study.Archive, path string) error {
	files := &openFiles{console: c}
	defer files.close()
	file := files.open(path, "records")
	if files.err != nil || file.Reader == nil {
		return files.err
	}
	_, err := archive.Read(path, file.Reader)
	return err
}
