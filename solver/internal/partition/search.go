package partition

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Graph is roads, each the two directions between its nodes.
type Graph struct {
	Ends [][2]int32
	// at lists the roads of each node.
	at [][]int32
}

// NewGraph takes the nodes of each road, numbered below a count.
func NewGraph(ends [][2]int32, nodes int) *Graph {
	g := &Graph{ends, make([][]int32, nodes)}
	for r, e := range ends {
		g.at[e[0]], g.at[e[1]] = append(g.at[e[0]], int32(r)), append(g.at[e[1]], int32(r))
	}
	return g
}

// Hops returns how many roads lie between one and each other, going only by some if those are given; −1 for out of reach.
func (g *Graph) Hops(from int, by []bool) []int {
	hops, queue := slices.Repeat([]int{-1}, len(g.Ends)), append(make([]int32, 0, len(g.Ends)), int32(from))
	hops[from] = 0
	for k := 0; k < len(queue); k++ {
		for _, node := range g.Ends[queue[k]] {
			for _, next := range g.at[node] {
				if hops[next] < 0 && (by == nil || by[next]) {
					hops[next], queue = hops[queue[k]]+1, append(queue, next)
				}
			}
		}
	}
	return hops
}

// Threshold proposes the density from which a road is congested: the one that parts the roads into the two most
// distinct classes (Otsu, 1979). The densest fiftieth count as no denser than the next.
func Threshold(densities []float64) (threshold float64) {
	sorted := slices.Sorted(slices.Values(densities))
	n := len(sorted)
	for i := range sorted {
		sorted[i] = min(sorted[i], cmp.Or(sorted[n-1-n/50], math.Inf(1)))
	}
	all, below, widest := floats.Sum(sorted), 0.0, 0.0
	for i := 1; i < n; i++ {
		below += sorted[i-1]
		low, high := below/float64(i), (all-below)/float64(n-i)
		if apart := float64(i) * float64(n-i) * (high - low) * (high - low); apart > widest && sorted[i] > sorted[i-1] {
			widest, threshold = apart, (low+high)/2
		}
	}
	return threshold
}

// power is both p_K and p_D.
const power = 5

// Congestion returns the density similarity of each road (equation 3.36).
func Congestion(densities []float64, threshold float64) []float64 {
	measures := make([]float64, len(densities))
	for r, k := range densities {
		measures[r] = math.Pow(min(k/threshold, 1), power)
	}
	return measures
}

// Reach returns the hops around a road within which congestion stands out most from the rest, and by how many
// standard errors, but for a constant factor.
func (g *Graph) Reach(congestion []float64, center int) (reach int, contrast float64) {
	hops, n := g.Hops(center, nil), float64(len(congestion))
	counts, sums := make([]float64, slices.Max(hops)+1), make([]float64, slices.Max(hops)+1)
	for r, d := range hops {
		if d >= 0 {
			counts[d], sums[d] = counts[d]+1, sums[d]+congestion[r]
		}
	}
	floats.CumSum(counts, counts)
	floats.CumSum(sums, sums)
	mean := floats.Sum(congestion) / n
	for d, count := range counts {
		if z := (sums[d] - mean*count) / math.Sqrt(count*(1-count/n)); count <= n/2 && z > contrast {
			reach, contrast = d, z
		}
	}
	return reach, contrast
}

// Center proposes the road that congestion stands out most around.
func (g *Graph) Center(congestion []float64) (center int) {
	const sweeps, tries = 60, 12
	smooth, nodes, best := slices.Clone(congestion), make([]float64, len(g.at)), -1.0
	for sweep := 1; sweep <= sweeps; sweep++ {
		for n, roads := range g.at {
			nodes[n] = 0
			for _, r := range roads {
				nodes[n] += smooth[r] / float64(max(len(roads), 3)) // so that a dead end is no center
			}
		}
		for r, e := range g.Ends {
			smooth[r] = (nodes[e[0]] + nodes[e[1]]) / 2
		}
		if road := floats.MaxIdx(smooth); sweep == 1 || sweep%(sweeps/tries) == 0 {
			if _, contrast := g.Reach(congestion, road); contrast >= best {
				center, best = road, contrast
			}
		}
	}
	return center
}

