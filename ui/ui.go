// Package ui opens Tollscape's window. It knows no equations.
package ui

import (
	"os"
	"path/filepath"
	"runtime/debug"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"tollscape/assets"
	"tollscape/ui/internal/window"
)

// Run shows the window until it is closed. With an empty path it opens the last
// study, or else the demo city.
func Run(path string) error {
	// Most of the heap is large flat arrays, which are quick to collect.
	debug.SetGCPercent(50)
	a := app.NewWithID("app.tollscape")
	a.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	home, err := os.UserConfigDir()
	if err != nil {
		home = os.TempDir()
	}
	w, err := window.New(a, fyne.Do, filepath.Join(home, "tollscape"))
	if err != nil {
		return err
	}
	a.Lifecycle().SetOnStarted(func() { w.Start(path) })
	w.ShowAndRun()
	return w.Flush()
}
