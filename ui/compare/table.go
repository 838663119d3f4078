// Package compare sets schemes beside one another, a scheme beside itself at other tolls, and both under other
// assumptions. It knows nothing of Fyne.
package compare

import (
	"cmp"
	"math"
	"slices"

	"tollscape/model"
	"tollscape/ui/plain"
)

// A Table has a column for the baseline and then one for each scheme.
type Table struct {
	Units plain.Units
	// About names the study and its hours, and Caveats is what must be said with its figures.
	About, Caveats string
	Names          []string
	Rows           []Row
}

// A Row is one indicator.
type Row struct {
	model.Indicator
	Cells []Cell
}

// A Cell is an indicator without and with a scheme. One that counts within a cordon differs in both from scheme to scheme.
type Cell struct {
	Before, After float64
	Known         bool
}

// NewTable reads all that some results of one study have.
func NewTable(results ...*model.Result) *Table {
	study := results[0].Study
	t := &Table{Units: plain.UnitsOf(study), About: study.Name + " · " + results[0].When(), Caveats: plain.Caveats(results...), Names: []string{model.BaselineName}}
	results = slices.DeleteFunc(slices.Clone(results), func(r *model.Result) bool { return r.Scheme.Name == model.BaselineName && len(results) > 1 })
	for _, r := range results {
		t.Names = append(t.Names, r.Scheme.Name)
	}
	for _, in := range model.Indicators() {
		row := Row{Indicator: in, Cells: make([]Cell, 1, len(t.Names))}
		var bases []float64
		for _, r := range results {
			var c Cell
			// A scheme with no cordon has no entries, which is not the same as none.
			if c.Before, c.After, c.Known = in.Of(r); in.Key == "entries" && len(r.Scheme.Cordons) == 0 {
				c.Known = false
			}
			if row.Cells = append(row.Cells, c); c.Known {
				bases = append(bases, c.Before)
			}
		}
		if bases != nil {
			row.Cells[0] = Cell{bases[0], bases[0], alike(slices.Min(bases), slices.Max(bases))}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// alike allows for the noise of an equilibrium.
func alike(a, b float64) bool { return math.Abs(a-b) <= 1e-5*max(math.Abs(a), math.Abs(b))+1e-12 }

// Row returns that of an indicator's key.
func (t *Table) Row(key string) (Row, bool) {
	if i := slices.IndexFunc(t.Rows, func(r Row) bool { return r.Key == key }); i >= 0 {
		return t.Rows[i], true
	}
	return Row{}, false
}

// Main returns the rows that schemes are usually compared by.
func (t *Table) Main() (rows []Row) {
	for _, in := range plain.Main() {
		if row, found := t.Row(in.Key); found {
			rows = append(rows, Row{in, row.Cells})
		}
	}
	return rows
}

// Standing is what a column is ranked by: its value or, where each has a baseline of its own, its ratio to that.
func (r Row) Standing(column int) (value float64, known bool) {
	switch c := r.Cells[column]; {
	case r.Cells[0].Known:
		return c.After, c.Known
	case column == 0:
		return 1, true
	default:
		return c.After / c.Before, c.Known && c.Before > 0
	}
}

// Order returns the columns from the best to the worst, or from the highest where neither way is better.
func (r Row) Order() []int {
	order, sign := make([]int, len(r.Cells)), float64(cmp.Or(r.Better, model.Higher))
	for i := range order {
		order[i] = i
	}
	score := func(column int) float64 {
		if value, known := r.Standing(column); known {
			return sign * value
		}
		return math.Inf(-1)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(score(b), score(a)) })
	return order
}

// Beats reports whether one column is clearly better than another.
func (r Row) Beats(column, other int) bool {
	a, known := r.Standing(column)
	b, alsoKnown := r.Standing(other)
	return known && alsoKnown && !alike(a, b) && float64(r.Better)*(a-b) > 0
}

// IsBest reports whether a column beats some other, and none beats it.
func (r Row) IsBest(column int) (best bool) {
	for other := range r.Cells {
		if best = best || r.Beats(column, other); r.Beats(other, column) {
			return false
		}
	}
	return best
}

// Words gives a cell, with its change from another column's.
func (t *Table) Words(r Row, column, against int) plain.Row {
	c, base := r.Cells[column], r.Cells[against]
	switch {
	case !c.Known && column == 0:
		return plain.Row{After: "by scheme"}
	case !c.Known:
		return plain.Row{After: "–"}
	case against == 0:
		base = Cell{After: c.Before, Known: true}
	}
	row := t.Units.Difference(r.Indicator, base.After, c.After)
	if column == against || !base.Known {
		row.Change, row.Verdict = "", 0
	}
	return row
}

// Gain is a column's relative change from another's, above zero where that is for the better.
func (r Row) Gain(column, against int) float64 {
	a, known := r.Standing(column)
	b, alsoKnown := r.Standing(against)
	if !known || !alsoKnown || a == b {
		return 0
	}
	return float64(r.Better) * (a - b) / max(math.Abs(a), math.Abs(b))
}
