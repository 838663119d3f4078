package window

import (
	"fmt"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"tollscape/model"
	"tollscape/model/sample"
	"tollscape/ui/internal/editor"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/widgets"
)

// menus is the menu bar. Everything that the window can do is in it.
type menus struct {
	*Window
	main   *fyne.MainMenu
	recent *fyne.MenuItem
	// states keep the items' labels, ticks and availability in step.
	states []func(*screen)
	items  []*fyne.MenuItem
	// shown sums up the items' states, since refreshing the bar is costly.
	shown string
}

func command(key fyne.KeyName, more fyne.KeyModifier) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | more}
}

// global returns an item that needs no study. No item acts behind a dialog.
func (m *menus) global(label string, shortcut fyne.Shortcut, do func()) *fyne.MenuItem {
	item := fyne.NewMenuItem(label, func() {
		if len(m.modals) == 0 && (m.screen == nil || m.screen.presenter == nil) {
			do()
		}
	})
	item.Shortcut, m.items = shortcut, append(m.items, item)
	return item
}

func (m *menus) item(label string, shortcut fyne.Shortcut, do func(*screen)) *fyne.MenuItem {
	var item *fyne.MenuItem
	item = m.global(label, shortcut, func() {
		if m.screen != nil && !item.Disabled {
			do(m.screen)
		}
	})
	return item
}

func (m *menus) when(available func(*screen) bool, item *fyne.MenuItem) *fyne.MenuItem {
	m.states = append(m.states, func(s *screen) { item.Disabled = !available(s) })
	return item
}

func (m *menus) ticked(on func(*screen) bool, item *fyne.MenuItem) *fyne.MenuItem {
	m.states = append(m.states, func(s *screen) { item.Checked = on(s) })
	return item
}

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	item := fyne.NewMenuItem(label, nil)
	item.ChildMenu = fyne.NewMenu("", items...)
	return item
}

func placed(s *screen) bool { return s.study().Network.Placed }

func hasScheme(s *screen) bool { return s.study().Selected != "" && editable(s) }

func editable(s *screen) bool { return !s.editor.Previewing() }

func hasCordon(s *screen) bool { return s.editor.Selection().Kind == editor.Cordon }

func newMenus(w *Window) *menus {
	m := &menus{Window: w}
	m.main = fyne.NewMainMenu(m.fileMenu(), m.editMenu(), m.schemeMenu(), m.trafficMenu(), m.airMenu(), m.peopleMenu(), m.viewMenu(), m.compareMenu(), m.presentMenu(),
		fyne.NewMenu("Help", m.global("Mouse and Keys", nil, w.showKeys), m.global("About Tollscape", nil, w.showAbout)))
	w.SetMainMenu(m.main)
	return m
}

func (m *menus) fileMenu() *fyne.Menu {
	m.recent = submenu("Open Recent")
	samples := submenu("Open Sample")
	for _, name := range sample.Names() {
		samples.ChildMenu.Items = append(samples.ChildMenu.Items, m.global(sample.Title(name), nil, func() { m.openSample(name, false) }))
	}
	samples.ChildMenu.Items = append(samples.ChildMenu.Items, fyne.NewMenuItemSeparator(),
		m.global("A Fresh Copy of the Demo City", nil, func() { m.openSample(demo, true) }))
	quit := m.global("Quit", command(fyne.KeyQ, 0), func() { m.leave(m.app.Quit) })
	quit.IsQuit = true
	return fyne.NewMenu("File",
		m.global("Open…", command(fyne.KeyO, 0), m.pickStudy), m.recent, samples, fyne.NewMenuItemSeparator(),
		m.item("Save", command(fyne.KeyS, 0), (*screen).save),
		m.item("Save As…", command(fyne.KeyS, fyne.KeyModifierShift), func(s *screen) { s.showSaveAs(nil) }), fyne.NewMenuItemSeparator(),
		m.global("Import…", command(fyne.KeyI, 0), func() { m.showImport("") }), m.global("Download a Network…", nil, m.showDownload),
		submenu("Add to This Study",
			m.when(placed, m.item("Population…", nil, (*screen).importPopulation)),
			m.when(func(s *screen) bool { return placed(s) && len(s.study().Population) == 0 }, m.item("Residents Estimated from the Streets…", nil, (*screen).estimateResidents)),
			m.when(placed, m.item("Weather…", nil, (*screen).importWeather)),
			m.when(placed, m.item("Receptors or Monitors…", nil, (*screen).importReceptors)),
			m.when(placed, m.item("Street Canyons…", nil, (*screen).importCanyons)),
			m.item("Trip Table…", nil, (*screen).importTrips), m.item("Counts…", nil, (*screen).addCounts), m.item("Bus Lines…", nil, (*screen).importBusLines),
			m.item("Scheme or Boundary…", nil, (*screen).importScheme), m.when(placed, m.item("Backdrop…", nil, (*screen).addBackdrop))),
		m.item("Export…", command(fyne.KeyE, 0), (*screen).showExport), m.item("Write a Report…", command(fyne.KeyP, 0), (*screen).showReport), m.item("Export as GMNS…", nil, (*screen).showGMNS), fyne.NewMenuItemSeparator(), quit)
}

