package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"tollscape/geo/disk"
)

// A source returns the next row of cells and its number, and at its end io.EOF.
type source func() (cells []string, number int, err error)

func (q Query) readText(path string) (*Table, error) {
	text, err := disk.ReadText(path)
	if err != nil {
		return nil, err
	}
	var fault error
	// Commas come last, since they may be decimal marks.
	for _, separator := range "\t;|," {
		t, reader := newTable(path, "line"), csv.NewReader(bytes.NewReader(text))
		t.separator, reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, separator, -1, true, separator != '\t'
		next := func() ([]string, int, error) {
			cells, err := reader.Read()
			if parse := new(csv.ParseError); errors.As(err, &parse) {
				return nil, 0, disk.Errorf(path, disk.Line(parse.StartLine), "a quotation mark is out of place, or the file is cut short")
			} else if err != nil {
				return nil, 0, err
			}
			line, _ := reader.FieldPos(0)
			return cells, line, nil
		}
		if err := t.findHeader(next, q); err != nil {
			fault = nearer(fault, err)
			continue
		}
		reader.LazyQuotes = false
		return t, t.addAll(next)
	}
	return nil, fault
}

var anyColumn = Required("anything")

// findHeader reads up to the first row that has every required column, or as Query.Loose says.
func (t *Table) findHeader(next source, q Query) (fault error) {
	var above []string
	for range headerWithin {
		cells, number, err := next()
		if err != nil {
			break
		}
		row := Row{t, number, cells}
		switch {
		case width(cells) == 0:
		case !q.Loose:
			if err = t.match(cells, q.Columns, row.Place()); err == nil {
				return nil
			}
			fault = nearer(fault, err)
		case width(above) > 1 && (width(cells) == width(above) || len(cells) == len(above) && len(slices.DeleteFunc(slices.Clone(above[1:]), isEmpty)) >= width(cells)-1):
			if err := t.match(above, q.Columns, row.Place()); err != nil {
				return err
			}
			return t.add(row)
		default:
			above = cells
		}
	}
	return nearer(fault, &disk.Error{Path: t.Path, Cause: &HeaderError{append(slices.Clip(q.Columns), anyColumn)[0], -1}})
}

func isEmpty(cell string) bool { return strings.TrimSpace(cell) == "" }

func (t *Table) addAll(next source) error {
	for count := 0; count < mostCells; {
		cells, number, err := next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if count += len(cells); err == nil {
			err = t.add(Row{t, number, cells})
		}
		if err != nil {
			return err
		}
	}
	return disk.Errorf(t.Path, "", "the table has over %.0f million cells, which is the limit", mostCells/1e6)
}

func (t *Table) add(row Row) error {
	for i, cell := range row.cells {
		// A spreadsheet is kept from taking text for a formula by a quotation mark before it.
		if cell = strings.TrimSpace(cell); len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("=+-@", rune(cell[1])) {
			cell = cell[1:]
		}
		row.cells[i] = cell
	}
	filled := width(row.cells)
	switch {
	case filled == 0 || strings.HasPrefix(row.cells[0], "#") && filled == 1 || slices.Equal(row.cells, t.Header):
		return nil
	case t.separator == 0:
	case filled > len(t.Header):
		return row.Errorf("the row has %d values, but the header has %d: does a value contain the separator %q?", filled, len(t.Header), t.separator)
	case len(row.cells) < width(t.Header) && t.lacksWanted(row):
		return row.Errorf("the row is cut short: it has %d of the header's %d values", len(row.cells), width(t.Header))
	}
	t.Rows = append(t.Rows, row)
	return nil
}

// lacksWanted reports whether a short row ends before a required column or, where the first row is whole, may have
// ended within any that is read.
func (t *Table) lacksWanted(row Row) bool {
	whole := len(t.Rows) > 0 && len(t.Rows[0].cells) >= width(t.Header)
	for column, i := range t.index {
		if !column.Optional && i >= len(row.cells) || whole && i >= len(row.cells)-1 {
			return true
		}
	}
	return false
}

// width counts cells up to the last that is not empty.
func width(cells []string) int {
	n := len(cells)
	for n > 0 && isEmpty(cells[n-1]) {
		n--
	}
	return n
}
