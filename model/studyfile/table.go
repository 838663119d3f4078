package studyfile

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/geo/gpkg"
	"tollscape/model"
)

// A table is one part of a study, with the way in and the way out side by side.
type table struct {
	gpkg.Schema
	// same reports that two editions of a study need no rewrite of this table.
	same func(a, b *model.Study) bool
	// grown, if set, returns a study of only the rows to add to those saved, or nil if
	// the table must be rewritten.
	grown func(saved, study *model.Study) *model.Study
	// write adds every row.
	write func(w *writer, s *model.Study)
	// read takes in the current row.
	read func(l *loader) error
	// finish, if set, runs after the last row.
	finish func(l *loader) error
}

// tables are read in this order, each after those that it refers to.
var tables = []table{
	studyTable, settingsTable, periodsTable, classesTable, fleetTable, weatherTable, notesTable,
	nodesTable, zonesTable, linksTable, demandTable, linesTable, countsTable,
	populationTable, groupsTable, diariesTable, factorsTable, canyonsTable, receptorsTable, areasTable, districtsTable, outlinesTable,
	candidatesTable, schemesTable, cordonsTable, linkTollsTable, sitesTable, worksTable, rationsTable, searchesTable, trialsTable, viewsTable,
}

// A writer inserts rows, and keeps the first error.
type writer struct {
	insert   *sql.Stmt
	revision int64
	extent   *orb.Bound
	err      error
}

func (w *writer) row(values ...any) {
	if w.err == nil {
		_, w.err = w.insert.Exec(values...)
	}
}

func (w *writer) feature(g orb.Geometry, values ...any) {
	if g != nil {
		b := g.Bound()
		if w.extent != nil {
			b = b.Union(*w.extent)
		}
		w.extent = &b
	}
	w.row(append([]any{gpkg.Geometry{Geometry: g}}, values...)...)
}

// writeChanged rewrites the tables that differ from saved; all, if that is nil.
func writeChanged(tx *sql.Tx, saved, study *model.Study, revision int64) error {
	for _, t := range tables {
		if saved != nil && t.same(saved, study) {
			continue
		}
		var rows *model.Study
		if saved != nil && t.grown != nil {
			rows = t.grown(saved, study)
		}
		whole := rows == nil
		if whole {
			if _, err := tx.Exec("DELETE FROM " + t.Name); err != nil {
				return err
			}
			rows = study
		}
		insert, err := t.Insert(tx)
		if err != nil {
			return err
		}
		w := &writer{insert: insert, revision: revision}
		if t.write(w, rows); !whole {
			w.extent = nil // which leaves a GIS to work it out
		}
		if err := errors.Join(w.err, insert.Close()); err != nil {
			return err
		}
		if err := t.Touch(tx, w.extent); err != nil {
			return err
		}
	}
	return nil
}

// A loader builds a study row by row.
type loader struct {
	path     string
	study    *model.Study
	revision int64
	rows     *sql.Rows
	fid      int64
	nodes    map[string]int32
	links    map[string]int
}

func (l *loader) load(tx *sql.Tx) error {
	for _, t := range tables {
		if err := l.loadTable(tx, t); err != nil {
			return err
		}
		if t.finish == nil {
			continue
		}
		if err := t.finish(l); err != nil {
			return disk.Errorf(l.path, "table "+t.Name, "%w", err)
		}
	}
	return nil
}

func (l *loader) loadTable(tx *sql.Tx, t table) (err error) {
	// Naming the table keeps SQLite from taking a missing column's name for a string.
	columns := t.Name + "." + strings.Join(t.Names(), ", "+t.Name+".")
	rows, err := tx.Query(fmt.Sprintf("SELECT fid, %s FROM %s ORDER BY fid", columns, t.Name))
	if err != nil {
		return disk.Errorf(l.path, "table "+t.Name, "it is missing or damaged: %w", err)
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for l.rows = rows; rows.Next(); {
		if err := t.read(l); err != nil {
			return disk.Errorf(l.path, fmt.Sprintf("table %s, fid %d", t.Name, l.fid), "%w", err)
		}
	}
	return rows.Err()
}

var scanFault = regexp.MustCompile(`name "(\w+)": (.*)`)

func (l *loader) scan(into ...any) error {
	err := l.rows.Scan(slices.Insert(into, 0, any(&l.fid))...)
	if err == nil {
		return nil
	}
	m := scanFault.FindStringSubmatch(err.Error())
	switch {
	case m == nil:
		return err
	case strings.Contains(m[2], "NULL"), strings.Contains(m[2], "<nil>"):
		return fmt.Errorf("%s has no value", m[1])
	case m[1] == "geom":
		return errors.New(m[2])
	}
	return fmt.Errorf("%s is not a value of the right kind", m[1])
}

// text reads a column whose NULL, as a GIS leaves it, means nothing written.
type text struct{ into *string }

func (t text) Scan(value any) error {
	var s sql.NullString
	err := s.Scan(value)
	*t.into = s.String
	return err
}

// zeroed reads a number whose NULL means zero.
type zeroed[T int | float64 | bool] struct{ into *T }

func (z zeroed[T]) Scan(value any) error {
	var n sql.Null[T]
	err := n.Scan(value)
	*z.into = n.V
	return err
}

func orZero[T int | float64 | bool](into *T) zeroed[T] { return zeroed[T]{into} }

// encoded keeps a list or a set of rules as JSON text, and nothing as no text.
type encoded[T any] struct{ value *T }

func inJSON[T any](value *T) encoded[T] { return encoded[T]{value} }

func (e encoded[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(e.value)
	if slices.Contains([]string{"null", "[]", "{}"}, string(text)) {
		return "", err
	}
	return string(text), err
}

func (e encoded[T]) Scan(value any) error {
	var stored string
	if err := (text{&stored}).Scan(value); err != nil || stored == "" {
		return err
	}
	return json.Unmarshal([]byte(stored), e.value)
}

// checkPlace refuses a shape that cannot lie on the study's plane.
func checkPlace(g orb.Geometry) (err error) {
	project.Geometry(g, func(p orb.Point) orb.Point {
		if !geo.Finite(p) || math.Hypot(p[0], p[1]) > 2*geo.Reach {
			err = fmt.Errorf("(%g, %g) cannot be a place on the study's plane", p[0], p[1])
		}
		return p
	})
	return err
}

func pointOf(g gpkg.Geometry) (orb.Point, error) {
	p, ok := g.Geometry.(orb.Point)
	if !ok {
		return p, errors.New("its geometry must be a point")
	}
	return p, checkPlace(p)
}

func areaOf(g gpkg.Geometry) (orb.MultiPolygon, error) {
	area, ok := geo.AsArea(g.Geometry)
	if !ok || len(area) == 0 || slices.ContainsFunc(area, func(p orb.Polygon) bool {
		return len(p) == 0 || slices.ContainsFunc(p, func(r orb.Ring) bool { return len(r) < 4 })
	}) {
		return nil, errors.New("its geometry must be a polygon with at least three corners")
	}
	return area, checkPlace(area)
}
