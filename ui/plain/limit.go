package plain

import (
	"fmt"
	"strings"

	"tollscape/model"
)

// Limit words a receptor's limit.
func Limit(l model.Limit) string {
	var bounds []string
	if l.Most > 0 {
		bounds = append(bounds, fmt.Sprintf("%g µg/m³", l.Most))
	}
	if l.Ratio > 0 {
		bounds = append(bounds, fmt.Sprintf("%g × baseline", l.Ratio))
	}
	when := "annual mean"
	if l.Probability > 0 {
		when = fmt.Sprintf("%.4g%% of hours", 100*l.Probability)
	}
	return fmt.Sprintf("%s ≤ %s, %s", l.Species, strings.Join(bounds, " and "), when)
}

// Standing gives the figure by which a reading meets or misses a limit.
func Standing(l model.Limit, r model.Reading) string {
	if l.Probability > 0 {
		return fmt.Sprintf("under it %.3g%% of hours", 100*r.Chance)
	}
	return Number(r.Annual[l.Species]) + " µg/m³ annual"
}
