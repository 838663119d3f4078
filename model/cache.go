package model

import (
	"math"
	"slices"
	"sync"

	"tollscape/geo"
	"tollscape/model/emission"
	"tollscape/model/exposure"
	"tollscape/model/network"
	"tollscape/model/scheme"
)

// A Cache keeps the work that evaluations of one study share: its baseline, the
// geometry of its dispersion, and its residents. Each part is made again when
// what it was made from changes. The zero value is ready, and it is safe for
// concurrent use.
type Cache struct {
	baseline  memo[systemKey, *traffic]
	firstBest memo[healthKey, *traffic]
	incomes   memo[incomesKey, [][exposure.IncomeGroups]float64]
	air       memo[atmosphereKey, *atmosphere]
	streets   memo[streetsKey, *streets]
	residents memo[residentsKey, *exposure.Residents]
	weighed   memo[*exposure.Residents, [2]*geo.Raster]
	// These are the baseline's.
	dayAir, periodAir memo[baseAirKey, fields]
	lives             memo[livesKey, *Lives]
	homes             memo[healthKey, exposure.Summary]

	mutex  sync.Mutex
	recent []solved
}

type healthKey struct {
	baseline *traffic
	// These decide the health costs.
	air       fields
	residents *exposure.Residents
	groups    identity[exposure.Group]
}

type incomesKey struct {
	network    *network.Network
	population identity[exposure.Block]
}

type residentsKey struct {
	population identity[exposure.Block]
	groups     identity[exposure.Group]
	grid       geo.Grid
}

type baseAirKey struct {
	baseline *traffic
	period   string
	classes  [MaxClasses]Class
	streets  *streets
	factors  identity[emission.Factor]
	grid     geo.Grid
	settings Settings
}

// A shelf keeps values for as long as it has room.
type shelf[K comparable, V any] struct {
	mutex sync.Mutex
	items map[K]shelved[V]
	bytes int
}

type shelved[V any] struct {
	value V
	bytes int
}

// find returns the zero value for a key that it does not have.
func (s *shelf[K, V]) find(key K) V {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.items[key].value
}

func (s *shelf[K, V]) keep(key K, value V, bytes, room int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.items == nil {
		s.items = map[K]shelved[V]{}
	}
	if s.bytes+bytes <= room {
		s.bytes += bytes - s.items[key].bytes
		s.items[key] = shelved[V]{value, bytes}
	}
}

func (s *shelf[K, V]) retain(keys map[K]bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for key, item := range s.items {
		if !keys[key] {
			s.bytes -= item.bytes
			delete(s.items, key)
		}
	}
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

// solved is the equilibrium under one scheme.
type solved struct {
	before, after *traffic
	scheme        scheme.Scheme
	nominal       []float64
}

// nominal sums up a scheme as one toll a link, to tell how alike two are.
func nominal(s scheme.Scheme, charges *scheme.Charges) []float64 {
	tolls, license, hourly := slices.Clone(charges.Toll), 0.0, 0.0
	for _, c := range s.Cordons {
		license, hourly = license+c.License(), hourly+c.Rate(scheme.Time, scheme.Delay)
	}
	for l, link := range charges.Network().Links {
		tolls[l] += charges.Withheld(link.From)
		tolls[l] += when(charges.Entry[l], license) + charges.Share[l]*hourly/60
	}
	return tolls
}

// nearest returns the solved scheme whose tolls differ least from a new one's,
// weighing each link by its baseline flow. That may be the baseline itself, or
// the very same scheme.
func (c *Cache) nearest(before *traffic, s scheme.Scheme, charges *scheme.Charges) (start *traffic, same bool) {
	wanted := nominal(s, charges)
	distance := func(tolls []float64) float64 {
		total := 0.0
		for l, toll := range wanted {
			total += math.Abs(toll-tolls[l]) * (1 + before.solution.Periods[0].Flow[l])
		}
		return total
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	start, least := before, distance(make([]float64, len(wanted)))
	for _, old := range c.recent {
		if old.before != before {
			continue
		}
		if old.scheme.SameCharges(s) {
			return old.after, true
		}
		if d := distance(old.nominal); d <= least {
			start, least = old.after, d
		}
	}
	return start, false
}

func (c *Cache) remember(s solved) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.recent = append(slices.DeleteFunc(c.recent, func(old solved) bool { return old.before != s.before }), s)
	c.recent = slices.Delete(c.recent, 0, max(0, len(c.recent)-s.after.worthKeeping()))
}

// worthKeeping is how many equilibria of this size fit in about 100 MB.
func (t *traffic) worthKeeping() int { return min(max(1e6/(1+t.pairs()), 1), 4) }

func (t *traffic) pairs() (pairs int) {
	for _, period := range t.solution.Periods {
		for _, class := range period.Classes {
			pairs += len(class.Trips)
		}
	}
	return pairs
}

// WorthKeeping is how many results like this one it is reasonable to hold on to.
func (r *Result) WorthKeeping() int { return r.After.traffic.worthKeeping() }
