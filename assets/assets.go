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

// Grids is the parameters of national grids and US state planes, as CSV. The figures are those of the EPSG
// dataset. A code that ends in "us" or "ft" counts in US survey feet or in feet.
//
//go:embed grids.csv
var Grids string
