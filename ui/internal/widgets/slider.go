package widgets

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// A Slider picks a value from zero to Max, in steps. Unlike Fyne's it shows its
// whole track on a panel, and never takes the keyboard.
type Slider struct {
	widget.DisableableWidget
	Max, Step float64
	// OnValue hears of each value that the user slides to, and OnDone of their letting go.
	OnValue func(float64)
	OnDone  func()

	value float64
}

const thumbSize = 16

// NewSlider returns a Slider at zero.
func NewSlider(highest, step float64, onValue func(float64), onDone func()) *Slider {
	s := &Slider{Max: highest, Step: step, OnValue: onValue, OnDone: onDone}
	s.ExtendBaseWidget(s)
	return s
}

// SetValue moves the thumb, and tells no one.
func (s *Slider) SetValue(value float64) {
	if value != s.value {
		s.value = value
		s.Refresh()
	}
}

// CreateRenderer implements fyne.Widget.
func (s *Slider) CreateRenderer() fyne.WidgetRenderer {
	track, filled, thumb := NewBox(Rule, Clear, 2), NewBox(Accent, Clear, 2), NewBox(Accent, Clear, thumbSize/2)
	place := func(size fyne.Size) {
		x := (size.Width - thumbSize) * float32(min(s.value/s.Max, 1))
		Place(track, 0, size.Height/2-2, size.Width, 4)
		Place(filled, 0, size.Height/2-2, x+thumbSize/2, 4)
		Place(thumb, x, (size.Height-thumbSize)/2, thumbSize, thumbSize)
	}
	return themed(container.New(LayoutFunc{Least: fyne.NewSize(60, 24), Place: place}, track, filled, thumb), func() {
		if filled.Fill = Accent; s.Disabled() {
			filled.Fill = Faint
		}
		thumb.Fill = filled.Fill
	})
}

func (s *Slider) slide(to fyne.Position) {
	share := min(max(float64((to.X-thumbSize/2)/(s.Size().Width-thumbSize)), 0), 1)
	if value := math.Round(share*s.Max/s.Step) * s.Step; !s.Disabled() {
		s.OnValue(math.Round(value*100) / 100)
	}
}

// Tapped implements fyne.Tappable.
func (s *Slider) Tapped(event *fyne.PointEvent) {
	s.slide(event.Position)
	s.OnDone()
}

// Dragged implements fyne.Draggable.
func (s *Slider) Dragged(event *fyne.DragEvent) { s.slide(event.Position) }

// DragEnd implements fyne.Draggable.
func (s *Slider) DragEnd() { s.OnDone() }
