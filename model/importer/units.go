package importer

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb/planar"

	"tollscape/geo/disk"
	"tollscape/model/network"
)

type unit struct {
	names []string // the flag's first, the word for prose second
	size  float64  // in meters or seconds
}

var (
	lengthUnits = []unit{
		{[]string{"km", "kilometers", "kilometres"}, 1000},
		{[]string{"mi", "miles", "mile"}, 1609.344},
		{[]string{"m", "meters", "metres"}, 1},
		{[]string{"ft", "feet"}, 0.3048},
	}
	timeUnits = []unit{
		{[]string{"min", "minutes", "mins"}, 60},
		{[]string{"s", "seconds", "sec"}, 1},
		{[]string{"h", "hours", "hr"}, 3600},
	}
)

func findUnit(units []unit, name string) (unit, bool) {
	for _, u := range units {
		if slices.Contains(u.names, strings.ToLower(name)) {
			return u, true
		}
	}
	return units[0], false
}

// medianOver returns the median of what the roads have of a ratio, or zero.
func medianOver(net *network.Network, ratio func(l int) (above, below float64)) float64 {
	var ratios []float64
	for l := range net.Links {
		if above, below := ratio(l); above > 0 && below > 0 && !net.Links[l].Connector {
			ratios = append(ratios, above/below)
		}
	}
	if ratios == nil {
		return 0
	}
	slices.Sort(ratios)
	return ratios[len(ratios)/2]
}

// drawnPerStated is the links' length on the map over their stated length.
func drawnPerStated(net *network.Network) float64 {
	return medianOver(net, func(l int) (float64, float64) { return planar.Length(net.Line(l)), net.Links[l].Length })
}

func freeSpeed(net *network.Network) float64 {
	return medianOver(net, func(l int) (float64, float64) { return 3.6 * net.Links[l].Length, net.Links[l].FreeTime })
}

func plausibleSpeed(kmh float64) bool { return kmh >= 8 && kmh <= 150 }

func plausibleScale(drawnPerStated float64) bool { return math.Abs(math.Log(drawnPerStated)) < 0.3 }

const typicalSpeed = 45

func nearestUnit(meters float64) unit {
	return slices.MinFunc(lengthUnits, func(a, b unit) int {
		return cmp.Compare(math.Abs(math.Log(meters/a.size)), math.Abs(math.Log(meters/b.size)))
	})
}

// guessLengthUnit takes the unit that fits the map, or else the speeds.
func (im *importing) guessLengthUnit(time unit) unit {
	net := im.study.Network
	if net.Placed && !im.system.local {
		drawn := drawnPerStated(net)
		best := nearestUnit(drawn)
		if plausibleScale(drawn / best.size) {
			im.note("The file names no length unit. Lengths were read as %s, which fits the map.", best.names[1])
			return best
		}
	}
	speed := freeSpeed(net) / time.size
	guess := lengthUnits[0]
	if speed > 0 && !plausibleSpeed(speed*guess.size) {
		guess = nearestUnit(typicalSpeed / speed)
	}
	im.note("The file names no length unit. Lengths were read as %s: if that is wrong, import again and state the unit.", guess.names[1])
	return guess
}

func (im *importing) convertUnits() error {
	net, settings := im.study.Network, &im.study.Settings
	time, _ := findUnit(timeUnits, cmp.Or(im.options.TimeUnit, im.file.TimeUnit))
	length, stated := findUnit(lengthUnits, cmp.Or(im.options.LengthUnit, im.file.LengthUnit))
	if !stated {
		length = im.guessLengthUnit(time)
	}
	tolled := 0
	for i := range net.Links {
		l := &net.Links[i]
		l.Length, l.FreeTime, l.Toll = l.Length*length.size, l.FreeTime*time.size, l.Toll/100
		if err := l.Check(); err != nil {
			return disk.Errorf(im.files.Network, "link "+net.Ends(i), "%w", err)
		}
		if l.Toll > 0 {
			tolled++
		}
	}
	settings.Miles = length.names[0] == "mi" || length.names[0] == "ft"
	im.study.Classes[0].ValueOfTime = cmp.Or(im.options.ValueOfTime, im.study.Classes[0].ValueOfTime)
	settings.DistanceWeight = im.options.DistanceWeight * 1000 / length.size
	if tolled > 0 {
		im.note("%d links already have a toll. It was read as cents, and is part of the baseline.", tolled)
	}
	im.restateCapacities()
	if speed := freeSpeed(net); speed > 0 && !plausibleSpeed(speed) {
		im.note("The typical free-flow speed comes out as %.3g km/h, so emissions are not to be trusted. Check the units of length (%s) and time (%s).",
			speed, length.names[0], time.names[0])
	}
	return im.checkScale()
}

// checkScale compares the map with the stated lengths. A local plane has no
// scale of its own, and takes theirs.
func (im *importing) checkScale() error {
	net := im.study.Network
	if !net.Placed {
		return nil
	}
	drawn := drawnPerStated(net)
	if im.system.local {
		return im.scaleLocal(1 / cmp.Or(drawn, 1))
	}
	if drawn > 0 && !plausibleScale(drawn) {
		im.note("Links are typically %.3g times as long in the network file as on the map. Check the length unit and the coordinate system.", 1/drawn)
	}
	return nil
}
