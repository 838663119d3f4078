package window

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
)

// choiceOf returns what a view shows of a result, which may be nil. What it names that is not there gives way to the usual.
func choiceOf(v model.View, r *model.Result) layer.Choice {
	choice := layer.Choice{Layer: cmp.Or(layer.Find(v.Layer), layer.Concentration), Species: v.Species, Mode: layer.After}
	if i := slices.IndexFunc(modeNames, func(name string) bool { return strings.EqualFold(name, v.Mode) }); i >= 0 {
		choice.Mode = layer.Mode(i)
	}
	if r != nil && v.Timed {
		if interval, found := r.IntervalAt(v.Hour); found {
			choice.Moment = interval + 1
		}
	}
	return choice
}

func (s *screen) viewOf(choice layer.Choice, caption string) model.View {
	v := model.View{
		Scheme: s.study().Selected, Period: s.period, Layer: choice.Layer.Key, Mode: strings.ToLower(choice.Mode.String()), Species: choice.Species,
		Extent: s.mapView.view.Bound(), Caption: caption,
	}
	if moment, clock := choice.Settled().Moment, s.study().PeakClock(); moment > 0 {
		v.Timed, v.Hour = true, (clock.End(moment-1)-clock.Step/2)/3600
	}
	return v
}

// usualViews are the tour of a scheme that has none saved.
func (s *screen) usualViews() []model.View {
	view := func(l *layer.Layer, mode layer.Mode, caption string) model.View {
		return s.viewOf(layer.Choice{Layer: l, Species: s.choice.Species, Mode: mode, Moment: s.choice.Moment}, caption)
	}
	views := []model.View{view(layer.Concentration, layer.Before, "The air with no charge")}
	if views[0].Scheme = ""; s.study().Selected == "" {
		return append(views, view(layer.Traffic, layer.Before, "The traffic with no charge"), view(layer.Queue, layer.Before, "The queues with no charge"))
	}
	views = append(views, view(layer.Concentration, layer.After, "The air under the scheme"), view(layer.Concentration, layer.Change, "Where the air gets cleaner, and where dirtier"),
		view(layer.Traffic, layer.Change, "Where the traffic goes"), view(layer.Queue, layer.Change, "What happens to the queues"))
	if len(s.study().Population) > 0 {
		views = append(views, view(layer.Exposure, layer.Change, "Who breathes less of it, and who more"))
	}
	return append(views, view(layer.Cost, layer.Change, "Whose trips cost more, and whose less"))
}

func describeView(v model.View) string {
	choice := choiceOf(v, nil)
	parts := []string{cmp.Or(v.Scheme, model.BaselineName), choice.Layer.Label, choice.Mode.String()}
	if v.Timed {
		parts = append(parts, scheme.Clock(v.Hour))
	}
	return strings.Join(parts, " · ")
}

func (s *screen) saveView() {
	caption := widgets.NewField()
	caption.SetPlaceHolder("What the room should see in it")
	v := s.viewOf(s.choice, "")
	m := s.newModal("Save this view", 520, widgets.Column(8, labeled("Caption", 60, caption), widgets.NewText(describeView(v), widgets.Small.Shrunk())))
	m.action("Save", func() {
		m.close()
		v.Caption = strings.TrimSpace(caption.Text)
		s.editor.Edit("save view", func(study *model.Study) { study.Views = append(slices.Clip(study.Views), v) })
	})
	m.show(caption)
}

// showViews lists the saved views, to be reworded, put in order and removed.
func (s *screen) showViews() {
	const width = 700
	views, list := slices.Clone(s.study().Views), widgets.Column(8)
	var fill func()
	fill = func() {
		list.Objects = nil
		for i := range views {
			caption := widgets.NewField()
			caption.SetText(views[i].Caption)
			caption.OnChanged = func(text string) { views[i].Caption = strings.TrimSpace(text) }
			button := func(icon fyne.Resource, offered bool, do func()) fyne.CanvasObject {
				if !offered {
					return widgets.Gap(22, 0)
				}
				return container.NewCenter(iconButton(icon, func() {
					do()
					fill()
				}))
			}
			list.Add(widgets.Spread(widgets.Wide(22, widgets.NewText(strconv.Itoa(i+1), widgets.Body.Strong())), widgets.Column(1, caption, widgets.NewText(describeView(views[i]), widgets.Small.Shrunk())),
				widgets.Row(2, button(theme.MoveUpIcon(), i > 0, func() { views[i-1], views[i] = views[i], views[i-1] }),
					button(theme.MoveDownIcon(), i+1 < len(views), func() { views[i+1], views[i] = views[i], views[i+1] }),
					button(theme.DeleteIcon(), true, func() { views = slices.Delete(views, i, i+1) }), widgets.Gap(8, 0))))
		}
		if len(views) == 0 {
			list.Add(paragraph("No view is saved, so Present shows a usual tour of the selected scheme. To make your own, set the map as it should be seen and choose Present > Save This View.", width-20))
		}
		list.Refresh()
	}
	fill()
	m := s.newModal("Saved views", width, container.NewStack(widgets.Gap(0, min(s.Canvas().Size().Height-250, 380)), container.NewVScroll(list)))
	m.aside("Add the usual tour of this scheme", func() {
		views = append(views, s.usualViews()...)
		fill()
	})
	m.action("Apply", func() {
		if m.close(); !slices.Equal(views, s.study().Views) {
			s.editor.Edit("change views", func(study *model.Study) { study.Views = views })
		}
	})
	m.show()
}
