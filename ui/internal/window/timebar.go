package window

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
)

const timeBarHeight = 44

// trafficLabels is in the order of model.TrafficModels.
var trafficLabels = []string{"Static traffic", "Queues through the peak", "Queues that spill back"}

func (s *screen) trafficLabel() string {
	return trafficLabels[slices.Index(model.TrafficModels(), s.study().Settings.Traffic)]
}

// setTraffic turns to the peak's busiest time once its result is in.
func (s *screen) setTraffic(traffic model.TrafficModel) {
	if traffic == s.study().Settings.Traffic {
		return
	}
	if err := s.editor.Try("change the traffic model", func(study *model.Study) { study.Settings.Traffic = traffic }); err != nil {
		s.showError("That traffic model cannot be used", err)
		return
	}
	s.timeBar.toBusiest = s.choice.Moment == 0
}

// A timeBar is under the map while a peak is followed through time.
type timeBar struct {
	*screen
	object, row *fyne.Container
	play, whole *widgets.Button
	clock       *widgets.Text
	slider      *widgets.Slider
	toBusiest   bool
	// playing tells each spell of play from the last, and is even while there is none.
	playing int
}

func newTimeBar(s *screen) *timeBar {
	b := &timeBar{screen: s, clock: widgets.NewText("", widgets.Style{Size: 15, Bold: true, Color: widgets.Ink})}
	b.play, b.whole = widgets.NewButton(widgets.Outlined, "Play", b.togglePlay), widgets.NewButton(widgets.Outlined, "", func() { b.stopAt(0) })
	b.slider = widgets.NewSlider(1, 1, func(interval float64) { b.stopAt(int(interval) + 1) }, func() {})
	b.row = widgets.Spread(widgets.Row(10, widgets.Wide(70, b.play), widgets.Wide(92, b.clock)), b.slider,
		widgets.Row(4, widgets.Gap(4, 0), b.whole, widgets.NewButton(widgets.Link, "Charts ›", s.showPeakCharts)))
	b.object = ruled(widgets.Paper, widgets.Inset(10, 5, container.NewStack(b.row)), func(size fyne.Size) (x, y, width, height float32) { return 0, 0, size.Width, 1 })
	b.object.Hide()
	return b
}

// intervals is zero while there is nothing to slide through.
func (b *timeBar) intervals() int {
	if r := b.runner.Result; r != nil && b.choice.Layer.Timed {
		return r.Intervals()
	}
	return 0
}

func (b *timeBar) stopAt(moment int) {
	b.playing += b.playing % 2
	b.setChoice(func(c *layer.Choice) { c.Moment = moment })
}

// step moves the time by some intervals.
func (b *timeBar) step(by int) {
	if count := b.intervals(); count > 0 {
		b.stopAt(min(max(b.choice.Moment+by, 1), count))
	}
}

func (b *timeBar) togglePlay() {
	if b.intervals() == 0 {
		return
	}
	if b.playing++; b.playing%2 == 1 {
		if b.choice.Moment >= b.intervals() {
			b.choice.Moment = 0
		}
		b.advance(b.playing, true)
	}
	b.refresh()
}

// advance goes on to the next interval, but not before the map has shown this one.
func (b *timeBar) advance(spell int, first bool) {
	const pace, seconds = 200 * time.Millisecond, 20
	switch count := b.intervals(); {
	case spell != b.playing || b.screen != b.Window.screen:
		return
	case b.choice.Moment >= count:
		b.stopAt(b.choice.Moment)
		return
	case first || b.mapView.showsResult():
		b.setChoice(func(c *layer.Choice) { c.Moment = min(count, c.Moment+1+count/int(seconds*time.Second/pace)) })
	}
	time.AfterFunc(pace, func() { b.dispatch(func() { b.advance(spell, false) }) })
}

func (s *screen) showsPeak() bool {
	return s.study().PeakIndex() >= 0 && (s.period == "" || s.period == s.study().PeakPeriod().Name)
}

// follow keeps the chosen time within the result's peak.
func (b *timeBar) follow() {
	r := b.runner.Result
	switch {
	case r == nil || !b.runner.Current:
	case r.Study.PeakIndex() < 0:
		b.choice.Moment = 0
	case !r.HasPeak():
	case b.toBusiest:
		b.choice.Moment, b.toBusiest = r.Busiest()+1, false
	default:
		b.choice.Moment = min(b.choice.Moment, r.Intervals())
	}
	if wanted := b.showsPeak(); wanted != b.object.Visible() {
		widgets.SetVisible(b.object, wanted)
		b.content.Layout.Layout(nil, b.content.Size())
	}
}

func (b *timeBar) update() {
	if !b.object.Visible() {
		return
	}
	count, moment, clock, whole := b.intervals(), b.choice.Settled().Moment, "–", "Whole period"
	if count == 0 {
		moment = 0
	}
	if moment > 0 {
		peak := b.runner.Result.Study.PeakClock()
		clock = scheme.Step{From: peak.End(moment-2) / 3600, To: peak.End(moment-1) / 3600}.String()
	}
	if b.choice.Layer == layer.Queue {
		whole = "Worst of the peak"
	} else if len(b.study().Periods) > 1 && b.period == "" {
		whole = "All periods"
	}
	b.clock.Set(clock, widgets.Ink)
	b.play.SetText([]string{"Play", "Pause"}[b.playing%2])
	b.play.SetEnabled(count > 0)
	b.whole.SetChosen(moment == 0)
	if b.whole.Text() != whole {
		b.whole.SetText(whole)
		b.row.Refresh()
	}
	b.slider.Max = float64(max(count-1, 1))
	b.slider.SetValue(float64(max(moment-1, 0)))
	setEnabled(b.slider, count > 0)
}