func (m *menus) editMenu() *fyne.Menu {
	undo := m.item("Undo", &fyne.ShortcutUndo{}, func(s *screen) { s.editor.Undo() })
	redo := m.item("Redo", &fyne.ShortcutRedo{}, func(s *screen) { s.editor.Redo() })
	m.Canvas().AddShortcut(command(fyne.KeyZ, fyne.KeyModifierShift), func(fyne.Shortcut) { redo.Action() })
	m.states = append(m.states, func(s *screen) {
		undo.Label, undo.Disabled = "Undo "+s.editor.UndoName(), s.editor.UndoName() == ""
		redo.Label, redo.Disabled = "Redo "+s.editor.RedoName(), s.editor.RedoName() == ""
	})
	return fyne.NewMenu("Edit", undo, redo,
		m.when(func(s *screen) bool { return s.editor.Selection().Kind != editor.Nothing }, m.item("Delete Selection", nil, func(s *screen) { s.editor.Delete() })),
		fyne.NewMenuItemSeparator(),
		m.item("Assumptions…", command(fyne.KeyComma, 0), func(s *screen) { s.showAssumptions("") }),
		m.item("Fleet…", nil, func(s *screen) { s.showAssumptions(fleetTab) }))
}

func (m *menus) schemeMenu() *fyne.Menu {
	tool := func(label string, t editor.Tool) *fyne.MenuItem {
		return m.when(placed, m.item(label, nil, func(s *screen) { s.setTool(t) }))
	}
	return fyne.NewMenu("Scheme",
		m.item("New", command(fyne.KeyN, 0), (*screen).newScheme),
		m.when(hasScheme, m.item("Duplicate", command(fyne.KeyD, 0), func(s *screen) { s.editor.DuplicateScheme() })),
		m.when(hasScheme, m.item("Rename…", nil, (*screen).showRename)),
		m.when(hasScheme, m.item("Delete", nil, func(s *screen) { s.editor.DeleteScheme() })), fyne.NewMenuItemSeparator(),
		tool("Draw a Cordon", editor.CordonTool), tool("Toll a Link", editor.LinkTool), tool("Place a Park-and-Ride Site", editor.SiteTool), tool("Place a Receptor", editor.ReceptorTool),
		m.when(hasCordon, m.item("Snap the Cordon to Roads", nil, (*screen).snap)),
		m.when(hasCordon, m.item("Suggest Park-and-Ride Sites", nil, (*screen).suggestSites)),
		m.when(editable, m.item("When and Who Pays, Cap and Costs…", nil, (*screen).showTerms)),
		m.item("Find a Link…", command(fyne.KeyF, 0), (*screen).showFindLink), fyne.NewMenuItemSeparator(),
		m.when(placed, m.item("Suggest a Zone…", nil, (*screen).showSuggestions)),
		m.item("Optimize…", command(fyne.KeyO, fyne.KeyModifierShift), (*screen).showOptimize),
		m.item("Where Searches Run…", nil, func(s *screen) { s.showWorkers(func() {}) }), fyne.NewMenuItemSeparator(),
		m.when(func(s *screen) bool { return s.runner.Manual || s.waitsForRun() }, m.item("Run", command(fyne.KeyR, 0), func(s *screen) { s.runner.Run() })),
		m.ticked(func(s *screen) bool { return !s.runner.Manual }, m.item("Run After Every Edit", nil, func(s *screen) { s.runner.SetManual(!s.runner.Manual) })),
		m.item("Who Pays and Who Gains…", nil, (*screen).showBurdens), m.item("All Indicators…", nil, (*screen).showIndicators))
}

func (m *menus) trafficMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	for i, label := range []string{"Static", "Queues Through the Peak", "Queues That Spill Back"} {
		traffic := model.TrafficModels()[i]
		items = append(items, m.ticked(func(s *screen) bool { return s.study().Settings.Traffic == traffic }, m.item(label, nil, func(s *screen) { s.setTraffic(traffic) })))
	}
	timed := func(s *screen) bool { return s.study().PeakIndex() >= 0 }
	return fyne.NewMenu("Traffic", append(items, fyne.NewMenuItemSeparator(),
		m.when(func(s *screen) bool { return s.timeBar.intervals() > 0 }, m.item("Play or Pause the Peak", nil, func(s *screen) { s.timeBar.togglePlay() })),
		m.when(timed, m.item("Charts of the Peak…", nil, (*screen).showPeakCharts)),
		m.item("The Peak's Assumptions…", nil, func(s *screen) { s.showAssumptions(model.PeakTopic) }), fyne.NewMenuItemSeparator(),
		m.item("Check the Network…", nil, (*screen).showDiagnosis), m.item("Compare with Counts…", nil, (*screen).showCounts))...)
}

