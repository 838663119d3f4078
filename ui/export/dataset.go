package export

import (
	"bytes"
	"cmp"
	"database/sql"
	"database/sql/driver"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/geo/gpkg"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/xuri/excelize/v2"
)

// A dataset is rows that have the same columns, and may have shapes on a plane.
type dataset struct {
	name, about string
	plane       geo.Plane
	rows        []row
}

type row struct {
	shape orb.Geometry
	style geo.Style
	cells []cell
}

// A cell's key is the program's own wherever it has a shape. Its unit is one that the key does not tell.
type cell struct {
	key, unit, text string
	number          float64
	kind            cellKind
	blank           bool
}

type cellKind int

const (
	textCell cellKind = iota
	numberCell
	flagCell
)

func text(key, value string) cell { return cell{key: key, text: value} }

// number keeps six significant digits, which is more than the model has.
func number(key string, value float64) cell {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 5, 64), 64)
	return cell{key: key, kind: numberCell, number: rounded, blank: err != nil || math.IsNaN(value) || math.IsInf(value, 0)}
}

func flag(key string, value bool) cell {
	return cell{key: key, kind: flagCell, text: strconv.FormatBool(value)}
}

// when leaves the cell blank unless it is known.
func (c cell) when(known bool) cell {
	c.blank = c.blank || !known
	return c
}

func (c cell) in(unit string) cell {
	c.unit = unit
	return c
}

// value is as JSON, SQL and the workbook's library take it.
func (c cell) value() driver.Value {
	switch {
	case c.blank:
		return nil
	case c.kind == numberCell:
		return c.number
	case c.kind == flagCell:
		return c.text == "true"
	}
	return c.text
}

func (d *dataset) add(shape orb.Geometry, style geo.Style, cells ...cell) {
	d.rows = append(d.rows, row{shape, style, cells})
}

// MarshalJSON writes the row's properties, in their order.
func (r row) MarshalJSON() ([]byte, error) {
	var parts [][]byte
	for _, c := range r.cells {
		if value, err := json.Marshal(c.value()); err != nil {
			return nil, err
		} else if !c.blank {
			parts = append(parts, append([]byte(strconv.Quote(c.key)+":"), value...))
		}
	}
	style, err := json.Marshal(r.style)
	if len(style) > 2 {
		parts = append(parts, style[1:len(style)-1])
	}
	return slices.Concat([]byte("{"), bytes.Join(parts, []byte(",")), []byte("}")), err
}

func (d *dataset) write(path string) error {
	if FormatOf(path) == GeoPackage {
		return disk.Replace(path, d.writeGeoPackage)
	}
	return disk.Write(path, map[string]func(io.Writer) error{GeoJSON: d.writeGeoJSON, CSV: d.writeCSV, XLSX: d.writeXLSX}[FormatOf(path)])
}

func (d *dataset) writeGeoJSON(w io.Writer) error {
	const decimals = 6 // of a degree, which is about a tenth of a meter
	out := geo.NewFeatureWriter(w, d.plane, decimals, d.name, d.about)
	for _, r := range d.rows {
		geo.WriteFeature(out, r.shape, r)
	}
	return out.Close()
}

func (d *dataset) writeGeoPackage(path string) error {
	schema := gpkg.Schema{Name: strings.ReplaceAll(d.name, "-", "_"), Description: d.about, Columns: []string{"name TEXT"}}
	var extent *orb.Bound
	for i, r := range d.rows {
		for k := 0; i == 0 && k < len(r.cells); k++ {
			schema.Columns = append(schema.Columns[:k], r.cells[k].key+[]string{" TEXT", " REAL", " BOOLEAN"}[r.cells[k].kind])
		}
		if r.shape != nil {
			if extent = new(r.shape.Bound().Union(*cmp.Or(extent, new(r.shape.Bound())))); i == 0 {
				schema.Geometry = strings.ToUpper(r.shape.GeoJSONType())
			} else if !strings.EqualFold(schema.Geometry, r.shape.GeoJSONType()) {
				schema.Geometry = "GEOMETRY"
			}
		}
	}
	return gpkg.Transact(path, func(tx *sql.Tx) error {
		if err := cmp.Or(gpkg.Initialize(tx, d.plane), schema.Create(tx)); err != nil {
			return err
		}
		insert, err := schema.Insert(tx)
		if err != nil {
			return err
		}
		for i := 0; i < len(d.rows) && err == nil; i++ {
			var values []any
			if schema.Geometry != "" {
				values = append(values, gpkg.Geometry{Geometry: d.rows[i].shape})
			}
			for _, c := range d.rows[i].cells {
				values = append(values, c.value())
			}
			_, err = insert.Exec(values...)
		}
		return cmp.Or(err, insert.Close(), schema.Touch(tx, extent))
	})
}

// table returns the headings and then each row. A shape is there as its middle.
func (d *dataset) table() (lines [][]cell) {
	for _, r := range d.rows {
		cells := slices.Clip(r.cells)
		if r.shape != nil {
			middle, _ := planar.CentroidArea(r.shape)
			for axis, degrees := range d.plane.ToLonLat(middle) {
				cells = append(cells, cell{key: []string{"lon", "lat"}[axis], kind: numberCell, number: math.Round(1e6*degrees) / 1e6})
			}
		}
		if lines == nil {
			lines = make([][]cell, 1)
			for _, c := range cells {
				lines[0] = append(lines[0], text("", c.key+map[bool]string{true: " (" + c.unit + ")"}[c.unit != ""]))
			}
		}
		lines = append(lines, cells)
	}
	return lines
}

// writeCSV says what the table is in a last column. The mark at its start tells a spreadsheet that it is UTF-8.
func (d *dataset) writeCSV(w io.Writer) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	var records [][]string
	for i, line := range d.table() {
		var record []string
		for _, c := range append(line, text("", map[int]string{0: "note", 1: d.about}[i])) {
			switch {
			case c.blank:
				c.text = ""
			case c.kind == numberCell:
				c.text = strconv.FormatFloat(c.number, 'f', -1, 64)
			}
			record = append(record, disk.AsText(c.text))
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (d *dataset) writeXLSX(w io.Writer) error {
	book, lines := excelize.NewFile(), d.table()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	_, fault := book.NewSheet("About")
	if err = cmp.Or(err, fault, book.SetSheetName("Sheet1", d.name), book.SetCellStr("About", "A1", d.about)); err != nil {
		return err
	}
	out, err := book.NewStreamWriter(d.name)
	if err != nil {
		return err
	}
	err = out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	for column := 0; len(lines) > 0 && column < len(lines[0]); column++ {
		width := 10
		for _, line := range lines {
			width = max(width, min(len([]rune(line[column].text)), 50))
		}
		err = cmp.Or(err, out.SetColWidth(column+1, column+1, float64(width+2)))
	}
	for i := 0; i < len(lines) && err == nil; i++ {
		var values []any
		for _, c := range lines[i] {
			values = append(values, excelize.Cell{Value: c.value(), StyleID: map[int]int{0: bold}[i]})
		}
		err = out.SetRow("A"+strconv.Itoa(i+1), values)
	}
	return cmp.Or(err, out.Flush(), book.Write(w), book.Close())
}
