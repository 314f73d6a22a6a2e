package estimators

import (
	"context"
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// pedigreeRoles are the roles that a pedigree file can fill.
var pedigreeRoles = []string{"family", "id", "father", "mother", "sex", "twin"}

// impliedColumns fills in the roles that a file's format fixes, or that a pedigree file is there to fill.
func (d *Dataset) impliedColumns(m *fitting.Model, s Spec) Spec {
	data, _ := d.name(dataRole)
	pedigree, hasPedigree := d.name(pedigreeRole)
	needsID := slices.ContainsFunc(m.Roles, func(r spec.Role) bool { return r.Name == "id" && r.Required })
	var implied []string
	switch {
	case !hasRole(m.Declaration, "father"):
		return s
	case cells.IsPsam(data, s.Read) && !needsID && s.Columns["id"] == "" && !hasPedigree:
		return s // such a file has further columns, and may be fitted as any table
	case cells.IsFam(data, s.Read) && s.Read.HeaderLine == 0:
		implied = []string{"family", "id", "father", "mother", "sex"}
	case !hasPedigree:
		return s
	case cells.IsFam(pedigree, s.ReadPedigree):
		implied = []string{"id", "father", "mother", "sex"}
	default:
		implied = []string{"id", "father", "mother"}
	}
	columns := map[string]string{}
	for _, r := range m.Roles {
		named := r.Name != "family" && s.ReadPedigree.Columns[r.Name] != ""
		if named || slices.Contains(implied, r.Name) {
			columns[r.Name] = r.Name
		}
	}
	maps.Copy(columns, s.Columns)
	if family, given := s.Columns["family"]; given && family == "" { // the way to turn off a role that the format implies
		delete(columns, "family")
	}
	s.Columns = columns
	return s
}

// loadJoined reads the pedigree, and then from the data what the pedigree lacks.
func (d *Dataset) loadJoined(ctx context.Context, m *fitting.Model, job *fitting.Job, wanted []table.Request) ([]result.Input, error) {
	var taken []table.Request
	pedigree, err := d.read(ctx, pedigreeRole, job, job.Spec.ReadPedigree, func(header []string) (_ []table.Request, err error) {
		taken, err = pedigreeRequests(m.Roles, job.Spec, header)
		return taken, err
	})
	if err != nil {
		return nil, err
	}
	err = d.loadData(ctx, job, func(header []string) []table.Request {
		return slices.DeleteFunc(slices.Clone(wanted), func(r table.Request) bool {
			if r.Field == "columns.id" || r.Field == "columns.family" || (r.Field == "columns.sex" && table.Find(header, r.Name) != nil) {
				return false
			}
			return slices.ContainsFunc(taken, func(t table.Request) bool { return t.Field == r.Field })
		})
	})
	if err != nil {
		return nil, err
	}
	return []result.Input{pedigree.Input}, job.Table.Join(pedigree, job.Spec.Columns)
}

// pedigreeRequests finds each role's column in a pedigree: as its own key
// names it, or as the data name it, or by a usual name.
func pedigreeRequests(roles []spec.Role, s Spec, header []string) ([]table.Request, error) {
	const key = "read_pedigree.columns"
	for _, role := range slices.Sorted(maps.Keys(s.ReadPedigree.Columns)) {
		if !slices.Contains(pedigreeRoles, role) {
			return nil, refuse.Field("unknown-role", key, "%q has no role %.80q. %s", key, say.Name(role),
				say.Suggest(say.Name, role, pedigreeRoles))
		} else if s.Columns[role] == "" {
			return nil, refuse.Field("missing-role", "columns."+role,
				"%q names a column for the role %q, so the data need one too. Name it in \"columns\".", key, say.Name(role))
		}
	}
	var found []table.Request
	for _, r := range roles {
		if !slices.Contains(pedigreeRoles, r.Name) || s.Columns[r.Name] == "" {
			continue
		}
		name := string(s.ReadPedigree.Columns[r.Name])
		for _, usual := range append([]string{s.Columns[r.Name], r.Name}, r.Headers...) {
			if at := table.Find(header, usual); name == "" && at != nil {
				name = header[at[0]]
			}
		}
		if name != "" {
			found = append(found, table.Request{Name: name, Content: r.Content, Field: "columns." + r.Name})
		} else if r.Name != "sex" && r.Name != "twin" {
			return nil, refuse.Column("unknown-column", key, s.Columns[r.Name], "there is no column %q for the role %q. "+
				"The file has %s. Name the column in %q, or if the file is a PLINK or LINKAGE pedigree, "+
				"set \"read_pedigree.format\" to \"fam\".",
				say.Name(s.Columns[r.Name]), say.Name(r.Name), say.Quoted(say.Name, header, 12), key)
		}
	}
	return found, nil
}
