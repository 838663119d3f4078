// Package assets embeds the icon and the default tables. It imports nothing of
// Tollscape.
package assets

import _ "embed"

// Icon is the program's icon, as a PNG drawn from icon.svg.
//
//go:embed icon.png
var Icon []byte

// Exhaust is the table of exhaust emission curves, as CSV.
//
//go:embed exhaust.csv
var Exhaust string
