package window

import (
	"errors"
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
)

// A mapView shows the painter's frames, and turns the mouse into the editor's
// gestures.
type mapView struct {
	widget.BaseWidget
	s       *screen
	painter *live.Painter
	picture *canvas.Image
	tip     *tooltip
	fetcher tileFetcher
	view    render.View
	// magnified is the size of one of the map's units in Fyne's.
	magnified float64
	// fitted is the extent to keep in view through a resize, until the user moves.
	fitted *orb.Bound
	// found are places that a warning points to, marked until the next click.
	found []orb.Point

	cursor  desktop.Cursor
	pressed fyne.Position
	gesture gesture
	lastTap struct {
		at   fyne.Position
		when time.Time
	}
}

type gesture int

const (
	resting gesture = iota
	panning
	moving
)

func newMapView(s *screen) *mapView {
	fonts, _ := mapFonts() // New has read them already
	m := &mapView{s: s, picture: canvas.NewImageFromImage(nil), cursor: desktop.DefaultCursor, magnified: 1}
	m.picture.ScaleMode = canvas.ImageScaleFastest
	m.painter, m.tip = live.NewPainter(s.dispatch, m.onFrame, fonts), newTooltip(s)
	m.fitted = new(layer.Focus(s.study().Network, s.editor.Scheme().Area()))
	m.ExtendBaseWidget(m)
	return m
}

// CreateRenderer implements fyne.Widget.
func (m *mapView) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(widgets.NewBox(widgets.Panel, widgets.Clear, 0), m.picture, container.NewWithoutLayout(m.tip.object)))
}

// Resize implements fyne.Widget.
func (m *mapView) Resize(size fyne.Size) {
	changed := size != m.Size()
	if m.BaseWidget.Resize(size); changed {
		m.update()
	}
}

func (m *mapView) placed() bool { return m.s.study().Network.Placed }

func (m *mapView) update() {
	size := m.Size()
	if !m.placed() || size.Width < 1 || size.Height < 1 {
		return
	}
	m.view.Width, m.view.Height, m.view.Density = float64(size.Width)/m.magnified, float64(size.Height)/m.magnified, m.magnified*m.s.density()
	if m.fitted != nil {
		m.view = m.view.Fit(*m.fitted)
	}
	s, palette := m.s, widgets.Palette()
	if !s.runner.Current || s.runner.Result != m.tip.of || s.choice != m.tip.under {
		widgets.SetVisible(m.tip.object, false)
	}
	overlay := s.editor.Overlay(m.view, s.show, palette)
	if s.presenter == nil {
		if overlay.Headroom = 48; s.tracer.Trace != nil {
			layer.AddTrace(overlay, s.study(), s.tracer.Trace, m.view, palette)
		}
	}
	if s.place.addTo(overlay, palette); s.days != nil && s.presenter == nil && s.days.shown < len(s.days.stories) {
		layer.AddStory(overlay, s.days.stories[s.days.shown], palette)
	}
	failing := false
	if s.runner.Current && s.show.Receptors {
		failing = layer.AddFailures(overlay, s.runner.Result, s.choice.Mode, palette)
	}
	if receptors := s.study().Receptors; s.show.Receptors && len(receptors) > 0 {
		if overlay.Key = append(overlay.Key, render.KeyEntry{Mark: layer.ReceptorMark(receptors[0], palette), Text: "Receptor"}); failing {
			overlay.Key = append(overlay.Key, render.KeyEntry{Mark: layer.FailureMark(receptors[0], palette), Text: "Misses its limit"})
		}
	}
	if s.marker != nil {
		s.marker.Overlay(overlay, s.study().Network, palette)
	} else if s.zones != nil {
		s.zones.addTo(overlay, palette)
	} else if s.panel != nil {
		layer.AddSearch(overlay, s.study().Network, s.panel.record.Problem, palette)
	}
	found := m.found
	if stranded := new(model.StrandedError); errors.As(s.runner.Err, &stranded) {
		found = stranded.Places
	}
	for _, p := range found {
		overlay.Lines = append(overlay.Lines, layer.Ring(p, 16*m.view.Meters, palette)...)
	}
	request := m.request(s.runner.Result, s.choice, m.view)
	m.fetcher.follow(request, s.dispatch, s.refresh)
	if overlay.Credit = request.Credit(); request.ShowsQueues() {
		overlay.Key = append(overlay.Key, request.QueueKey())
	}
	m.painter.Paint(request, overlay, !s.runner.Current)
}

