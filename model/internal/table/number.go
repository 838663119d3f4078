package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tollscape/geo"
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

// provenMark returns the decimal mark that a column's own numbers prove, or zero.
func (t *Table) provenMark(column *Column) rune {
	mark, known := t.decimal[column]
	for i := 0; !known && mark == 0 && i < len(t.Rows); i++ {
		if text := t.Rows[i].Text(column); strings.ContainsAny(text, ".,") {
			mark = decimalMark(decoration.Replace(text))
		}
	}
	t.decimal[column] = mark
	return mark
}

// markOf takes a column's mark from its own numbers, or else from the other columns'. Only a file with
// semicolons is left in doubt.
func (t *Table) markOf(column *Column) rune {
	if mark := t.provenMark(column); mark != 0 {
		return mark
	}
	if t.common == nil {
		votes := map[rune]int{}
		for other := range t.index {
			votes[t.provenMark(other)]++
		}
		switch t.common = new(rune); {
		case votes[','] > votes['.'] && t.separator != 0:
			*t.common = ','
		case votes['.'] > votes[','] || t.separator != ';':
			*t.common = '.'
		}
	}
	return *t.common
}

// Blank reports whether a cell is empty, or says that it has no value.
func (r Row) Blank(column *Column) bool {
	text := r.Text(column)
	return len(text) <= 4 && slices.Contains([]string{"", "-", "na", "n/a", "#n/a", "null", "none"}, strings.ToLower(text))
}

// Number returns a cell as a finite number.
func (r Row) Number(column *Column) (float64, error) { return r.parse(column, r.Text(column)) }

var measure = regexp.MustCompile(`^(\d[\d.,]*) *([a-zA-Z/]*)$`)

// Measure reads a cell that may have a unit, such as "25 mph". Of a list, such as "['2', '3']" or "2;3", it takes
// the least. The unit is in lowercase.
func (r Row) Measure(column *Column) (value float64, unit string, err error) {
	text := r.Text(column)
	if value, err = r.parse(column, text); err == nil {
		return value, "", nil
	}
	for i, item := range List(text) {
		parts := measure.FindStringSubmatch(item)
		if parts == nil {
			return 0, "", err
		}
		one, fault := r.parse(column, parts[1])
		if fault != nil {
			return 0, "", fault
		}
		if i == 0 || one < value {
			value, unit = one, strings.ToLower(parts[2])
		}
	}
	return value, unit, nil
}

// List splits a cell such as "['a', 'b']" or "a;b". Any other is a list of one.
func List(text string) []string {
	items := strings.Split(text, ";")
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		items = strings.Split(text[1:len(text)-1], ",")
	}
	for i, item := range items {
		items[i] = strings.Trim(item, ` '"`)
	}
	return items
}

func (r Row) parse(column *Column, cell string) (float64, error) {
	text, separated := cell, strings.ContainsAny(cell, ".,")
	if !separated || r.table.markOf(column) == '.' {
		if value, err := strconv.ParseFloat(text, 64); err == nil && value-value == 0 {
			return value, nil
		}
	}
	name := r.table.Title(column)
	if r.Blank(column) {
		return 0, r.Errorf("%s has no value", name)
	}
	if text = decoration.Replace(cell); separated {
		mark := r.table.markOf(column)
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

var (
	wholeNumber = regexp.MustCompile(`^(\d+)[.,]0{1,2}$`)
	inGroups    = regexp.MustCompile(`^[1-9]\d{0,2}([,.' \x{a0}\x{202f}]\d{3})+$`)
)

// ID returns a cell as an id, less what a spreadsheet adds to a number: "17.0" is "17", but "0042" stays.
func (r Row) ID(column *Column) string { return ID(r.Text(column)) }

// ID is Row.ID for any text.
func ID(text string) string {
	if !strings.ContainsAny(text, ".,") {
		return text
	}
	if parts := wholeNumber.FindStringSubmatch(text); parts != nil {
		return parts[1]
	}
	return text
}

// Plain returns the form in which ids that spell one whole number are equal: "0042", "42.0" and "4.2E1" are "42".
func Plain(id string) string {
	if id = ID(id); strings.Trim(id, "0123456789") == "" && id != "" {
		return cmp.Or(strings.TrimLeft(id, "0"), "0")
	}
	if inGroups.MatchString(id) {
		return geo.Fold(id)
	}
	if n, err := strconv.ParseFloat(id, 64); err == nil && n == math.Trunc(n) && math.Abs(n) < 1e15 {
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	return id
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
