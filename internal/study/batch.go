package study

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"sync"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Batch says which of a study's replicates to run on this machine, and how.
type Batch struct {
	// Shard K of Shards N is the replicates K, K+N, K+2N and so on. The default is all.
	Shard, Shards int
	// Workers defaults to the number of cores.
	Workers int
	// File, if named, gets each record as it is made. Those already in it are not made again.
	File string
	// Stream, if set and there is no File, gets the plan and each record.
	Stream io.Writer
	// Progress, if set, is called by one goroutine at a time.
	Progress func(done, total int)
}

// RunBatch gives the batch's records, with any others that its file held.
func (s *Study) RunBatch(ctx context.Context, b Batch) (records []Record, err error) {
	log := cmp.Or(b.Stream, io.Discard)
	if b.File != "" {
		file, held, failure := s.resume(b.File)
		if failure != nil {
			return nil, failure
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		log, records = file, held
	}
	held := map[int]bool{}
	for _, r := range records {
		held[r.Replicate] = true
	}
	var waiting []int
	total := 0
	for replicate := max(b.Shard, 1); replicate <= s.Plan.Replicates; replicate += max(b.Shards, 1) {
		total++
		if !held[replicate] {
			waiting = append(waiting, replicate)
		}
	}
	if len(waiting) > 0 || len(records) == 0 {
		if err := writeLine(log, line{Study: &s.Plan}); err != nil {
			return nil, err
		}
	}
	done := total - len(waiting)
	err = s.runAll(ctx, waiting, cmp.Or(b.Workers, runtime.GOMAXPROCS(0)), func(r Record) error {
		records = append(records, r)
		done++
		if b.Progress != nil {
			b.Progress(done, total)
		}
		return writeLine(log, line{Record: &r})
	})
	return records, err
}

// resume opens a file of this study's records, ready for more.
func (s *Study) resume(path string) (*os.File, []Record, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, nil, refuse.Field("unwritable-file", "records", "cannot keep the records: %s.", say.Error(err))
	}
	plan := s.Plan
	archive := Archive{Plan: &plan}
	if info, _ := file.Stat(); info == nil || !info.Mode().IsRegular() {
		return file, nil, nil // a pipe or a device holds nothing to resume from
	}
	whole, err := archive.Read(path, file)
	if err == nil {
		err = os.Truncate(path, whole)
	}
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	return file, archive.Records, nil
}

// runAll passes each record to keep, one at a time, and stops at the first error.
func (s *Study) runAll(ctx context.Context, waiting []int, workers int, keep func(Record) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	queue := make(chan int, len(waiting))
	for _, replicate := range waiting {
		queue <- replicate
	}
	close(queue)
	var (
		running sync.WaitGroup
		mu      sync.Mutex
	)
	for range min(workers, len(waiting)) {
		running.Go(func() {
			for replicate := range queue {
				record, err := s.Run(ctx, replicate)
				if err == nil {
					mu.Lock()
					err = keep(record)
					mu.Unlock()
				}
				if err != nil {
					stop(err)
					return
				}
			}
		})
	}
	running.Wait()
	return context.Cause(ctx)
}
