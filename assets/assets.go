// Package assets has the icon, the default tables and the version. It imports nothing of
// Tollscape.
package assets

import (
	_ "embed"
	"runtime/debug"
)

// Icon is the program's icon, as a PNG drawn from icon.svg.
//
//go:embed icon.png
var Icon []byte

// Exhaust is the table of exhaust emission curves, as CSV.
//
//go:embed exhaust.csv
var Exhaust string

// Grids is the parameters of national grids and US state planes, as CSV. The figures are those of the EPSG
// dataset. A code that ends in "us" or "ft" counts in US survey feet or in feet.
//
//go:embed grids.csv
var Grids string

// Version is the release's, as in FyneApp.toml.
const Version = "0.1.0"

// Build returns the version with the commit that the program was built from.
func Build() string {
	commit, changed := "unknown", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				commit = s.Value[:min(len(s.Value), 12)]
			} else if s.Key == "vcs.modified" && s.Value == "true" {
				changed = ", with changes"
			}
		}
	}
	return Version + " (commit " + commit + changed + ")"
}
