package city

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model/exposure"
	"tollscape/model/network"
)

// settle houses people more densely toward the center, and the poorer of them
// nearer the motorway.
func (b *builder) settle() []exposure.Block {
	const spacing = 220.0
	var blocks []exposure.Block
	for y := -7000.0; y <= 7000; y += spacing {
		for x := -7500.0; x <= 7500; x += spacing {
			p := orb.Point{x + 20*b.random.NormFloat64(), y + 20*b.random.NormFloat64()}
			if !b.open(p) {
				continue
			}
			d := districtAt(p)
			radius, _ := polar(p)
			fromMotorway := math.Abs(radius - ringRadius)
			perKm2 := d.density * (1500 + 9000*math.Exp(-radius*radius/(3300*3300)) + 2500*math.Exp(-fromMotorway/450))
			income := d.wealth * (68000 - 41000*math.Exp(-fromMotorway/800)) * math.Exp(0.12*b.random.NormFloat64())
			blocks = append(blocks, exposure.Block{
				ID: strconv.Itoa(len(blocks) + 1), Center: p, Area: 1.2 * spacing * spacing, Income: 100 * math.Round(income/100),
				People: math.Round(perKm2 * spacing * spacing / 1e6 * math.Exp(0.15*b.random.NormFloat64())),
			})
		}
	}
	return blocks
}

type zone struct {
	node         int32
	people, jobs float64
	// byIncome divides its people among the three income classes.
	byIncome        [3]float64
	country, estate bool
}

// makeZones groups the blocks around well-spaced centers, closer together
// downtown, and adds a zone for the country beyond each radial road.
func (b *builder) makeZones(blocks []exposure.Block) []zone {
	var zones []zone
	nearest := func(p orb.Point) (index int, distance float64) {
		distance = math.Inf(1)
		for i, z := range zones {
			if d := planar.Distance(b.point(z.node), p); d < distance && !crossesRiver(b.point(z.node), p) {
				index, distance = i, d
			}
		}
		return index, distance
	}
	for _, i := range b.random.Perm(len(blocks)) {
		p := blocks[i].Center
		radius, _ := polar(p)
		if _, distance := nearest(p); distance > 560+0.1*radius {
			zones = append(zones, zone{node: b.addZone(p, b.junctionsNear(p, 4))})
		}
	}
	for _, block := range blocks {
		i, _ := nearest(block.Center)
		radius, _ := polar(block.Center)
		zones[i].people += block.People
		for class, typical := range [...]float64{28000, 48000, 80000} {
			zones[i].byIncome[class] += block.People * math.Exp(-math.Pow(math.Log(block.Income/typical)/0.42, 2))
		}
		zones[i].jobs += 0.3*block.People + 900*math.Exp(-radius*radius/(1300*1300))
	}
	for _, estate := range []orb.Point{place(4100, 335), place(4050, 62), place(4000, 205), place(3000, 300), place(4100, 112)} {
		i, _ := nearest(estate)
		zones[i].jobs, zones[i].estate = zones[i].jobs+7000, true
	}
	for i, gate := range b.gates {
		node := b.addZone(place(gateRadius+900, radials[i].angle), []int32{gate})
		people := 9000 + 6*radials[i].suburb
		zones = append(zones, zone{node: node, people: people, byIncome: [3]float64{0.25 * people, 0.6 * people, 0.4 * people}, jobs: 7000, country: true})
	}
	return zones
}

func (b *builder) junctionsNear(p orb.Point, count int) []int32 {
	near := slices.DeleteFunc(slices.Clone(b.junctions), func(n int32) bool { return crossesRiver(p, b.point(n)) })
	slices.SortStableFunc(near, func(m, n int32) int {
		return cmp.Compare(planar.DistanceSquared(p, b.point(m)), planar.DistanceSquared(p, b.point(n)))
	})
	return near[:count]
}

func (b *builder) addZone(p orb.Point, junctions []int32) int32 {
	node := b.addNode(p, false)
	b.net.Nodes[node].Zone, b.net.Nodes[node].NoThrough = true, true
	for _, junction := range junctions {
		length := math.Round(100 + planar.Distance(p, b.point(junction)))
		b.addBothWays(network.Link{From: node, To: junction, Length: length, FreeTime: 60 + 3.6*length/25, Capacity: 9000, Connector: true})
	}
	return node
}
