package window

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/compare"
	"tollscape/ui/export"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// The tabs of a comparison.
const (
	tableTab = iota
	scatterTab
	mapsTab
	sweepTab
	robustnessTab
)

var errNoScheme = errors.New("there is no scheme yet: draw a cordon or toll a link first")

// A comparison is the dialog that sets all the schemes beside one another.
type comparison struct {
	*screen
	dialog *modal
	tabs   widgets.Choices
	body   *fyne.Container
	size   fyne.Size
	tab    int
	// results has the baseline's first, as table has.
	results []*model.Result
	table   *compare.Table
	pages   [robustnessTab + 1]*comparePage
}

// A comparePage is one tab. Its export says why not, if it has nothing yet.
type comparePage struct {
	object fyne.CanvasObject
	export func() error
}

func (s *screen) showCompare(tab int) {
	if len(s.study().Schemes) == 0 {
		s.showError("There is nothing to compare", errNoScheme)
		return
	}
	c := &comparison{screen: s, tab: tab, body: container.NewStack(), size: s.Canvas().Size().SubtractWidthHeight(76, 190)}
	c.tabs = widgets.NewChoices(widgets.Segment, []string{"Table", "Scatter", "Maps", "Toll sweep", "Robustness"}, c.turn)
	c.tabs[mapsTab].SetEnabled(placed(s))
	c.tabs.Choose(tab)
	c.dialog = s.newModal("Compare the schemes", c.size.Width, container.NewStack(widgets.Gap(0, c.size.Height), c.body))
	c.dialog.inline(widgets.Card(3, 3, widgets.Row(0, c.tabs.Objects()...)))
	c.dialog.aside("Write a report…", s.showReport)
	c.dialog.aside("Export…", func() {
		if page := c.pages[c.tab]; page != nil {
			c.dialog.failed(page.export())
		}
	})
	c.dialog.show()
	context.AfterFunc(c.dialog.ctx, s.runner.Release)

	// One scheme that cannot be run does not keep the others from being compared.
	schemes, study, period := append([]scheme.Scheme{{Name: model.BaselineName}}, s.study().Schemes...), s.study(), s.period
	var results []*model.Result
	var faults []error
	c.dialog.fetch("Working…", func(ctx context.Context) error {
		for i, one := range schemes {
			c.dialog.counting(schemes)(i)
			if r, err := s.runner.Of(ctx, study, one, period); err == nil {
				results = append(results, r)
			} else {
				faults = append(faults, fmt.Errorf("“%s” is left out: %w", one.Name, err))
			}
		}
		if len(results) < 2 {
			return faults[0]
		}
		c.table = compare.NewTable(results...)
		return nil
	}, func() {
		c.results = results
		c.turn(c.tab)
		s.dispatch(func() { c.dialog.failed(cmp.Or(faults...)) })
	})
}

func (c *comparison) turn(tab int) {
	c.tab = tab
	if c.tabs.Choose(tab); c.results == nil {
		return
	}
	if c.pages[tab] == nil {
		c.pages[tab] = []func() *comparePage{c.tablePage, c.scatterPage, c.mapsPage, c.sweepPage, c.robustnessPage}[tab]()
	}
	widgets.Fill(c.body, c.pages[tab].object)
}

// indicatorOf returns a list of a table's indicators that keeps its choice in a key.
func (c *comparison) indicatorOf(t func() *compare.Table, key *string, changed func()) fyne.CanvasObject {
	box := container.NewStack()
	var fill func()
	fill = func() {
		widgets.Fill(box, c.indicatorChoice(*key, func() (usual, all []model.Indicator) {
			for _, row := range t().Main() {
				usual = append(usual, plain.Indicator(row.Key))
			}
			for _, row := range t().Rows {
				all = append(all, row.Indicator)
			}
			return usual[:min(len(usual), 16)], all
		}, func(in model.Indicator) {
			*key = in.Key
			fill()
			changed()
		}))
	}
	fill()
	return box
}

// field is one of a row of labeled controls.
func field(label string, width float32, control fyne.CanvasObject) fyne.CanvasObject {
	return widgets.Row(0, widgets.Wide(width, labeled(label, 0, control)), widgets.Gap(12, 0))
}

const controlsHeight = 44

func withControls(controls, content fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(widgets.Column(0, controls, widgets.Gap(0, 4)), nil, nil, nil, content)
}

func (c *comparison) scatterPage() *comparePage {
	keys, picture := [2]string{"welfare_change", "intake_g"}, widgets.NewPicture(fyne.NewSize(min(c.size.Width, 1.9*c.size.Height), c.size.Height-controlsHeight))
	if _, found := c.table.Row(keys[1]); !found {
		keys[1] = "nox_kg"
	}
	rows := func() (x, y compare.Row) {
		x, _ = c.table.Row(keys[0])
		y, _ = c.table.Row(keys[1])
		return x, y
	}
	draw := func() {
		x, y := rows()
		c.drawChart(picture, chart.Schemes(c.table, x, y, widgets.Palette()))
	}
	draw()
	table := func() *compare.Table { return c.table }
	return &comparePage{withControls(widgets.Row(0, field("Across", 350, c.indicatorOf(table, &keys[0], draw)), field("Up", 330, c.indicatorOf(table, &keys[1], draw)),
		widgets.NewText("A gray one is beaten in both by another.", widgets.Caption)), container.NewCenter(picture)), func() error {
		x, y := rows()
		c.showExportExhibit("Schemes scatter", export.Scatter(c.table, x, y))
		return nil
	}}
}
