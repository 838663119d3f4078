package window

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"tollscape/geo/disk"
	"tollscape/model/scheme"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
)

// A modal is a dialog that stays open when its action fails, and says why.
type modal struct {
	*Window
	popUp   *widget.PopUp
	message *widgets.Text
	column  *fyne.Container
	buttons *fyne.Container
	dismiss *widgets.Button
	// primary is the last action added, which Enter takes.
	primary *widgets.Button
	// stop ends whatever the dialog has running.
	ctx  context.Context
	stop context.CancelFunc
}

func (w *Window) newModal(title string, width float32, content fyne.CanvasObject) *modal {
	m := &modal{Window: w, message: widgets.NewText("", widgets.Body.Wrapped(width))}
	m.ctx, m.stop = context.WithCancel(context.Background())
	m.message.Hide()
	m.dismiss = widgets.NewButton(widgets.Outlined, "Close", m.close)
	m.buttons = widgets.Row(8, layout.NewSpacer(), m.dismiss)
	heading := widgets.NewText(title, widgets.Style{Size: 17, Bold: true, Color: widgets.Ink, Shrink: true})
	m.column = widgets.Column(12, heading, content, m.message, m.buttons)
	m.popUp = widget.NewModalPopUp(widgets.Inset(18, 14, widgets.Wide(width, m.column)), w.Canvas())
	return m
}

// inline is for a dialog that has no height to spare: it puts tabs beside the title, and messages beside the buttons.
func (m *modal) inline(tabs fyne.CanvasObject) {
	rows := m.column.Objects
	m.message.Style = widgets.Body.Shrunk()
	m.column.Objects = []fyne.CanvasObject{widgets.Spread(nil, rows[0], tabs), rows[1], widgets.Spread(nil, m.message, m.buttons)}
}

// tell says how a job is getting on, from its own goroutine.
func (m *modal) tell(text string) { m.dispatch(func() { m.say(text, widgets.Muted) }) }

// counting returns a function that tells which of some schemes is being worked out.
func (m *modal) counting(schemes []scheme.Scheme) func(index int) {
	return func(i int) {
		m.tell(fmt.Sprintf("Working out “%s”, %d of %d…", schemes[i].Name, i+1, len(schemes)))
	}
}

// action adds a button, and makes it the main one.
func (m *modal) action(label string, do func()) {
	m.dismiss.SetText("Cancel")
	m.primary = widgets.NewButton(widgets.Filled, label, do)
	m.buttons.Add(m.primary)
}

// aside adds a link at the far left of the buttons.
func (m *modal) aside(label string, do func()) {
	m.buttons.Objects = slices.Insert(m.buttons.Objects, 0, fyne.CanvasObject(widgets.NewButton(widgets.Link, label, do)))
}

func (m *modal) submit() {
	if m.primary == nil {
		m.close()
	} else {
		m.primary.Tapped(nil)
	}
}

// show opens the dialog. The first field gets the focus, and Enter in any of
// them takes the main action.
func (m *modal) show(fields ...*widgets.Field) {
	if m.screen != nil {
		m.screen.mapView.tip.hide()
	}
	m.Canvas().Unfocus()
	m.modals = append(m.modals, m)
	m.popUp.Show()
	for i, field := range fields {
		if field.OnSubmitted = func(string) { m.submit() }; i == 0 {
			m.Canvas().Focus(field)
			field.TypedShortcut(&fyne.ShortcutSelectAll{})
		}
	}
}

func (m *modal) close() {
	m.stop()
	m.popUp.Hide()
	m.modals = slices.DeleteFunc(m.modals, func(other *modal) bool { return other == m })
}

func (m *modal) say(text string, ink fyne.ThemeColorName) {
	m.message.Set(text, ink)
	widgets.SetVisible(m.message, text != "")
	if m.ctx.Err() == nil {
		m.popUp.Resize(m.popUp.MinSize())
		m.popUp.Refresh()
	}
}

// failed shows an error, if there is one.
func (m *modal) failed(err error) bool {
	if err != nil {
		m.say(sentence(err), widgets.Fault)
	}
	return err != nil
}

// work runs a job off the window's goroutine, with the dialog's action locked.
// If it succeeds, the dialog closes and done is called. Cancel ends it.
func (m *modal) work(doing string, job func(context.Context) error, done func()) {
	m.primary.SetEnabled(false)
	m.fetch(doing, job, func() {
		m.close()
		done()
	})
}

// fetch runs a job off the window's goroutine for a dialog that stays open, and
// calls done if it succeeds. Closing the dialog ends it.
func (m *modal) fetch(doing string, job func(context.Context) error, done func()) {
	m.say(doing, widgets.Muted)
	go func() {
		err := live.Guard(func() error { return job(m.ctx) })
		m.dispatch(func() {
			if m.primary != nil {
				m.primary.SetEnabled(true)
			}
			if m.ctx.Err() == nil && !m.failed(err) {
				done()
				m.say("", widgets.Muted)
			}
		})
	}()
}

// tall gives content most of the window's height.
func (w *Window) tall(content fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(widgets.Gap(0, min(w.Canvas().Size().Height-250, 600)), content)
}

func paragraph(text string, width float32) fyne.CanvasObject {
	return widgets.NewText(text, widgets.Body.Wrapped(width))
}

// sentence words an error for the window. One about a file starts with its
// name, which keeps its letter case.
func sentence(err error) string {
	text := []rune(err.Error())
	if !errors.As(err, new(*disk.Error)) && len(text) > 0 {
		text[0] = unicode.ToUpper(text[0])
	}
	if s := string(text); strings.HasSuffix(s, "?") || strings.HasSuffix(s, ".") {
		return s
	}
	return string(text) + "."
}

func (w *Window) showError(title string, err error) {
	w.newModal(title, 480, paragraph(sentence(err), 480)).show()
}
