package window

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A presenter fills the screen with one view after another. The screen's editor is then one of a copy of the study, so that
// a "what if" changes nothing unless it is kept.
type presenter struct {
	*screen
	own *editor.Editor
	// was is the screen to go back to.
	was struct {
		choice layer.Choice
		period string
		view   render.View
		fitted *orb.Bound
	}
	shown []fyne.CanvasObject
	views []model.View
	// results are the views', and nil until they are in.
	results []*model.Result
	at      int
	// base is the view's scheme as it is saved.
	base scheme.Scheme
	stop context.CancelFunc
	// scale is that of the type, for the window's size.
	size  fyne.Size
	scale float32

	object, head, side, foot, cards, whatIf *fyne.Container
	caption, name, terms, price, state      *widgets.Text
	counter                                 *widgets.Text
	slider                                  *widgets.Slider
	veil                                    *widgets.Box
	search                                  *widgets.Field
	carded                                  resultKey
	notice                                  string
}

func (s *screen) startPresenting() {
	if s.presenter != nil || !placed(s) {
		return
	}
	s.backToSchemes()
	s.timeBar.stopAt(s.choice.Moment)
	p := &presenter{screen: s, own: s.editor, shown: s.content.Objects, views: s.study().Views, object: container.NewWithoutLayout()}
	if p.was.choice, p.was.period, p.was.view, p.was.fitted = s.choice, s.period, s.mapView.view, s.mapView.fitted; len(p.views) == 0 {
		p.views = s.usualViews()
	}
	p.results, s.presenter, s.mapView.found = make([]*model.Result, len(p.views)), p, nil
	s.mapView.tip.hide()
	s.place.object.Hide()
	s.Canvas().Unfocus()
	s.content.Objects = []fyne.CanvasObject{s.mapView, p.object, s.place.object}
	p.layOut(s.content.Size())
	s.SetMainMenu(nil)
	s.SetFullScreen(true)
	p.evaluate()
	p.step(0)
	s.content.Refresh()
}

func (s *screen) stopPresenting() {
	p := s.presenter
	if p == nil {
		return
	}
	p.stop()
	s.mapView.painter.Prepare(nil)
	s.place.object.Hide()
	s.Canvas().Unfocus()
	s.presenter, s.editor, s.content.Objects, s.mapView.magnified, s.period = nil, p.own, p.shown, 1, p.was.period
	s.choice, s.mapView.view, s.mapView.fitted = p.was.choice, p.was.view, p.was.fitted
	s.SetFullScreen(false)
	s.SetMainMenu(s.menu.main)
	s.onEdit()
	s.runner.Release()
	s.content.Refresh()
	s.refresh()
}

// periodOf passes over a period that the study no longer has.
func (p *presenter) periodOf(v model.View) string {
	if study := p.own.Study(); study.PeriodIndex(v.Period) >= 0 && len(study.Periods) > 1 {
		return v.Period
	}
	return ""
}

// evaluate works out all the views' results in the background.
func (p *presenter) evaluate() {
	ctx, stop := context.WithCancel(context.Background())
	study, periods := p.own.Study(), []string(nil)
	for _, v := range p.views {
		periods = append(periods, p.periodOf(v))
	}
	p.stop = stop
	go func() {
		results := make([]*model.Result, len(p.views))
		for i, v := range p.views {
			one, _ := study.Scheme(v.Scheme)
			if k := slices.IndexFunc(results, func(r *model.Result) bool { return r != nil && r.Scheme.Name == one.Name && r.Period == periods[i] }); k >= 0 {
				results[i] = results[k]
			} else {
				results[i], _ = p.runner.Of(ctx, study, one, periods[i]) // the error is told when its view is on show
			}
		}
		p.dispatch(func() {
			if ctx.Err() == nil {
				p.results = results
				p.prepare()
			}
		})
	}()
}

// prepare has the views' maps drawn ahead, the nearest first.
func (p *presenter) prepare() {
	const most = 24
	var requests []layer.Request
	for k := range min(len(p.views), most) {
		if i := (p.at + 1 + k) % len(p.views); p.results[i] != nil {
			requests = append(requests, p.mapView.request(p.results[i], choiceOf(p.views[i], p.results[i]), p.mapView.view.Fit(p.views[i].Extent)))
		}
	}
	p.mapView.painter.Prepare(requests)
}

// step turns to a view, as it is saved.
func (p *presenter) step(to int) {
	p.at, p.notice = min(max(to, 0), len(p.views)-1), ""
	v := p.views[p.at]
	p.editor = editor.New(p.own.Study())
	p.editor.SelectScheme(v.Scheme)
	p.editor.OnChange, p.base, p.period, p.mapView.fitted = p.onEdit, p.editor.Scheme(), p.periodOf(v), &v.Extent
	if r := p.results[p.at]; r != nil {
		p.runner.Adopt(p.study(), r)
	}
	p.choice = choiceOf(v, cmp.Or(p.results[p.at], p.runner.Result))
	p.onEdit()
}

