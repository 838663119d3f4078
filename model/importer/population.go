package importer

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/quadtree"

	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/model/exposure"
	"tollscape/model/internal/table"
	"tollscape/model/network"
)

// squareMeters gives each heading of an area column its unit.
var squareMeters = map[string]float64{
	"area_km2": 1e6, "sqkm": 1e6, "area_sqkm": 1e6, "area_m2": 1, "hectares": 1e4, "area_ha": 1e4,
	"sqmi": 2589988.110336, "area_sqmi": 2589988.110336, "area_mi2": 2589988.110336,
}

func (im *importing) readPopulation() error {
	if im.files.Population == "" {
		return nil
	}
	blocks, note, err := readPopulation(im.files.Population, im.study, im.system)
	if note != "" {
		im.note("%s", note)
	}
	im.study.Population = blocks
	return err
}

// ReadPopulation reads residents, in longitude and latitude, for an existing
// study. The note, if not empty, tells what had to be assumed.
func ReadPopulation(path string, study *model.Study) (blocks []exposure.Block, note string, err error) {
	return readPopulation(path, study, system{})
}

func readPopulation(path string, study *model.Study, s system) (blocks []exposure.Block, note string, err error) {
	if !study.Network.Placed {
		return nil, "", disk.Errorf(path, "", "residents cannot be placed on a network that has no coordinates: give its nodes too")
	}
	var (
		x      = table.Required("lon", "longitude", "lng", "long", "x", "easting")
		y      = table.Required("lat", "latitude", "y", "northing")
		people = table.Required("population", "pop", "people", "residents")
		id     = table.Optional("id", "geoid", "name", "zone", "tract")
		income = table.Optional("income", "median_hh_income", "median_income", "household_income", "mean_income")
		area   = table.Optional("area_km2", "sqkm", "area_sqkm", "area_m2", "hectares", "area_ha", "sqmi", "area_sqmi", "area_mi2")
	)
	t, err := table.Read(path, x, y, people, id, income, area)
	if err != nil {
		return nil, "", err
	}
	if heading := t.Heading(x); heading != "x" && heading != "easting" {
		s = system{}
	}
	near, nearby := study.Network.Bound().Pad(10e3), false
	blocks = make([]exposure.Block, len(t.Rows))
	for i, row := range t.Rows {
		b := &blocks[i]
		b.ID = cmp.Or(row.Text(id), strconv.Itoa(i+1))
		if err := row.Numbers(x.Into(&b.Center[0]), y.Into(&b.Center[1]), people.Into(&b.People), income.Into(&b.Income), area.Into(&b.Area)); err != nil {
			return nil, "", err
		}
		err := errors.Join(network.CheckAmount(t.Heading(people), b.People), network.CheckAmount(t.Heading(income), b.Income),
			network.CheckAmount(t.Heading(area), b.Area))
		if err == nil {
			b.Center, err = s.onPlane(b.Center, study.Plane)
		}
		if b.Area *= squareMeters[t.Heading(area)]; err == nil && b.Area > exposure.LargestBlock {
			err = errors.New("the area is over 10,000 km²: check the unit in its heading")
		}
		if err != nil {
			return nil, "", row.Errorf("%w", err)
		}
		nearby = nearby || near.Contains(b.Center)
	}
	if !nearby {
		return nil, "", t.Rows[0].Errorf("neither this row nor any other lies within 10 km of the network: check the coordinates and their system")
	}
	if guessed := guessAreas(blocks); guessed > 0 {
		note = strconv.Itoa(guessed) + " rows of the population have no area (area_km2 or sqmi). Each was spread as far as its neighbors."
	}
	return blocks, note, nil
}

// guessAreas gives each block without an area one from the distance to its
// fourth-nearest neighbor, which on a square lattice is the lattice's spacing.
func guessAreas(blocks []exposure.Block) (guessed int) {
	centers := make(orb.MultiPoint, len(blocks))
	for i, b := range blocks {
		centers[i] = b.Center
	}
	tree := quadtree.New(centers.Bound().Pad(1))
	// Many rows at one place would make the tree as deep as they are many.
	seen := map[orb.Point]bool{}
	for _, c := range centers {
		if !seen[c] {
			seen[c] = tree.Add(c) == nil
		}
	}
	var found []orb.Pointer
	for i := range blocks {
		if blocks[i].Area > 0 {
			continue
		}
		spacing := 0.0
		for _, neighbor := range tree.KNearest(found, centers[i], 5) {
			spacing = max(spacing, planar.Distance(centers[i], neighbor.Point()))
		}
		blocks[i].Area = math.Pow(min(max(cmp.Or(spacing, 500), 30), 5000), 2)
		guessed++
	}
	return guessed
}

func medianPoint(points orb.MultiPoint) (median orb.Point) {
	values := make([]float64, len(points))
	for axis := range median {
		for i, p := range points {
			values[i] = p[axis]
		}
		slices.Sort(values)
		median[axis] = values[len(values)/2]
	}
	return median
}
