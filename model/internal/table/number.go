package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	decoration = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", "$", "", "€", "", "£", "", "−", "-")
	// grouped matches whole numbers with thousands separators, by separator.
	grouped = map[rune]*regexp.Regexp{
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{2,3})*(,\d{3})$`),
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+$`),
	}
)

func other(mark rune) rune { return '.' + ',' - mark }

// decimalMark returns the decimal mark that a number proves its file to use, or
// zero: "1,5" and "1.234,5" prove a comma, but "1,234" proves nothing.
func decimalMark(text string) rune {
	i := strings.LastIndexAny(text, ".,")
	if i < 0 || strings.Trim(text, "0123456789.,+-eE") != "" {
		return 0
	}
	mark := rune(text[i])
	switch {
	case !grouped[mark].MatchString(text):
		return mark
	case strings.Count(text, string(mark)) > 1:
		return other(mark)
	}
	return 0
}

// findDecimalMarks takes each column's mark from its own numbers, or else from
// the other columns'. Only a file with semicolons is left in doubt.
func (t *Table) findDecimalMarks() {
	t.decimal = map[*Column]rune{}
	votes := map[rune]int{}
	for column := range t.index {
		for _, row := range t.Rows {
			if mark := decimalMark(decoration.Replace(row.Text(column))); mark != 0 {
				t.decimal[column] = mark
				votes[mark]++
				break
			}
		}
	}
	var common rune
	switch {
	case votes[','] > votes['.']:
		common = ','
	case votes['.'] > votes[','] || t.separator != ';':
		common = '.'
	}
	for column := range t.index {
		if t.decimal[column] == 0 {
			t.decimal[column] = common
		}
	}
}

// Blank reports whether a cell is empty, or says that it has no value.
func (r Row) Blank(column *Column) bool {
	return slices.Contains([]string{"", "-", "na", "n/a", "#n/a", "null", "none"}, strings.ToLower(r.Text(column)))
}

// Number returns a cell as a finite number.
func (r Row) Number(column *Column) (float64, error) {
	name, cell := r.table.Heading(column), r.Text(column)
	if r.Blank(column) {
		return 0, r.Errorf("%s has no value", name)
	}
	text, mark := decoration.Replace(cell), r.table.decimal[column]
	if strings.ContainsAny(text, ".,") {
		if mark == 0 {
			return 0, r.Errorf("%s is %q, where the mark could be a decimal mark or a thousands separator: save the numbers without separators", name, cell)
		}
		whole, fraction, _ := strings.Cut(text, string(mark))
		if grouped[other(mark)].MatchString(whole) {
			whole = strings.ReplaceAll(whole, string(other(mark)), "")
		}
		if text = whole + "." + fraction; strings.ContainsRune(whole+fraction, other(mark)) {
			return 0, r.Errorf("%s is %q, which is not a number in a column whose decimal mark is %q", name, cell, mark)
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value-value != 0 {
		return 0, r.Errorf("%s is %q, which is not a number", name, cell)
	}
	return value, nil
}

// A Field is a column and where its number goes.
type Field struct {
	Column *Column
	Value  *float64
}

// Into returns a Field.
func (c *Column) Into(value *float64) Field { return Field{c, value} }

// Numbers reads several cells. A blank cell of an optional column leaves its
// value as it is.
func (r Row) Numbers(fields ...Field) error {
	for _, f := range fields {
		if f.Column.Optional && r.Blank(f.Column) {
			continue
		}
		value, err := r.Number(f.Column)
		if err != nil {
			return err
		}
		*f.Value = value
	}
	return nil
}