func (m *menus) airMenu() *fyne.Menu {
	item := func(label string, do func(*screen)) *fyne.MenuItem { return m.when(placed, m.item(label, nil, do)) }
	tab := func(label, name string) *fyne.MenuItem {
		return m.item(label, nil, func(s *screen) { s.showAssumptions(name) })
	}
	return fyne.NewMenu("Air",
		item("Air and Health…", (*screen).showHealth), item("Compare with Monitors…", (*screen).showMonitors), fyne.NewMenuItemSeparator(),
		item("Receptors from a File…", (*screen).importReceptors), item("Generate Receptors…", (*screen).showGenerate),
		m.when(hasGenerated, m.item("Remove Generated Receptors", nil, (*screen).removeGenerated)), fyne.NewMenuItemSeparator(),
		tab("Weather…", weatherTab), tab("Limits and Background…", model.AirTopic), tab("Emission Factors…", model.EmissionTopic), tab("Population Groups…", model.HealthTopic))
}

func (m *menus) viewMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	choice := func(label string, is func(layer.Choice) bool, set func(*layer.Choice)) {
		items = append(items, m.when(placed, m.ticked(func(s *screen) bool { return is(s.choice) }, m.item(label, nil, func(s *screen) { s.setChoice(set) }))))
	}
	for _, l := range layer.All {
		choice(l.Label, func(c layer.Choice) bool { return c.Layer == l }, func(c *layer.Choice) { c.Layer = l })
	}
	items = append(items[:mainLayers:mainLayers], submenu("More Maps", items[mainLayers:]...), fyne.NewMenuItemSeparator())
	for mode := range layer.Change + 1 {
		choice(mode.String(), func(c layer.Choice) bool { return c.Mode == mode }, func(c *layer.Choice) { c.Mode = mode })
	}
	looks := submenu("Theme")
	for _, look := range []widgets.Look{widgets.LightLook, widgets.DarkLook, widgets.SystemLook} {
		looks.ChildMenu.Items = append(looks.ChildMenu.Items, m.ticked(func(*screen) bool { return m.look() == look }, m.global(string(look), nil, func() {
			m.app.Preferences().SetString(lookKey, string(look))
			m.app.Settings().SetTheme(widgets.Theme(look))
		})))
	}
	return fyne.NewMenu("View", append(items, fyne.NewMenuItemSeparator(),
		m.when(placed, m.item("Fit the Network", command(fyne.Key0, 0), (*screen).fitNetwork)),
		m.when(placed, m.item("Fit the Scheme", nil, (*screen).fitScheme)), fyne.NewMenuItemSeparator(),
		m.ticked(func(s *screen) bool { return s.schemes.object.Visible() }, m.item("Schemes Panel", nil, func(s *screen) { s.fold(s.schemes.object) })),
		m.ticked(func(s *screen) bool { return s.results.object.Visible() }, m.item("Results Panel", nil, func(s *screen) { s.fold(s.results.object) })),
		m.global("Basemap…", nil, m.showBasemap), looks)...)
}

func (m *menus) compareMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	for tab, label := range []string{"Table of All Schemes…", "Scatter of Two Indicators…", "Maps Side by Side…", "Toll Sweep…", "Robustness Check…"} {
		items = append(items, m.item(label, nil, func(s *screen) { s.showCompare(tab) }))
	}
	items[0].Shortcut = command(fyne.KeyK, 0)
	m.when(placed, items[mapsTab])
	return fyne.NewMenu("Compare", items...)
}

func (m *menus) presentMenu() *fyne.Menu {
	return fyne.NewMenu("Present", m.when(placed, m.item("Start (F5)", nil, (*screen).startPresenting)),
		m.when(func(s *screen) bool { return placed(s) && editable(s) }, m.item("Save This View…", command(fyne.KeyB, 0), (*screen).saveView)),
		m.when(placed, m.item("Saved Views…", nil, (*screen).showViews)), fyne.NewMenuItemSeparator(),
		m.when(placed, m.item("What Changes at a Place…", command(fyne.KeyL, 0), (*screen).showFindPlace)))
}

func (w *Window) look() widgets.Look {
	return widgets.Look(w.app.Preferences().StringWithFallback(lookKey, string(widgets.LightLook)))
}

func (s *screen) fitScheme() { s.mapView.fit(layer.Focus(s.study().Network, s.editor.Scheme().Area())) }

func (m *menus) update() {
	for _, state := range m.states {
		state(m.screen)
	}
	shown := m.screen.saver.Path()
	for _, item := range m.items {
		shown += fmt.Sprint(item.Label, item.Disabled, item.Checked)
	}
	if shown == m.shown {
		return
	}
	m.shown, m.recent.ChildMenu.Items = shown, nil
	for _, path := range m.Window.recent() {
		label := filepath.Base(path) + "  (" + filepath.Base(filepath.Dir(path)) + ")"
		m.recent.ChildMenu.Items = append(m.recent.ChildMenu.Items, fyne.NewMenuItem(label, func() { m.open(path) }))
	}
	m.main.Refresh()
}
