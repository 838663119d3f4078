package window

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"tollscape/ui/compare"
	"tollscape/ui/export"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A schemeTable has a row for each indicator and a column for each scheme.
type schemeTable struct {
	*comparison
	grid    *widget.Table
	topic   string
	rows    []compare.Row
	columns []int
	against int
	// byRow is the key of the indicator that the schemes are sorted by, and byColumn the scheme that the indicators are, or −1.
	byRow    string
	byColumn int
}

const mainTopic, allTopics = "The main ones", "All"

func (c *comparison) tablePage() *comparePage {
	t := &schemeTable{comparison: c, topic: mainTopic, byColumn: -1}
	topics := []string{mainTopic, allTopics}
	for _, row := range c.table.Rows {
		if !slices.Contains(topics, row.Topic) {
			topics = append(topics, row.Topic)
		}
	}
	t.grid = widget.NewTable(func() (int, int) { return len(t.rows) + 1, len(t.columns) + 1 }, func() fyne.CanvasObject { return newTableCell() },
		func(at widget.TableCellID, cell fyne.CanvasObject) { t.fill(at, cell.(*tableCell)) })
	t.grid.StickyRowCount, t.grid.StickyColumnCount, t.grid.HideSeparators, t.grid.OnSelected = 1, 1, true, t.sort
	t.grid.SetColumnWidth(0, 226)
	for i := range c.table.Names {
		t.grid.SetColumnWidth(i+1, min(max((c.size.Width-232)/float32(len(c.table.Names))-4, 176), 260))
	}
	t.arrange()
	controls := widgets.Row(0, field("Indicators", 300, newSelect(topics, 0, func(i int) {
		t.topic = topics[i]
		t.arrange()
	})), field("Against", 280, newSelect(shortened(c.table.Names, 26), 0, func(i int) {
		t.against = i
		t.arrange()
	})))
	hint := widgets.NewText("The best of each row is shaded. Click a row or a scheme to sort by it.", widgets.Caption.Shrunk())
	return &comparePage{withControls(widgets.Spread(controls, hint, nil), t.grid), func() error {
		c.showExportExhibit("Schemes compared", export.Comparison(c.table))
		return nil
	}}
}

// shortened returns names for a list, in which no two may be alike.
func shortened(names []string, letters int) (short []string) {
	for i, name := range names {
		if name = plain.Shortened(name, letters); slices.Contains(short, name) {
			name += " " + strconv.Itoa(i)
		}
		short = append(short, name)
	}
	return short
}

// sort goes by a row or a scheme, and at a second click by neither.
func (t *schemeTable) sort(at widget.TableCellID) {
	switch {
	case at.Row > 0 && t.rows[at.Row-1].Key != t.byRow:
		t.byRow = t.rows[at.Row-1].Key
	case at.Row > 0:
		t.byRow = ""
	case at.Col > 0 && t.columns[at.Col-1] != t.byColumn:
		t.byColumn = t.columns[at.Col-1]
	default:
		t.byColumn = -1
	}
	t.grid.UnselectAll()
	t.Canvas().Unfocus()
	t.arrange()
}

func (t *schemeTable) arrange() {
	if t.rows = t.table.Main(); t.topic != mainTopic {
		t.rows = slices.DeleteFunc(slices.Clone(t.table.Rows), func(row compare.Row) bool { return t.topic != allTopics && row.Topic != t.topic })
		for i := 0; i < len(t.rows) && t.topic == allTopics; i++ {
			t.rows[i].Indicator = plain.Indicator(t.rows[i].Key)
		}
	}
	if t.byColumn >= 0 {
		slices.SortStableFunc(t.rows, func(a, b compare.Row) int {
			return cmp.Compare(b.Gain(t.byColumn, t.against), a.Gain(t.byColumn, t.against))
		})
	}
	t.columns = t.table.Rows[0].Order()
	if row, found := t.table.Row(t.byRow); found {
		t.columns = row.Order()
	} else {
		slices.Sort(t.columns)
	}
	t.grid.Refresh()
}

type tableCell struct {
	widget.BaseWidget
	box            *widgets.Box
	text, change   *widgets.Text
	object, beside *fyne.Container
}

func newTableCell() *tableCell {
	c := &tableCell{box: widgets.NewBox(widgets.Clear, widgets.Clear, 4), text: widgets.NewText("", widgets.Body.Shrunk()), change: widgets.NewText("", widgets.Small)}
	c.beside = widgets.Wide(48, c.change)
	c.object = container.NewStack(c.box, widgets.Inset(4, 1, widgets.Spread(nil, c.text, c.beside)))
	c.ExtendBaseWidget(c)
	return c
}

// CreateRenderer implements fyne.Widget.
func (c *tableCell) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(c.object) }

func (t *schemeTable) fill(at widget.TableCellID, cell *tableCell) {
	text, change, fill, ink, bold := t.table.About, "", widgets.Paper, widgets.Muted, at.Row == 0
	switch {
	case at.Row == 0 && at.Col > 0:
		if text = t.table.Names[t.columns[at.Col-1]]; t.columns[at.Col-1] == t.byColumn {
			change = "best first"
		}
	case at.Row == 0:
	case at.Col == 0:
		if text, bold = t.rows[at.Row-1].Label, t.rows[at.Row-1].Key == t.byRow; bold {
			change = "sorted"
		}
	default:
		row, column := t.rows[at.Row-1], t.columns[at.Col-1]
		words := t.table.Words(row, column, t.against)
		if text, change, ink, bold = words.After, words.Change, verdictColor(words.Verdict), row.IsBest(column); strings.TrimPrefix(change, "+") == text {
			change = map[int]string{1: "better", -1: "worse"}[words.Verdict]
		}
	}
	if at.Row == 0 {
		fill = widgets.Panel
	} else if bold && at.Col > 0 {
		fill = widgets.Chosen
	}
	cell.text.Style.Bold, cell.text.Text, cell.change.Text, cell.change.Style.Color, cell.box.Fill = bold, text, change, ink, fill
	widgets.SetVisible(cell.beside, at.Col > 0 || change != "")
	cell.text.Style.Align = map[bool]fyne.TextAlign{true: fyne.TextAlignTrailing}[at.Col > 0]
	cell.object.Refresh()
}
