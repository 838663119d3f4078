package window

import (
	"errors"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
)

// mapBars are the controls that float over the map.
type mapBars struct {
	*screen
	object                         *fyne.Container
	layerBar, modeBar, hintBar     *fyne.Container
	zoomBar, pickBar               *fyne.Container
	layers, modes, purposes, sides widgets.Choices
	species, more                  *widgets.Button
	hint                           *widgets.Text
	hintBox                        *widgets.Box
	left, right                    *widget.Icon
	leftTab, rightTab              fyne.CanvasObject
	shown                          barsKey
}

type barsKey struct {
	hint        string
	tool        editor.Tool
	choice      layer.Choice
	left, right bool
}

// mainLayers is how many layers have a button of their own. The rest share one.
const mainLayers = 4

var modeNames = []string{layer.Before.String(), layer.After.String(), layer.Change.String()}

func newMapBars(s *screen) *mapBars {
	b := &mapBars{screen: s, hint: widgets.NewText("", widgets.Style{Size: 13, Color: widgets.Ink}), hintBox: widgets.NewBox(widgets.Paper, widgets.Rule, 7)}
	var labels []string
	for _, l := range layer.All[:mainLayers] {
		labels = append(labels, l.Label)
	}
	b.layers = widgets.NewChoices(widgets.Segment, labels, func(i int) { s.setChoice(func(c *layer.Choice) { c.Layer = layer.All[i] }) })
	b.modes = widgets.NewChoices(widgets.Segment, modeNames, func(i int) { s.setChoice(func(c *layer.Choice) { c.Mode = layer.Mode(i) }) })
	b.species = widgets.NewButton(widgets.Segment, "", b.chooseSpecies, widgets.Arrow(false, widgets.Muted, 7))
	b.more = widgets.NewButton(widgets.Segment, "More", func() {
		var items []*fyne.MenuItem
		for _, l := range layer.All[mainLayers:] {
			item := fyne.NewMenuItem(l.Label, func() { s.setChoice(func(c *layer.Choice) { c.Layer = l }) })
			item.Checked, items = l == s.choice.Layer, append(items, item)
		}
		s.popUp(b.more.Below(), items...)
	})
	b.layerBar = widgets.Card(3, 3, widgets.Row(0, append(b.layers.Objects(), b.more, b.species)...))
	b.modeBar = widgets.Card(3, 3, widgets.Row(0, b.modes.Objects()...))

	b.purposes = widgets.NewChoices(widgets.Segment, []string{"Toll", "Candidate"}, func(i int) {
		s.editor.SetPicking(editor.Picking{Candidate: i == 1, OneWay: s.editor.Picking().OneWay})
	})
	b.sides = widgets.NewChoices(widgets.Segment, []string{"Both ways", "One way"}, func(i int) {
		s.editor.SetPicking(editor.Picking{Candidate: s.editor.Picking().Candidate, OneWay: i == 1})
	})
	b.pickBar = widgets.Row(6, widgets.Card(3, 3, widgets.Row(0, b.purposes.Objects()...)), widgets.Card(3, 3, widgets.Row(0, b.sides.Objects()...)))
	b.hintBar = container.NewStack(b.hintBox, widgets.Inset(12, 8, b.hint))

	zoomButton := func(icon *widget.Icon, onTapped func()) fyne.CanvasObject {
		return widgets.NewPressable(widgets.NewBox(widgets.Clear, widgets.Clear, 5), widgets.Inset(4, 4, icon), onTapped)
	}
	b.zoomBar = widgets.Card(2, 2, widgets.Column(0,
		zoomButton(widget.NewIcon(theme.ContentAddIcon()), func() { s.mapView.zoom(1.5) }),
		zoomButton(widget.NewIcon(theme.ContentRemoveIcon()), func() { s.mapView.zoom(1 / 1.5) }),
		zoomButton(widget.NewIcon(theme.ViewFullScreenIcon()), s.fitNetwork)))
	b.left, b.right = widget.NewIcon(nil), widget.NewIcon(nil)
	b.leftTab = widgets.NewPressable(widgets.NewBox(widgets.Panel, widgets.Rule, 4), b.left, func() { s.fold(s.schemes.object) })
	b.rightTab = widgets.NewPressable(widgets.NewBox(widgets.Panel, widgets.Rule, 4), b.right, func() { s.fold(s.results.object) })

	b.object = container.New(widgets.LayoutFunc{Place: b.place}, b.layerBar, b.modeBar, b.pickBar, b.hintBar, b.zoomBar, b.leftTab, b.rightTab)
	for _, bar := range []fyne.CanvasObject{b.layerBar, b.modeBar, b.zoomBar} {
		widgets.SetVisible(bar, s.study().Network.Placed)
	}
	return b
}

func (b *mapBars) chooseSpecies() {
	var items []*fyne.MenuItem
	for _, species := range b.choice.Layer.Species {
		about := species.String() + " from roads"
		if b.choice.Layer != layer.Exposure && species.HasBackground() {
			about = species.String() + " with background"
		}
		item := fyne.NewMenuItem(about, func() { b.setChoice(func(c *layer.Choice) { c.Species = species }) })
		item.Checked = species == b.choice.Settled().Species
		items = append(items, item)
	}
	b.popUp(b.species.Below(), items...)
}

