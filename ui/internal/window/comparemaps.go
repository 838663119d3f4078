package window

import (
	"image"
	"image/draw"
	"math"
	"slices"

	"tollscape/model"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"
)

// A mapPair is two schemes' maps on one scale that move together: side by side, or one over the other under a swipe.
type mapPair struct {
	widget.BaseWidget
	c        *comparison
	picture  *canvas.Image
	divider  *widgets.Box
	grip     fyne.CanvasObject
	painters [2]*live.Painter
	// shown indexes the comparison's results.
	shown  [2]int
	choice layer.Choice
	legend *render.Legend
	worker live.Worker
	view   render.View
	swiped bool
	// split is where the two meet, from 0 to 1.
	split   float32
	gesture gesture
}

func (c *comparison) mapsPage() *comparePage {
	p := &mapPair{c: c, picture: canvas.NewImageFromImage(nil), divider: widgets.NewBox(widgets.Ink, widgets.Clear, 0), choice: c.choice, split: 0.5, view: c.mapView.view}
	p.grip = container.NewStack(widgets.NewBox(widgets.Paper, widgets.Ink, 15), container.NewCenter(widgets.NewText("‹ ›", widgets.Body.Strong())))
	p.ExtendBaseWidget(p)
	p.shown[0] = max(1, slices.Index(c.table.Names, c.study().Selected))
	if p.shown[1] = p.shown[0]%(len(c.results)-1) + 1; len(c.results) == 2 {
		p.shown, p.choice.Mode = [2]int{0, 1}, layer.After
	}
	p.choice.Mode = max(p.choice.Mode, layer.After)
	var sides [2]fyne.CanvasObject
	for i := range sides {
		fonts, _ := mapFonts() // New has read them already
		p.painters[i] = live.NewPainter(c.dispatch, p.onFrame, fonts)
		sides[i] = newSelect(shortened(c.table.Names, 20), p.shown[i], func(k int) {
			p.shown[i] = k
			p.rescale()
		})
	}
	var labels []string
	layers := slices.DeleteFunc(slices.Clone(layer.All), func(l *layer.Layer) bool { return l.Lacks(c.results[0]) != nil })
	for _, l := range layers {
		labels = append(labels, l.Label)
	}
	if !slices.Contains(layers, p.choice.Layer) {
		p.choice.Layer = layers[0]
	}
	segments := func(labels []string, chosen int, set func(int)) fyne.CanvasObject {
		var choices widgets.Choices
		choices = widgets.NewChoices(widgets.Segment, labels, func(i int) {
			choices.Choose(i)
			set(i)
			p.rescale()
		})
		choices.Choose(chosen)
		return widgets.Card(3, 2, widgets.Row(0, choices.Objects()...))
	}
	controls := widgets.Spread(field("Left", 230, sides[0]), container.NewCenter(widgets.Row(8, widgets.Wide(190, widgets.Framed(newSelect(labels, slices.Index(layers, p.choice.Layer), func(i int) {
		p.choice.Layer = layers[i]
		p.rescale()
	}))), segments(modeNames[1:], int(p.choice.Mode)-1, func(i int) { p.choice.Mode = layer.Mode(i + 1) }),
		segments([]string{"Side by side", "Swipe"}, 0, func(i int) { p.swiped, p.split = i == 1, 0.5 }))), widgets.Wide(230, labeled("Right", 0, sides[1])))
	p.rescale()
	return &comparePage{withControls(controls, p), func() error {
		half := p.view
		half.Width = float64(p.Size().Width / 2)
		c.showExportPair(p.choice, half.Bound(), c.results[p.shown[0]], c.results[p.shown[1]])
		return nil
	}}
}

// CreateRenderer implements fyne.Widget.
func (p *mapPair) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(widgets.NewBox(widgets.Panel, widgets.Clear, 0), p.picture, container.NewWithoutLayout(p.divider, p.grip)))
}

