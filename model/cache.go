package model

import (
	"math"
	"slices"
	"sync"

	"tollscape/model/air"
	"tollscape/model/assign"
	"tollscape/model/exposure"
	"tollscape/model/network"
)

// A Cache keeps the work that evaluations of one study share: its baseline, the
// geometry of its dispersion, and its residents. Each part is made again when
// what it was made from changes. The zero value is ready, and it is safe for
// concurrent use.
type Cache struct {
	graph     memo[graphKey, *assign.Graph]
	baseline  memo[baselineKey, *assign.Solution]
	sources   memo[sourcesKey, *sources]
	residents memo[residentsKey, *exposure.Residents]
	rows      memo[rowsKey, [][]float32]
	baseAir   memo[baseAirKey, fields]

	mutex  sync.Mutex
	recent []solved
}

type graphKey struct {
	network *network.Network
	hours   float64
}

type baselineKey struct {
	graph                            *assign.Graph
	demand                           *network.Demand
	linear                           bool
	valueOfTime, distanceWeight, gap float64
}

type sourcesKey struct {
	network   *network.Network
	weather   identity[air.Weather]
	roughness float64
}

type residentsKey struct {
	network    *network.Network
	population identity[exposure.Block]
}

type rowsKey struct {
	sources   *sources
	receptors identity[Receptor]
}

type baseAirKey struct {
	baseline  *assign.Solution
	sources   *sources
	residents residentsKey
	settings  Settings
}

// A memo holds the last value that was made, under its key.
type memo[K comparable, V any] struct {
	mutex sync.Mutex
	key   K
	value V
	full  bool
}

func (m *memo[K, V]) get(key K, produce func() (V, error)) (V, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if !m.full || m.key != key {
		value, err := produce()
		if err != nil {
			return value, err
		}
		m.key, m.value, m.full = key, value, true
	}
	return m.value, nil
}

// solved is the equilibrium under one set of tolls.
type solved struct {
	baseline   *assign.Solution
	response   Response
	elasticity float64
	toll       []float64
	solution   *assign.Solution
}

// nearest returns the solved scheme whose tolls differ least from those wanted,
// weighing each link by its baseline flow. That may be the baseline itself.
func (c *Cache) nearest(want solved) *assign.Solution {
	distance := func(toll []float64) float64 {
		total := 0.0
		for l, t := range want.toll {
			if toll != nil {
				t -= toll[l]
			}
			total += math.Abs(t) * (1 + want.baseline.Flow[l])
		}
		return total
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	best, least := want.baseline, distance(nil)
	for _, s := range c.recent {
		if s.baseline == want.baseline && s.response == want.response && s.elasticity == want.elasticity {
			if d := distance(s.toll); d < least {
				best, least = s.solution, d
			}
		}
	}
	return best
}

func (c *Cache) remember(s solved) {
	const kept = 3
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.recent = slices.DeleteFunc(c.recent, func(old solved) bool { return old.baseline != s.baseline || slices.Equal(old.toll, s.toll) })
	if len(c.recent) == kept {
		c.recent = slices.Delete(c.recent, 0, 1)
	}
	c.recent = append(c.recent, s)
}