func (b *mapBars) place(size fyne.Size) {
	const margin, gap = 10, 6
	at := func(object fyne.CanvasObject, x, y float32) (below float32) {
		least := object.MinSize()
		widgets.Place(object, x, y, least.Width, least.Height)
		return y + least.Height + gap
	}
	y := at(b.layerBar, margin, margin)
	if x := size.Width - margin - b.modeBar.MinSize().Width; x >= margin+b.layerBar.MinSize().Width+gap {
		at(b.modeBar, x, margin)
	} else {
		y = at(b.modeBar, margin, y)
	}
	if b.pickBar.Visible() {
		y = at(b.pickBar, margin, y)
	}
	if wrap := size.Width - 2*margin - 24; wrap > 100 && wrap != b.hint.Style.Wrap {
		b.hint.Style.Wrap = wrap
		b.hint.Refresh()
	}
	at(b.hintBar, margin, y)
	at(b.zoomBar, size.Width-12-b.zoomBar.MinSize().Width, size.Height-54-b.zoomBar.MinSize().Height)
	widgets.Place(b.leftTab, -4, size.Height/2-20, 20, 40)
	widgets.Place(b.rightTab, size.Width-16, size.Height/2-20, 20, 40)
}

// advice says what to do next, or what is wrong.
func (b *mapBars) advice() (text string, trouble bool) {
	switch e := b.editor; {
	case !b.study().Network.Placed:
		return "This network has no coordinates, so it has no map. Find links by their nodes to toll them, or import it again with a node file.", false
	case e.DrawsDistrict():
		return "Click the district's corners, with no crossing. Enter or the first corner closes it. Esc cancels.", false
	case e.Tool() == editor.CordonTool && e.Drawing() < 3:
		return "Click to add the cordon's corners. Esc cancels.", false
	case e.Tool() == editor.CordonTool:
		return "Enter, a double click or the first corner closes the cordon. Esc cancels.", false
	case errors.As(b.runner.Err, new(*scheme.CrossingError)):
		return "The boundary crosses itself where it is marked, so it is not run. Move a corner, or undo.", true
	case b.runner.Err != nil:
		return sentence(b.runner.Err), true
	case b.mapView.painter.Err != nil:
		return sentence(b.mapView.painter.Err), true
	case b.mapView.fetcher.Err != nil:
		return "The basemap is not whole: " + b.mapView.fetcher.Err.Error() + ".", true
	case e.Tool() == editor.LinkTool && e.Picking().OneWay:
		return "Click just to the right of a road, as its traffic drives. A second click takes it back.", false
	case e.Tool() == editor.LinkTool:
		return "Click a road. A second click takes it back.", false
	case e.Tool() == editor.SiteTool:
		return "Click a junction just outside a cordon to put a park-and-ride site there. Drag one to move it.", false
	case e.Tool() == editor.ReceptorTool:
		return "Click to place a receptor, such as a school. Drag one to move it.", false
	case b.choice.Layer == layer.Queue && b.study().PeakIndex() < 0:
		return "These are estimates. For real queues through the peak, see the Traffic menu.", false
	case b.choice.Layer == layer.Queue && !b.showsPeak():
		return "These are estimates, on another scale. Real queues are followed only in “" + b.study().PeakPeriod().Name + "”.", false
	case b.choice.Mode == layer.Change && b.runner.Current && !b.runner.Result.Charges.Any():
		return "Nothing is charged, so nothing changes.", false
	}
	return "", false
}

func (b *mapBars) update() {
	picking := b.editor.Picking()
	for i, on := range []bool{false, true} {
		b.purposes[i].SetChosen(picking.Candidate == on)
		b.sides[i].SetChosen(picking.OneWay == on)
	}
	hint, trouble := b.advice()
	choice := b.choice
	choice.Moment = 0
	key := barsKey{hint, b.editor.Tool(), choice, b.schemes.object.Visible(), b.results.object.Visible()}
	if key == b.shown {
		return
	}
	b.shown = key
	b.more.SetChosen(slices.Index(layer.All, b.choice.Layer) >= mainLayers)
	for i, l := range layer.All[:mainLayers] {
		b.layers[i].SetChosen(l == b.choice.Layer)
	}
	b.modes.Choose(int(b.choice.Mode))
	b.species.SetText(b.choice.Settled().Species.String())
	widgets.SetVisible(b.species, b.choice.Layer.Species != nil)
	widgets.SetVisible(b.pickBar, key.tool == editor.LinkTool)
	widgets.SetVisible(b.hintBar, hint != "")
	b.hint.Set(hint, widgets.Ink)
	if b.hintBox.Set(widgets.Paper, widgets.Rule); trouble {
		b.hintBox.Set(widgets.Caution, widgets.CautionEdge)
	}
	pointing := map[bool]fyne.Resource{true: chevron("M7 1 3 5l4 4"), false: chevron("M3 1l4 4-4 4")}
	b.left.SetResource(pointing[key.left])
	b.right.SetResource(pointing[!key.right])
	b.object.Refresh()
}

func chevron(path string) fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-4 -4 18 18"><path fill="none" stroke="#808a98" stroke-width="1.6" d="` + path + `"/></svg>`
	return fyne.NewStaticResource(path+".svg", []byte(svg))
}