// Nearness returns the distance similarity of each road (equation 3.37).
func (g *Graph) Nearness(center, reach int) []float64 {
	hops := g.Hops(center, nil)
	measures, farthest := make([]float64, len(hops)), slices.Max(hops)
	for r, d := range hops {
		if d > reach {
			measures[r] = math.Pow(float64(farthest-d)/float64(farthest-reach), power)
		} else if d >= 0 {
			measures[r] = 1
		}
	}
	return measures
}

// A Cluster is one solution.
type Cluster struct {
	// Weight is θ: how much congestion counts beside nearness.
	Weight float64
	Roads  []bool
	// Homogeneity and Compactness are the means of the two similarities.
	Homogeneity, Compactness float64
	// gain is δ (equation 7.1).
	gain float64
}

// Measure describes some roads.
func Measure(roads []bool, congestion, nearness []float64) Cluster {
	c, count := Cluster{Roads: roads}, 1e-300
	for r, in := range roads {
		if in {
			c.Homogeneity, c.Compactness, count = c.Homogeneity+congestion[r], c.Compactness+nearness[r], count+1
		}
	}
	c.Homogeneity, c.Compactness = c.Homogeneity/count, c.Compactness/count
	return c
}

// Overlap is the share of the roads in either of two sets that are in both.
func Overlap(a, b []bool) float64 {
	both, either := 0.0, 1e-300
	for r := range a {
		if a[r] && b[r] {
			both++
		}
		if a[r] || b[r] {
			either++
		}
	}
	return both / either
}

// Search is the hierarchical search algorithm. It returns the knees of the front from the greatest down, and after
// them the most compact cluster. The thesis leaves open how large a δ is significant, and how fine θ gets at most.
func Search(congestion, nearness []float64) (knees []Cluster) {
	const large, finest = 0.02, 100
	var sampled []Cluster
	measures := make([]float64, len(congestion))
	for parts, crowded := 10, true; crowded && parts <= finest; parts *= 10 {
		sampled, crowded = nil, false
		for m := range parts + 1 {
			weight := float64(m) / float64(parts)
			floats.AddScaled(floats.ScaleTo(measures, weight, congestion), 1-weight, nearness)
			c := Measure(split(measures), congestion, nearness)
			if c.Weight = weight; m > 0 {
				last := sampled[m-1]
				c.gain = c.Homogeneity/max(last.Homogeneity, 1e-9) + c.Compactness/max(last.Compactness, 1e-9) - 2
				crowded = crowded || c.gain > large && last.gain > large
			}
			sampled = append(sampled, c)
		}
	}
	// A run of gains is one knee, at its end.
	run := 0.0
	for m, c := range sampled {
		if run += max(c.gain, 0); m+1 < len(sampled) && sampled[m+1].gain > large/10 && c.gain < 2*large {
			continue
		}
		dominated := slices.ContainsFunc(sampled, func(other Cluster) bool {
			return other.Homogeneity > c.Homogeneity+large/2 && other.Compactness > c.Compactness+large/2
		})
		if c.gain, run = run, 0; c.gain > large && !dominated {
			knees = append(knees, c)
		}
	}
	slices.SortStableFunc(knees, func(a, b Cluster) int { return cmp.Compare(b.gain, a.gain) })
	return append(knees, sampled[0])
}

// Fill gives each link with no density, marked as NaN, the mean of its neighbors that have one, until none is left
// (equation 3.49). Links that no detector is joined to get zero.
func Fill(densities []float64, neighbors func(link int) []int) {
	var missing []int
	for l, k := range densities {
		if math.IsNaN(k) {
			missing = append(missing, l)
		}
	}
	for all := missing; ; {
		var filled []int
		var means []float64
		for _, l := range missing {
			sum, count := 0.0, 0.0
			for _, other := range neighbors(l) {
				if k := densities[other]; !math.IsNaN(k) {
					sum, count = sum+k, count+1
				}
			}
			if count > 0 && math.IsNaN(densities[l]) {
				filled, means = append(filled, l), append(means, sum/count)
			}
		}
		missing = nil
		for i, l := range filled {
			densities[l], missing = means[i], append(missing, neighbors(l)...)
		}
		slices.Sort(missing)
		if missing = slices.DeleteFunc(slices.Compact(missing), func(l int) bool { return !math.IsNaN(densities[l]) }); len(missing) == 0 {
			for _, l := range all {
				if math.IsNaN(densities[l]) {
					densities[l] = 0
				}
			}
			return
		}
	}
}
