package window

import (
	"runtime"
	"slices"

	"fyne.io/fyne/v2"

	"tollscape/assets"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
)

// Single keys, in the order of the tools, the layers and the modes.
var (
	toolKeys  = []fyne.KeyName{fyne.KeyS, fyne.KeyD, fyne.KeyT, fyne.KeyP, fyne.KeyR}
	layerKeys = []fyne.KeyName{fyne.Key1, fyne.Key2, fyne.Key3, fyne.Key4, fyne.Key5, fyne.Key6, fyne.Key7, fyne.Key8, fyne.Key9}
	modeKeys  = []fyne.KeyName{fyne.KeyB, fyne.KeyA, fyne.KeyC}
)

// onKey hears the keys that no field has taken.
func (w *Window) onKey(event *fyne.KeyEvent) {
	key, top := event.Name, w.Canvas().Overlays().Top()
	if key == fyne.KeyEnter {
		key = fyne.KeyReturn
	}
	if n := len(w.modals); n > 0 && top == fyne.CanvasObject(w.modals[n-1].popUp) {
		switch key {
		case fyne.KeyEscape:
			w.modals[n-1].close()
		case fyne.KeyReturn:
			w.modals[n-1].submit()
		}
	} else if top != nil && key == fyne.KeyEscape && w.browser != nil {
		w.browser.Hide()
	} else if top == nil && w.screen != nil {
		w.screen.onKey(key)
	}
}

func (s *screen) onKey(key fyne.KeyName) {
	switch {
	case key == fyne.KeyEscape && s.place.object.Visible():
		s.place.close()
		return
	case s.presenter != nil && s.presenter.onKey(key):
		return
	case key == fyne.KeyF5:
		s.startPresenting()
	}
	if s.marker != nil && (key == fyne.KeyReturn || key == fyne.KeyEscape) {
		if key == fyne.KeyReturn && s.marker.Finish() || s.marker.Cancel() {
			s.refresh()
		} else {
			s.finishMarking()
		}
		return
	}
	if i := slices.Index(toolKeys, key); i >= 0 {
		s.setTool(editor.Tool(i))
	}
	if i := slices.Index(layerKeys, key); i >= 0 {
		s.setChoice(func(c *layer.Choice) { c.Layer = layer.All[i] })
	}
	if i := slices.Index(modeKeys, key); i >= 0 {
		s.setChoice(func(c *layer.Choice) { c.Mode = layer.Mode(i) })
	}
	const step = 80
	pan := func(dx, dy float64) { s.mapView.move(s.mapView.view.Pan(dx, dy)) }
	switch key {
	case fyne.KeyEscape:
		s.mapView.found = nil
		s.editor.Cancel()
	case fyne.KeyReturn:
		s.editor.Finish()
	case fyne.KeyDelete, fyne.KeyBackspace:
		s.editor.Delete()
	case fyne.KeySpace:
		s.timeBar.togglePlay()
	case fyne.KeyComma:
		s.timeBar.step(-1)
	case fyne.KeyPeriod:
		s.timeBar.step(1)
	case fyne.KeyF:
		s.fitNetwork()
	case fyne.KeyPlus, fyne.KeyEqual:
		s.mapView.zoom(1.5)
	case fyne.KeyMinus:
		s.mapView.zoom(1 / 1.5)
	case fyne.KeyLeft:
		pan(step, 0)
	case fyne.KeyRight:
		pan(-step, 0)
	case fyne.KeyUp:
		pan(0, step)
	case fyne.KeyDown:
		pan(0, -step)
	}
}

func (w *Window) showKeys() {
	control := "Ctrl+"
	if runtime.GOOS == "darwin" {
		control = "Cmd+"
	}
	column := widgets.Column(5)
	for _, row := range [][2]string{
		{"Drag, or the arrow keys", "Pan"},
		{"Wheel, + and −", "Zoom"},
		{"F", "Fit the network"},
		{"S, D, T, P, R", "Select, Draw cordon, Toll a link, Park and ride, Receptor"},
		{"1, 2, 3, 4", "Concentration, Queue length, Exposure, Traffic"},
		{"5, 6, 7", "Above the limit, Contours, Health cost of driving"},
		{"8, 9", "Who pays, Who gains or loses"},
		{"B, A, C", "Before, After, Change"},
		{"Space; comma, period", "Play or pause the peak; a step back, a step on"},
		{"Enter or a double click", "Close the cordon being drawn"},
		{"Drag a corner", "Move it. A small square between two adds one"},
		{"Drag inside a cordon", "Move all of it, if it is selected"},
		{"Click a road or a toll point", "See where its traffic comes from and goes to"},
		{"Right-click a toll point", "Exempt that link, or charge it"},
		{"F5; then the arrow keys, /", "Present; step through the views, find a place"},
		{"Delete", "Remove the selected corner, cordon, toll or receptor"},
		{"Esc", "Cancel, or select nothing"},
		{control + "Z, " + control + "Y", "Undo, redo"},
	} {
		column.Add(labeled(row[0], 180, widgets.NewText(row[1], widgets.Body)))
	}
	w.newModal("Mouse and keys", 580, column).show()
}

func (w *Window) showAbout() {
	w.newModal("Tollscape "+assets.Build(), 460, paragraph("Draw a charging cordon or pick toll links, and see what happens to traffic, queues, "+
		"the air and the people who breathe it.\n\nIt is a screening model for comparing schemes, not a regulatory one. Its dispersion follows "+
		"CALINE3 (Benson, 1979), its emission factors the EMEP/EEA guidebook, and its exposure Rodríguez Román (2015).\n\nIt is free software under the MIT license.", 460)).show()
}
