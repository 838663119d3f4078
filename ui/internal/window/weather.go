package window

import (
	"fmt"
	"math"
	"slices"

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
	use := func(set []air.Weather) {
		f.draft.Weather = set
		if fonts, err := mapFonts(); err == nil {
			rose.Image = render.WindRose(air.Rose(set, 12), side, 2, widgets.Palette(), fonts)
		}
		about.Set(describeWeather(set), widgets.Ink)
		content.Refresh()
	}
	read := widgets.NewButton(widgets.Outlined, "Read from CSV…", func() {
		f.pickFile("Read the weather", "", tableFiles, func(path string) {
			f.readInto("The weather cannot be imported", func(*model.Study) (func(), error) {
				set, err := importer.ReadWeather(path)
				return func() { use(set) }, err
			})
		})
	})
	content.Add(widgets.Column(12, about,
		widgets.Row(8, read, widgets.NewButton(widgets.Outlined, "Use the default", func() { use(air.DefaultWeather()) })),
		widgets.NewText("The file has a row for each case: wind_m_s, wind_from_deg, stability (A to F), mixing_height_m, and optionally weight and sector_deg. "+
			"The default is our assumption: every direction alike, 3 m/s, class D.", widgets.Small.Wrapped(textWidth))))
	use(f.draft.Weather)
	return content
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
