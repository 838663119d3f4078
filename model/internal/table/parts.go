package table

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"tollscape/geo"
	"tollscape/geo/disk"
	"tollscape/geo/vector"
)

func (q Query) readWorkbook(path string) (_ *Table, fault error) {
	file, part := disk.Part(path)
	defer func() {
		if recover() != nil {
			fault = disk.Errorf(file, "", "the workbook is damaged")
		}
	}()
	content, err := disk.ReadFile(file)
	if err != nil {
		return nil, err
	}
	room := min(disk.Room(int64(len(content))), 2*disk.MaxFile)
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{RawCellValue: true, UnzipSizeLimit: room, UnzipXMLSizeLimit: room})
	if err != nil {
		return nil, disk.Errorf(file, "", "this is not a workbook that can be read: %w", err)
	}
	defer func() { _ = book.Close() }()
	var tables []*Table
	var names []string
	sources := map[*Table]source{}
	for _, name := range book.GetSheetList() {
		rows, err := book.Rows(name)
		if err != nil || part != "" && !strings.EqualFold(part, name) {
			continue // it may be a chart
		}
		t, number := newTable(file+"#"+name, "row"), 0
		sources[t] = func() ([]string, int, error) {
			if number++; !rows.Next() {
				return nil, 0, cmp.Or(rows.Error(), io.EOF)
			}
			cells, err := rows.Columns(excelize.Options{RawCellValue: true})
			if err != nil {
				err = Row{t, number, nil}.Errorf("it is damaged: %w", err)
			}
			return cells, number, err
		}
		if err := t.findHeader(sources[t], q); err != nil {
			fault = nearer(fault, err)
		} else {
			tables, names = append(tables, t), append(names, name)
		}
	}
	t, err := q.choose(file, "sheets", tables, names, cmp.Or(fault, vector.Choose(file, "sheets", book.GetSheetList())))
	if err != nil {
		return nil, err
	}
	return t, t.addAll(sources[t])
}

func (q Query) readLayers(path string) (*Table, error) {
	layers, err := vector.Read(path)
	if err != nil {
		return nil, err
	}
	var tables []*Table
	var names []string
	var fault error
	for _, layer := range layers {
		t, shapes := ofLayer(layer)
		if q.Shapes != 0 && shapes != 0 && shapes&q.Shapes == 0 {
			continue
		}
		if err := t.match(t.Header, q.Columns, ""); err != nil {
			fault = nearer(fault, err)
		} else {
			tables, names = append(tables, t), append(names, layer.Name)
		}
	}
	wanted := map[Shapes]string{Points: "points", Lines: "lines", Areas: "polygons"}[q.Shapes]
	return q.choose(path, "layers", tables, names, cmp.Or(fault, disk.Errorf(path, "", "it has no layer of %s", cmp.Or(wanted, "points or polygons"))))
}

func ofLayer(layer *geo.Layer) (t *Table, shapes Shapes) {
	t = newTable(layer.Path, "")
	t.CRS, t.features, t.Rows = layer.CRS, layer.Features, make([]Row, len(layer.Features))
	seen, last := map[string]bool{}, []string(nil)
	for i := range t.features {
		f := &t.features[i]
		if t.Rows[i] = (Row{table: t, number: i + 1}); f.Geometry != nil {
			shapes |= 1 << f.Geometry.Dimensions()
		}
		if f.ID != "" && f.Text("id") == "" {
			f.Names, f.Values = append(slices.Clip(f.Names), "id"), append(f.Values, f.ID)
		}
		if !slices.Equal(f.Names, last) {
			for _, name := range f.Names {
				if key := geo.Fold(name); !seen[key] {
					seen[key], t.Header = true, append(t.Header, name)
				}
			}
		}
		last = f.Names
	}
	return t, shapes
}