// Resize implements fyne.Widget.
func (p *mapPair) Resize(size fyne.Size) {
	first := p.Size().IsZero()
	if p.BaseWidget.Resize(size); first {
		p.view.Width, p.view.Height = float64(size.Width/2), float64(size.Height)
		p.view = p.view.Fit(layer.Focus(p.c.study().Network, slices.Concat(p.c.results[p.shown[0]].Scheme.Area(), p.c.results[p.shown[1]].Scheme.Area())))
	}
	p.paint()
}

// rescale finds the scale that the two share, and then paints.
func (p *mapPair) rescale() {
	results, choice, shown, dark := []*model.Result{p.c.results[p.shown[0]], p.c.results[p.shown[1]]}, p.choice, p.shown, widgets.Palette().Dark
	p.legend = nil
	p.worker.Submit(func() {
		var legend *render.Legend
		err := live.Guard(func() (err error) {
			legend, err = layer.SharedLegend(p.c.dialog.ctx, results, choice, dark)
			return err
		})
		p.c.dispatch(func() {
			if !p.c.dialog.failed(err) && choice == p.choice && shown == p.shown {
				p.legend = legend
				p.paint()
			}
		})
	})
}

func (p *mapPair) paint() {
	size := p.Size()
	if p.legend == nil || size.Width < 2 || size.Height < 2 {
		return
	}
	p.view.Width, p.view.Height, p.view.Density = float64(size.Width)/float64(2-position(p.swiped)), float64(size.Height), p.c.density()
	for i, painter := range p.painters {
		r := p.c.results[p.shown[i]]
		request := p.c.mapView.request(r, p.choice, p.view)
		overlay := layer.Overlay(r.Study, r.Scheme, r.Charges, request.Show, request.Palette)
		request.Legend, overlay.Credit, overlay.KeyInPlaceOfLegend, overlay.ScaleBar = p.legend, request.Credit(), i == 1 && !p.swiped, i == 1 || p.swiped
		if request.Show.Receptors {
			layer.AddFailures(overlay, r, p.choice.Mode, request.Palette)
		}
		painter.Paint(request, overlay, false)
	}
}

func (p *mapPair) onFrame() {
	size := p.Size()
	img := image.NewRGBA(render.View{Width: float64(size.Width), Height: float64(size.Height), Density: p.c.density()}.Pixels())
	meet := int(p.split * float32(img.Rect.Dx()))
	for i, box := range []image.Rectangle{image.Rect(0, 0, meet, img.Rect.Dy()), image.Rect(meet, 0, img.Rect.Dx(), img.Rect.Dy())} {
		if frame := p.painters[i].Image; frame != nil {
			draw.Draw(img, box, frame, image.Pt(position(p.swiped)*box.Min.X, 0), draw.Src)
		}
	}
	p.picture.Image = img
	p.picture.Refresh()
	widgets.Place(p.divider, p.split*size.Width-1, 0, 2, size.Height)
	widgets.Place(p.grip, p.split*size.Width-15, size.Height/2-15, 30, 30)
	widgets.SetVisible(p.grip, p.swiped)
}

// Dragged implements fyne.Draggable.
func (p *mapPair) Dragged(event *fyne.DragEvent) {
	width := p.Size().Width
	if from := event.Position.X - event.Dragged.DX; p.gesture == resting {
		if p.gesture = panning; p.swiped && max(from-p.split*width, p.split*width-from) < 24 {
			p.gesture = moving
		}
	}
	if p.gesture == moving {
		p.split = min(max(event.Position.X/width, 0.02), 0.98)
		p.onFrame()
		return
	}
	p.view = p.view.Pan(float64(event.Dragged.DX), float64(event.Dragged.DY))
	p.paint()
}

// DragEnd implements fyne.Draggable.
func (p *mapPair) DragEnd() { p.gesture = resting }

// Scrolled implements fyne.Scrollable.
func (p *mapPair) Scrolled(event *fyne.ScrollEvent) {
	p.view = p.view.Zoom(orb.Point{math.Mod(float64(event.Position.X), p.view.Width), float64(event.Position.Y)}, zoomOf(event))
	p.paint()
}