func (m *mapView) request(r *model.Result, choice layer.Choice, view render.View) layer.Request {
	request := layer.Request{Study: m.s.study(), Result: r, Choice: choice, Show: m.s.show, View: view, Palette: widgets.Palette()}
	if m.s.show.Basemap {
		request.Tiles, request.Arrivals = m.s.tiles, m.fetcher.Arrivals
	}
	return request
}

// inUnits converts a place or a distance on the widget.
func (m *mapView) inUnits(at fyne.Position) orb.Point {
	return orb.Point{float64(at.X) / m.magnified, float64(at.Y) / m.magnified}
}

// showsResult reports whether the map has caught up with the runner's result.
func (m *mapView) showsResult() bool {
	return !m.placed() || m.painter.Shows(m.s.runner.Result, m.s.choice)
}

func (m *mapView) onFrame() {
	if m.s.screen != m.s {
		return
	}
	m.picture.Image = m.painter.Image
	m.picture.Refresh()
	if m.s.presenter != nil {
		m.s.presenter.update()
		return
	}
	m.s.mapBars.update()
	m.s.status.update()
	m.s.keepResult()
}

func (m *mapView) move(view render.View) {
	m.view, m.fitted = view, nil
	m.tip.hide()
	m.update()
}

func (m *mapView) fit(b orb.Bound) {
	m.fitted = &b
	m.update()
}

func (m *mapView) zoom(factor float64) {
	m.move(m.view.Zoom(orb.Point{m.view.Width / 2, m.view.Height / 2}, factor))
}

// reveal brings places into view, and marks them if asked.
func (m *mapView) reveal(places []orb.Point, mark bool) {
	if !m.placed() {
		return
	}
	if m.found = nil; mark {
		m.found = places
	}
	b := orb.MultiPoint(places).Bound()
	if seen := m.view.Bound().Pad(-60 * m.view.Meters); !seen.Contains(b.Min) || !seen.Contains(b.Max) {
		view := m.view.Fit(b.Pad(0.25 * max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1])))
		view.Meters = max(view.Meters, m.view.Meters)
		m.view, m.fitted = view, nil
	}
	m.s.refresh()
}

func (m *mapView) pointer(at fyne.Position) editor.Pointer {
	p := editor.Pointer{At: m.view.Ground(m.inUnits(at)), View: m.view, Receptors: m.s.show.Receptors && m.s.presenter == nil}
	if r := m.s.runner.Result; r != nil && m.s.showsQueues() {
		p.Queued = func(link int) bool { return m.s.choice.Queued(r, link) }
	}
	return p
}

// MouseDown implements desktop.Mouseable.
func (m *mapView) MouseDown(event *desktop.MouseEvent) {
	m.pressed = event.Position
	m.s.Canvas().Unfocus()
}

// MouseUp implements desktop.Mouseable.
func (m *mapView) MouseUp(*desktop.MouseEvent) {}

// Tapped implements fyne.Tappable. It tells a double click by the taps' times,
// since Fyne's own would delay every single one.
func (m *mapView) Tapped(event *fyne.PointEvent) {
	if !m.placed() {
		return
	}
	second := time.Since(m.lastTap.when) < 400*time.Millisecond && near(event.Position, m.lastTap.at, 5)
	m.lastTap.at, m.lastTap.when, m.found = event.Position, time.Now(), nil
	if m.s.presenter != nil {
		m.s.presenter.tapped(m.pointer(event.Position))
		return
	}
	if m.s.zones != nil {
		m.s.zones.setCenter(new(m.pointer(event.Position).At))
		m.update()
		return
	}
	if m.s.marker != nil {
		m.s.marker.Click(m.pointer(event.Position), second)
		m.update()
	}
	e, p := m.s.editor, m.pointer(event.Position)
	selecting := e.Tool() == editor.SelectTool && !e.Previewing()
	if m.s.days == nil {
		e.Click(p, second)
	}
	if m.s.days != nil || selecting && e.Selection().Kind == editor.Nothing && m.s.study().FollowsPeople() && e.Scheme().DistrictAt(p.At) >= 0 {
		m.s.showDays(p.At)
	}
}

