package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/widgets"
)

// toolNames is in the order of the editor's tools.
var toolNames = []string{"Select", "Draw cordon", "Toll a link", "Park and ride", "Receptor"}

type toolbar struct {
	*screen
	object          *fyne.Container
	name, fictional *widgets.Text
	tools           widgets.Choices
	undo, redo      *widgets.Button
	run, export     *widgets.Button
	row             *fyne.Container
	// room is the least that the name has.
	room *widgets.Box
}

func newToolbar(s *screen) *toolbar {
	t := &toolbar{
		screen: s,
		name:   widgets.NewText("", widgets.Style{Size: 17, Bold: true, Color: widgets.Ink, Shrink: true}), fictional: widgets.NewText("", widgets.Small),
		tools: widgets.NewChoices(widgets.Outlined, toolNames, func(i int) { s.setTool(editor.Tool(i)) }),
		undo:  widgets.NewButton(widgets.Quiet, "Undo", s.editor.Undo), redo: widgets.NewButton(widgets.Quiet, "Redo", s.editor.Redo),
		run: widgets.NewButton(widgets.Filled, "Run", s.runner.Run), export: widgets.NewButton(widgets.Filled, "Export…", s.showExport),
	}
	t.room = widgets.Gap(0, 0)
	present := widgets.NewButton(widgets.Outlined, "Present", s.startPresenting)
	present.SetEnabled(placed(s))
	title := container.NewStack(t.room, widgets.Spread(nil, t.name, widgets.Inset(6, 0, t.fictional)))
	t.row = widgets.Row(6, title, widgets.Row(6, t.tools.Objects()...), widgets.Gap(6, 0), t.undo, t.redo, layout.NewSpacer(),
		t.run, widgets.NewButton(widgets.Outlined, "Optimize…", s.showOptimize), widgets.NewButton(widgets.Outlined, "Compare…", func() { s.showCompare(tableTab) }), present, t.export)
	t.object = ruled(widgets.Paper, widgets.Inset(14, 0, container.NewVBox(layout.NewSpacer(), t.row, layout.NewSpacer())),
		func(size fyne.Size) (x, y, width, height float32) { return 0, size.Height - 1, size.Width, 1 })
	return t
}

// fit gives up the name's room, and then Undo and Redo, which the menu has too.
func (t *toolbar) fit(width float32) {
	const margins, leastName = 28, 110
	t.room.Sized(0, 0).Refresh()
	for _, b := range []*widgets.Button{t.undo, t.redo} {
		widgets.SetVisible(b, width >= 1200)
	}
	t.room.Sized(min(leftWidth-20, max(leastName, width-margins-t.row.MinSize().Width+t.row.Objects[0].MinSize().Width)), 0).Refresh()
}

func (t *toolbar) update() {
	if t.name.Set(t.study().Name, widgets.Ink); t.study().Fictional {
		t.fictional.Set("fictional", widgets.Muted)
	}
	t.tools.Choose(int(t.editor.Tool()))
	for _, b := range t.tools[1:] {
		b.SetEnabled(t.study().Network.Placed)
	}
	t.undo.SetEnabled(t.editor.UndoName() != "")
	t.redo.SetEnabled(t.editor.RedoName() != "")
	if waiting := t.runner.Manual || t.waitsForRun(); waiting != t.run.Visible() {
		widgets.SetVisible(t.run, waiting)
		t.fit(t.object.Size().Width)
		t.row.Refresh()
	}
	t.run.SetEnabled(t.waitsForRun())
	t.export.SetEnabled(t.runner.Current)
}

func (s *screen) waitsForRun() bool {
	return !s.runner.Current && !s.runner.Running && s.runner.Err == nil
}
