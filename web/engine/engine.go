package engine

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/link"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/saved"
)

// Host is what a worker's browser does for the engine.
type Host interface {
	// ReadAt reads a file as an [io.ReaderAt] does.
	ReadAt(file int, p []byte, offset int64) (int, error)
	// Write adds to the output, which goes with the last reply and becomes a file.
	io.Writer
	Reply(reply []byte, last bool)
}

// Engine answers one request at a time.
type Engine struct {
	host Host
	// recent is the whole result in recentFile, which a calculator asks for many times.
	recent     *estimators.Result
	recentFile File
	// dataset holds the columns that fits have read of files. read marks the files that the last fit took bytes from.
	dataset *estimators.Dataset
	files   map[string]File
	read    map[File]bool
}

// New makes an engine.
func New(host Host) *Engine { return &Engine{host: host, read: map[File]bool{}} }

// Handle answers a [Request] in JSON.
func (e *Engine) Handle(message []byte) {
	var request Request
	var reply Reply
	err := json.Unmarshal(message, &request)
	if err == nil {
		reply, err = e.answer(context.Background(), request)
	}
	reply.ID = request.ID
	if err == nil {
		err = e.send(reply)
	}
	if err != nil {
		_ = e.send(Reply{ID: request.ID, Refusal: Refusal(err)}) // a refusal is only text
	}
}

// Refusal gives any error in the shape that the page shows.
func Refusal(err error) *estimators.Refusal {
	var refusal *estimators.Refusal
	if !errors.As(err, &refusal) {
		refusal = refuse.Field("failed", "", "%.600s", say.Error(err))
	}
	return refusal
}

func (e *Engine) send(reply Reply) error {
	message, err := json.Marshal(reply)
	if err == nil {
		e.host.Reply(message, reply.Progress == nil)
	}
	return err
}

func (e *Engine) reporter(id int) func(estimators.Progress) {
	return func(p estimators.Progress) { _ = e.send(Reply{ID: id, Progress: &p}) } // it is only text and counts
}

func (e *Engine) answer(ctx context.Context, r Request) (reply Reply, err error) {
	switch r.Op {
	case Preview:
		reply.Preview, err = estimators.Preview(ctx, r.Spec, e.stream(r.File, input.Data))
		return reply, err
	case Suggest:
		reply.Suggestion, err = estimators.Suggest(ctx, r.Spec, e.stream(r.File, input.Data))
		return reply, err
	case Derive:
		reply.Derived, err = estimators.PreviewDerived(ctx, r.Spec, e.stream(r.File, input.Data))
		return reply, err
	case Hash:
		reply.SHA256, err = e.hash(r.File)
		return reply, err
	case Fit:
		return e.deliver(e.fit(ctx, r))
	case Open:
		return e.open(r.File)
	case SaveFits:
		return reply, e.saveFits(r)
	case Predict:
		whole, err := e.whole(r.File)
		if err != nil {
			return reply, err
		}
		return e.deliver(estimators.Predict(ctx, whole, r.Question))
	case Export:
		return e.export(r)
	case Pack:
		return e.pack(r.Inputs)
	case Simulate:
		return reply, e.simulate(ctx, r)
	case Replicate:
		return replicate(ctx, r)
	}
	return reply, fmt.Errorf("there is no operation %q", r.Op)
}

// deliver puts a whole result in the output, and what the page needs of it in the reply.
func (e *Engine) deliver(whole *estimators.Result, err error) (Reply, error) {
	if err != nil {
		return Reply{}, err
	}
	return Reply{Result: report.ForPage(whole)}, json.NewEncoder(e.host).Encode(whole)
}

// open tells a saved result from a saved spec by a key that only a result has.
func (e *Engine) open(f File) (Reply, error) {
	if saved.Is(e.stream(f, "fits").Reader) {
		return e.openFits(f)
	}
	if f.Size <= strictjson.MaxBytes {
		data, err := io.ReadAll(e.stream(f, "spec").Reader)
		if err != nil {
			return Reply{}, err
		}
		var keys map[string]json.RawMessage
		if json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &keys) != nil || keys["converged"] == nil {
			s, err := estimators.ParseSpec(data)
			return Reply{Spec: &s}, err
		}
	}
	whole, err := e.whole(f)
	if err != nil {
		return Reply{}, err
	}
	return Reply{Result: report.ForPage(whole)}, nil
}

func (e *Engine) whole(f File) (*estimators.Result, error) {
	if e.recent != nil && e.recentFile == f {
		return e.recent, nil
	}
	data, err := io.ReadAll(e.stream(f, "result").Reader)
	if err != nil {
		return nil, err
	}
	e.recentFile = f
	e.recent, err = report.Open(data)
	return e.recent, err
}

func (e *Engine) export(r Request) (Reply, error) {
	whole, err := e.whole(r.File)
	if err != nil {
		return Reply{}, err
	}
	file, err := report.Export(whole, r.Format, r.Name)
	if err != nil {
		return Reply{}, err
	}
	_, err = e.host.Write(file.Data)
	return Reply{Export: Exported{Name: file.Name, MIME: file.MIME, Individual: file.Individual}}, err
}

func (e *Engine) pack(files map[string]File) (Reply, error) {
	packed := map[string][]byte{}
	for slot, f := range files {
		data, err := io.ReadAll(e.stream(f, input.RoleOf(slot)).Reader)
		if err != nil {
			return Reply{}, err
		}
		packed[slot] = link.Pack(data)
	}
	return Reply{Packed: packed}, nil
}

// file gives the host's bytes, which are never held whole.
func (e *Engine) file(f File, role string) estimators.File {
	if f.ID == 0 {
		return estimators.File{}
	}
	return estimators.File{Name: f.Name, Size: f.Size, Reader: io.NewSectionReader(hostFile{e, f, role}, f.Offset, f.Size)}
}

// stream reads a file in large slices, since each call of the host is dear.
func (e *Engine) stream(f File, role string) estimators.File {
	file := e.file(f, role)
	if file.Reader != nil {
		file.Reader = bufio.NewReaderSize(file.Reader, int(min(f.Size, 2<<20)))
	}
	return file
}

type hostFile struct {
	engine *Engine
	File
	role string
}

func (f hostFile) ReadAt(p []byte, offset int64) (int, error) {
	f.engine.read[f.File] = true
	n, err := f.engine.host.ReadAt(f.ID, p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		err = refuse.Field("unreadable-file", f.role, "the browser cannot read %q. "+
			"It has probably been changed or moved since you chose it. Choose it again.", say.Name(f.Name))
	}
	return n, err
}