func (p *presenter) changed() bool { return !p.editor.Scheme().SameCharges(p.base) }

func (p *presenter) keep() {
	kept := p.editor.Scheme().Clone()
	kept.Name += ", what if"
	selected := p.own.Study().Selected
	p.own.AddScheme(kept)
	p.notice = "Kept as “" + p.own.Study().Selected + "”"
	p.own.SelectScheme(selected)
}

// onKey reports whether the key is done with. Those of the layers, the modes and the zoom are left to the screen.
func (p *presenter) onKey(key fyne.KeyName) bool {
	switch key {
	case fyne.KeyRight, fyne.KeyDown, fyne.KeyPageDown, fyne.KeySpace:
		p.step(p.at + 1)
	case fyne.KeyLeft, fyne.KeyUp, fyne.KeyPageUp:
		p.step(p.at - 1)
	case fyne.KeyHome:
		p.step(0)
	case fyne.KeyEnd:
		p.step(len(p.views))
	case fyne.KeyEscape, fyne.KeyF5:
		p.stopPresenting()
	case fyne.KeySlash:
		// The key's own letter comes next, and is not meant for the field.
		time.AfterFunc(50*time.Millisecond, func() { p.dispatch(func() { p.Canvas().Focus(p.search) }) })
	default:
		return !slices.Contains(slices.Concat(layerKeys, modeKeys, []fyne.KeyName{fyne.KeyPlus, fyne.KeyEqual, fyne.KeyMinus, fyne.KeyF}), key)
	}
	return true
}

// tapped also gives the handles to a cordon that is clicked.
func (p *presenter) tapped(pointer editor.Pointer) {
	for i, c := range p.editor.Scheme().Cordons {
		if planar.MultiPolygonContains(c.Area, pointer.At) {
			p.editor.Select(editor.Selection{Kind: editor.Cordon, Index: i})
		}
	}
	p.place.show(place{at: pointer.At})
}

func (p *presenter) style(size float32, ink fyne.ThemeColorName) widgets.Style {
	return widgets.Style{Size: size * p.scale, Color: ink, Shrink: true}
}

const presenterSide = 330

func (p *presenter) build() {
	k := p.scale
	button := func(label string, do func()) fyne.CanvasObject {
		return widgets.NewPressable(widgets.NewBox(widgets.Paper, widgets.Rule, 7), widgets.Inset(14*k, 6*k, widgets.NewText(label, widgets.Style{Size: 15 * k, Color: widgets.Ink})), do)
	}
	p.caption, p.counter, p.state = widgets.NewText("", p.style(28, widgets.Ink).Strong()), widgets.NewText("", p.style(15, widgets.Muted)), widgets.NewText("", p.style(15, widgets.Muted))
	p.name, p.terms, p.price = widgets.NewText("", p.style(21, widgets.Ink).Strong()), widgets.NewText("", p.style(14, widgets.Muted)), widgets.NewText("", p.style(19, widgets.Ink).Strong())
	p.counter.Style.Align, p.cards, p.veil, p.carded = fyne.TextAlignCenter, widgets.Column(6*k), widgets.NewBox(widgets.Veil, widgets.Clear, 0), resultKey{}
	p.slider = widgets.NewSlider(1, 1, func(rate float64) {
		lead, _ := p.base.Lead()
		p.editor.SetRates(p.base.Scaled(rate / (lead.Rate * p.units().RateScale(lead.Kind))))
	}, func() {})
	p.whatIf = widgets.Row(6*k, button("Put it back", func() { p.step(p.at) }), button("Keep as a scheme", p.keep))
	p.search = widgets.NewField()
	p.search.SetPlaceHolder("Find a street or district, or click the map")
	p.search.OnSubmitted = func(text string) {
		p.Canvas().Unfocus()
		p.search.SetText("")
		if p.notice = ""; strings.TrimSpace(text) != "" {
			if err := p.findPlace(text); err != nil {
				p.notice = sentence(err)
			}
		}
		p.update()
	}
	p.head = ruled(widgets.Paper, widgets.Inset(22*k, 0, p.caption), func(size fyne.Size) (x, y, width, height float32) { return 0, size.Height - 1, size.Width, 1 })
	p.side = ruled(widgets.Panel, widgets.Inset(16*k, 10*k, container.NewBorder(widgets.Column(0, p.name, p.terms, widgets.Gap(0, 4*k)), widgets.Column(3*k, p.price, p.slider, container.NewStack(widgets.Gap(0, 33*k), p.whatIf)),
		nil, nil, container.NewStack(p.cards, p.veil))), func(size fyne.Size) (x, y, width, height float32) { return 0, 0, 1, size.Height })
	p.foot = ruled(widgets.Paper, widgets.Inset(16*k, 7*k, widgets.Spread(
		widgets.Row(6*k, button("‹ Back", func() { p.step(p.at - 1) }), widgets.Wide(70*k, p.counter), button("Next ›", func() { p.step(p.at + 1) }), widgets.Gap(10*k, 0),
			container.NewVBox(layout.NewSpacer(), widgets.Wide(300, p.search), layout.NewSpacer()), widgets.Gap(10*k, 0)),
		p.state, button("Leave (Esc)", p.stopPresenting))), func(size fyne.Size) (x, y, width, height float32) { return 0, 0, size.Width, 1 })
	p.object.Objects = []fyne.CanvasObject{p.head, p.side, p.foot}
}

