package window

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/model/air"
	"tollscape/model/importer"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// weather shows the wind rose, and lets a file or the default replace it.
func (f *assumptionsForm) weather(*sheet) fyne.CanvasObject {
	const side, textWidth = 300, assumptionsWidth - 350
	rose, about := canvas.NewImageFromImage(nil), widgets.NewText("", widgets.Body.Wrapped(textWidth))
	rose.SetMinSize(fyne.NewSquareSize(side))
	content := widgets.Row(16, container.NewVBox(rose))
	var when dropdown
	show := func(period model.Period) {
		cases := air.During(f.draft.Weather, period.Start, period.Hours)
		if fonts, err := mapFonts(); err == nil {
			rose.Image = render.DrawChart(render.WindRose(air.Rose(cases, 12)), side, side, 2, widgets.Palette(), fonts)
		}
		when.label.Set(period.Name, widgets.Ink)
		widgets.SetVisible(when, air.IsHourly(f.draft.Weather))
		about.Set(strings.TrimSpace(f.draft.WeatherSource+" "+describeWeather(cases)), widgets.Ink)
		content.Refresh()
	}
	day := model.Period{Name: "The whole day", Hours: 24}
	when = newDropdown("", func(below fyne.Position) {
		items := []*fyne.MenuItem{fyne.NewMenuItem(day.Name, func() { show(day) })}
		for _, r := range f.periods {
			items = append(items, fyne.NewMenuItem(r.value.Name, func() { show(r.value) }))
		}
		f.popUp(below, items...)
	})
	use := func(set []air.Weather, source string) {
		f.draft.Weather, f.draft.WeatherSource = set, source
		show(day)
	}
	read := widgets.NewButton(widgets.Outlined, "Read a file…", func() { f.pickWeather(use) })
	content.Add(widgets.Column(12, widgets.Row(0, widgets.Wide(200, when)), about,
		widgets.Row(8, read, widgets.NewButton(widgets.Outlined, "Use the default", func() { use(air.DefaultWeather(), "") })),
		widgets.NewText("Read an AERMET .sfc, an EnergyPlus .epw, or a CSV table with wind_m_s and wind_from_deg, and hour for a record of hours or percent for a wind rose. "+
			"Each period takes its own hours. The default is our assumption: every direction alike, 3 m/s, class D.", widgets.Small.Wrapped(textWidth))))
	show(day)
	return content
}

var weatherFiles = []string{".sfc", ".epw", ".csv", ".txt"}

func (s *screen) pickWeather(use func(set []air.Weather, source string)) {
	s.pickFile("Read the weather", "", weatherFiles, func(path string) {
		s.readInto("The weather cannot be imported", func(*model.Study) (func(), error) {
			set, source, err := importer.ReadWeather(path)
			return func() { use(set, source) }, err
		})
	})
}

func describeWeather(set []air.Weather) string {
	var speed, total float64
	for _, w := range set {
		speed, total = speed+w.Speed*w.Weight, total+w.Weight
	}
	shares, direction := air.Rose(set, 8), "It comes from every direction alike."
	if most := slices.Max(shares); most > 1.1*slices.Min(shares) {
		names := []string{"north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"}
		direction = fmt.Sprintf("It comes most often from the %s, %.0f%% of the time.", names[slices.Index(shares, most)], math.Round(100*most))
	}
	return fmt.Sprintf("Concentrations are averaged over %s. The mean wind is %s m/s. %s", plain.Count(len(set), "weather case"), plain.Number(speed/total), direction)
}
