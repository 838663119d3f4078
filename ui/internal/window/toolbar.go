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
}

func newToolbar(s *screen) *toolbar {
	t := &toolbar{
		screen: s,
		name:   widgets.NewText("", widgets.Style{Size: 17, Bold: true, Color: widgets.Ink, Shrink: true}), fictional: widgets.NewText("", widgets.Small),
		tools: widgets.NewChoices(widgets.Outlined, toolNames, func(i int) { s.setTool(editor.Tool(i)) }),
		undo:  widgets.NewButton(widgets.Quiet, "Undo", s.editor.Undo), redo: widgets.NewButton(widgets.Quiet, "Redo", s.editor.Redo),
		run: widgets.NewButton(widgets.Filled, "Run", s.runner.Run), export: widgets.NewButton(widgets.Filled, "Export…", s.showExport),
	}
	title := widgets.Wide(leftWidth-14-6, widgets.Spread(nil, t.name, widgets.Inset(6, 0, t.fictional)))
	t.row = widgets.Row(6, title, widgets.Row(6, t.tools.Objects()...), widgets.Gap(6, 0), t.undo, t.redo, layout.NewSpacer(),
		t.run, widgets.NewButton(widgets.Outlined, "Optimize…", s.showOptimize), t.export)
	t.object = ruled(widgets.Paper, widgets.Inset(14, 0, container.NewVBox(layout.NewSpacer(), t.row, layout.NewSpacer())),
		func(size fyne.Size) (x, y, width, height float32) { return 0, size.Height - 1, size.Width, 1 })
	return t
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
		t.row.Refresh()
	}
	t.run.SetEnabled(t.waitsForRun())
	t.export.SetEnabled(t.runner.Current)
}

func (s *screen) waitsForRun() bool {
	return !s.runner.Current && !s.runner.Running && s.runner.Err == nil
}