func (p *presenter) layOut(size fyne.Size) {
	if size == p.size {
		return
	}
	if scale := min(max(min(size.Height/720, size.Width/1280), 0.8), 3); scale != p.scale {
		p.scale, p.mapView.magnified = scale, 1.15*float64(scale)
		p.build()
	}
	p.size = size
	head, foot, side := 58*p.scale, 48*p.scale, presenterSide*p.scale
	widgets.Place(p.object, 0, 0, size.Width, size.Height)
	widgets.Place(p.head, 0, 0, size.Width, head)
	widgets.Place(p.foot, 0, size.Height-foot, size.Width, foot)
	widgets.Place(p.side, size.Width-side, head, side, size.Height-head-foot)
	widgets.Place(p.mapView, 0, head, size.Width-side, size.Height-head-foot)
	p.place.layOut()
	p.prepare()
	p.update()
}

func (p *presenter) describe() (text string, ink fyne.ThemeColorName) {
	switch err := cmp.Or(p.runner.Err, p.mapView.painter.Err); {
	case err != nil:
		return sentence(err), widgets.Fault
	case !p.runner.Current || !p.mapView.showsResult():
		return "Working…", widgets.Accent
	case p.notice != "":
		return p.notice, widgets.Ink
	case !p.runner.Result.Converged():
		return "The traffic did not converge: small changes may be noise", widgets.Worse
	case p.study().Fictional:
		return p.study().Name + " is a fictional place", widgets.Muted
	}
	return p.study().Name, widgets.Muted
}

func (p *presenter) update() {
	v, now, r := p.views[p.at], p.editor.Scheme(), p.runner.Result
	if p.runner.Current && v.Timed && p.choice.Moment == 0 && choiceOf(v, r).Moment > 0 {
		p.setChoice(func(c *layer.Choice) { c.Moment = choiceOf(v, r).Moment })
	}
	// A caption is true only of the map that it was written for.
	caption, saved := v.Caption, choiceOf(v, r)
	if r != nil && (caption == "" || p.choice != saved || p.changed()) {
		caption = p.choice.Layer.Label + ", " + strings.ToLower(p.choice.Mode.String())
	}
	if p.changed() {
		caption = "What if? " + caption
	}
	p.caption.Set(caption, widgets.Ink)
	p.counter.Set(fmt.Sprintf("%d of %d", p.at+1, len(p.views)), widgets.Muted)
	p.state.Set(p.describe())
	p.name.Set(now.Name, widgets.Ink)
	saving, onLinks := p.base.Lead()
	lead, _ := now.Lead()
	lead.Kind = saving.Kind
	if p.price.Set(p.units().Charge(lead), widgets.Ink); onLinks {
		p.price.Set("Up to "+p.units().Price(lead.Rate)+" a link", widgets.Ink)
	}
	if scale := p.units().RateScale(lead.Kind); saving.Rate > 0 {
		p.slider.Max, p.slider.Step = 4*saving.Rate*scale, max(0.01, scheme.RoundRate(saving.Rate*scale/15))
		p.slider.SetValue(lead.Rate * scale)
		p.slider.Refresh()
	}
	widgets.SetVisible(p.price, saving.Rate > 0)
	widgets.SetVisible(p.slider, saving.Rate > 0)
	widgets.SetVisible(p.whatIf, p.changed() && p.notice == "")
	widgets.SetVisible(p.veil, !p.runner.Current)
	if key := (resultKey{r, p.choice.Species}); r != nil && key != p.carded {
		p.carded, p.cards.Objects = key, nil
		p.terms.Set(map[bool]string{true: "Against no charge, ", false: ""}[r.Charges.Any()]+r.When(), widgets.Muted)
		for _, row := range plain.Headlines(r, p.choice.Species, 7) {
			p.cards.Objects = append(p.cards.Objects, card(row, r.Charges.Any(), 1.13*p.scale))
		}
		p.side.Refresh()
	}
}
