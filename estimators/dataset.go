package estimators

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/relationship"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Dataset is the files of a study, for fitting many times. It keeps each column that a fit has read, and never changes it,
// so a fit of the same columns reads nothing. Several goroutines may fit it at once.
type Dataset struct {
	// files are by role: "data", "pedigree", "life_table" or "relationship".
	files map[string][]datasetFile
}

type datasetFile struct {
	File
	// bytes and columns are nil where the file is a stream, which serves one fit.
	bytes   *io.SectionReader
	columns *table.File
}

// NewDataset takes the files of the inputs. It reads them only as fits need them, so they must stay open and unchanged.
// A Reader that is not both an [io.ReaderAt] and an [io.Seeker] is read into memory now.
func NewDataset(in Inputs) (*Dataset, error) {
	d := streamed(in)
	for _, files := range d.files {
		for i, f := range files {
			bytes, err := rereadable(f.Reader)
			if err != nil {
				return nil, err
			}
			files[i].bytes, files[i].columns = bytes, &table.File{}
		}
	}
	return d, nil
}

// streamed gives a dataset for one fit, which keeps nothing.
func streamed(in Inputs) *Dataset {
	d := &Dataset{files: map[string][]datasetFile{}}
	for role, files := range map[string][]File{
		dataRole: {in.Data}, pedigreeRole: {in.Pedigree}, relationship.Role: in.Relationships,
		lifeTableRole: append([]File{in.LifeTable}, in.MoreLifeTables...),
	} {
		for _, f := range files {
			if f.Reader != nil {
				d.files[role] = append(d.files[role], datasetFile{File: f})
			}
		}
	}
	return d
}

const dataRole, pedigreeRole, lifeTableRole = "data", "pedigree", "life_table"

func rereadable(r io.Reader) (*io.SectionReader, error) {
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		start, startErr := file.Seek(0, io.SeekCurrent)
		end, endErr := file.Seek(0, io.SeekEnd)
		if startErr == nil && endErr == nil { // a pipe cannot seek
			return io.NewSectionReader(file, start, end-start), nil
		}
	}
	all, err := io.ReadAll(r)
	return io.NewSectionReader(bytes.NewReader(all), 0, int64(len(all))), err
}

// name gives that of a role's first file, and says whether there is one.
func (d *Dataset) name(role string) (string, bool) {
	if len(d.files[role]) == 0 {
		return "", false
	}
	return d.files[role][0].Name, true
}

// sources gives a role's files, each from its start.
func (d *Dataset) sources(role string, job *fitting.Job) (list []table.Source) {
	stage := "Reading the " + strings.ReplaceAll(role, "_", " ")
	for _, f := range d.files[role] {
		if f.bytes != nil { // each call for bytes may be dear, as in a browser
			f.Reader = bufio.NewReaderSize(io.NewSectionReader(f.bytes, 0, f.bytes.Size()), int(min(f.bytes.Size(), 2<<20)))
		}
		list = append(list, source(role, f.File, func(done, total int) { job.Progress(stage, done, total) }))
	}
	return list
}

func source(role string, f File, progress func(done, total int)) table.Source {
	return table.Source{Role: role, Name: f.Name, Reader: f.Reader, Size: f.Size, Progress: progress}
}

// read gives the columns that choose asks for, of a role's one file.
func (d *Dataset) read(
	ctx context.Context, role string, job *fitting.Job, how spec.Reading, choose func(header []string) ([]table.Request, error),
) (*table.Table, error) {
	return d.files[role][0].columns.Read(ctx, d.sources(role, job)[0], how, choose)
}