func near(a, b fyne.Position, within float64) bool {
	return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) <= within
}

// TappedSecondary implements fyne.SecondaryTappable.
func (m *mapView) TappedSecondary(event *fyne.PointEvent) {
	e, p := m.s.editor, m.pointer(event.Position)
	if !m.placed() || e.Tool() == editor.CordonTool || e.Previewing() || m.s.presenter != nil {
		e.Finish()
		return
	}
	var items []*fyne.MenuItem
	for _, point := range e.TollPointsAt(p) {
		verb := "Charge "
		if point.Status == scheme.Charged {
			verb = "Exempt "
		}
		items = append(items, fyne.NewMenuItem(verb+m.s.study().Network.Label(point.Link)+" · "+e.Heading(point.Link), func() { e.Override(point) }))
	}
	if link, found := e.RoadAt(p.At, 9*m.view.Meters); found {
		items = append(items, fyne.NewMenuItem("Select "+m.s.study().Network.Label(link), func() { e.Select(editor.Selection{Kind: editor.Road, Index: link}) }))
	}
	m.tip.hide()
	m.s.popUp(event.AbsolutePosition, append(items, fyne.NewMenuItem("What changes here?", func() { m.s.place.show(place{at: p.At}) }), fyne.NewMenuItem("Typical days here", func() { m.s.showDays(p.At) }),
		fyne.NewMenuItem("Fit the network", m.s.fitNetwork))...)
}

func (s *screen) fitNetwork() { s.mapView.fit(s.study().Network.Bound()) }

// Dragged implements fyne.Draggable.
func (m *mapView) Dragged(event *fyne.DragEvent) {
	if m.gesture == resting {
		// Fyne takes the least slip during a click for a drag.
		if !m.placed() || near(event.Position, m.pressed, 4) {
			return
		}
		m.tip.hide()
		if m.gesture = panning; m.s.editor.BeginDrag(m.pointer(m.pressed)) {
			m.gesture = moving
		}
	}
	if m.gesture == moving {
		m.s.editor.Drag(m.pointer(event.Position))
		return
	}
	by := m.inUnits(event.Position.Subtract(m.pressed))
	m.move(m.view.Pan(by[0], by[1]))
	m.pressed = event.Position
}

// DragEnd implements fyne.Draggable.
func (m *mapView) DragEnd() {
	if m.gesture == resting {
		m.Tapped(&fyne.PointEvent{Position: m.pressed})
	}
	m.gesture = resting
	m.s.editor.EndDrag()
}

// Scrolled implements fyne.Scrollable.
func (m *mapView) Scrolled(event *fyne.ScrollEvent) {
	m.move(m.view.Zoom(m.inUnits(event.Position), zoomOf(event)))
}

func zoomOf(event *fyne.ScrollEvent) float64 {
	const notch = 25
	return math.Pow(1.3, min(max(float64(event.Scrolled.DY)/notch, -1), 1))
}

// MouseIn implements desktop.Hoverable.
func (m *mapView) MouseIn(event *desktop.MouseEvent) { m.MouseMoved(event) }

// MouseMoved implements desktop.Hoverable.
func (m *mapView) MouseMoved(event *desktop.MouseEvent) {
	if !m.placed() || m.gesture != resting {
		return
	}
	e, p := m.s.editor, m.pointer(event.Position)
	switch {
	case e.OverHandle(p):
		m.cursor = desktop.PointerCursor
	case e.Tool() != editor.SelectTool, m.s.marker != nil, m.s.zones != nil:
		m.cursor = desktop.CrosshairCursor
	default:
		m.cursor = desktop.DefaultCursor
	}
	if e.Hover(&p.At) {
		m.update()
	}
	if e.Tool() == editor.CordonTool || m.s.marker != nil || m.s.days != nil || m.s.presenter != nil {
		m.tip.hide()
	} else {
		m.tip.point(p, event.Position)
	}
}

// MouseOut implements desktop.Hoverable.
func (m *mapView) MouseOut() {
	if m.tip.hide(); m.s.editor.Hover(nil) {
		m.update()
	}
}

// Cursor implements desktop.Cursorable.
func (m *mapView) Cursor() desktop.Cursor { return m.cursor }
