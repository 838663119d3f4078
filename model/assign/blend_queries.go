package assign

// ClassFlows returns each class's vehicles by link.
func (b *Blend) ClassFlows() [][]float64 {
	flows := make([][]float64, len(b.period.Classes))
	for c := range flows {
		flows[c] = make([]float64, len(b.state))
	}
	for l := range b.state {
		total := 0.0
		for n, flow := range b.on(int32(l)) {
			if s := b.streams[n]; flow > 0 {
				flows[s.class][l] += float64(flow) / s.pce
				total += float64(flow)
			}
		}
		// Single precision leaves the sum a little off the link's own flow.
		for c := 0; c < len(flows) && total > 0; c++ {
			flows[c][l] *= max(0, b.period.Flow[l]-b.period.Preload[l]) / total
		}
	}
	return flows
}

// A Trace follows the vehicles that use some links.
type Trace struct {
	// Flow is by link, and From and To by node.
	Flow, From, To []float64
}

// Follow adds to a trace the vehicles that use a link.
func (b *Blend) Follow(link int, trace *Trace) {
	g, streams := b.graph, len(b.streams)
	inbound := make([][]int32, len(g.deadEnd))
	for l, head := range g.head {
		inbound[head] = append(inbound[head], int32(l))
	}
	waiting := make([]float64, len(g.deadEnd))
	for n, flow := range b.on(int32(link)) {
		if flow <= 0 {
			continue
		}
		s := b.streams[n]
		vehicles := float64(flow) / s.pce
		trace.Flow[link] += vehicles
		trace.From[s.node] += vehicles
		// spread passes vehicles from node to node, each link taking its part of all
		// that the stream has there. What no link takes has arrived.
		spread := func(start int32, links func(node int32, take func(link, next int32))) {
			waiting[start] = vehicles
			for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
				node := queue[0]
				here, reach := waiting[node], float64(b.reach[int(node)*streams+n])
				if waiting[node] = 0; node == s.node || reach <= 0 || here < 1e-7*vehicles {
					continue
				}
				left := here
				links(node, func(l, next int32) {
					if part := min(left, here*float64(b.flow[int(l)*streams+n])/reach); part > 0 {
						if waiting[next] == 0 {
							queue = append(queue, next)
						}
						trace.Flow[l], waiting[next], left = trace.Flow[l]+part, waiting[next]+part, left-part
					}
				})
				if left > 1e-4*here {
					trace.To[node] += left
				}
			}
		}
		spread(g.tail[link], func(node int32, take func(link, next int32)) {
			for _, l := range inbound[node] {
				take(l, g.tail[l])
			}
		})
		spread(g.head[link], func(node int32, take func(link, next int32)) {
			for _, a := range g.arcs[g.first[node]:g.first[node+1]] {
				take(a.link, a.head)
			}
		})
	}
}

// Paid returns what each pair's trips pay in all, in seconds, by class. Where a
// tariff adds up over links it is read from the blended flows. Under a cap or a
// fee it is the solution's own, whose routes a Blend moves only at equal charge.
func (b *Blend) Paid() [][]float64 {
	paid := make([][]float64, len(b.period.Classes))
	for c, class := range b.period.Classes {
		paid[c] = append(paid[c], class.Paid...)
	}
	g, streams := b.graph, len(b.streams)
	mean, unmet := make([]float64, len(g.deadEnd)), make([]int, len(g.deadEnd))
	for n, s := range b.streams {
		t := s.tariff()
		if t == nil || t.Cap > 0 || t.Fees != nil {
			continue
		}
		clear(mean)
		clear(unmet)
		for l, head := range g.head {
			if b.flow[l*streams+n] > 0 {
				unmet[head]++
			}
		}
		// In topological order, a node's mean charge is that of the ways into it.
		for ready := []int32{s.node}; len(ready) > 0; ready = ready[1:] {
			for _, a := range g.arcs[g.first[ready[0]]:g.first[ready[0]+1]] {
				flow, reach := float64(b.flow[int(a.link)*streams+n]), float64(b.reach[int(a.head)*streams+n])
				if flow <= 0 || a.head == s.node {
					continue
				}
				mean[a.head] += flow / max(reach, flow) * (mean[ready[0]] + at(t.Toll, a.link) + at(t.PerTime, a.link)*b.state[a.link].time())
				if unmet[a.head]--; unmet[a.head] == 0 {
					ready = append(ready, a.head)
				}
			}
		}
		for k, pair := range s.pairs {
			if s.tariffIndex(k) == s.index && unmet[pair.To] == 0 {
				paid[s.class][s.first+k] = max(0, mean[pair.To]) * flowOf(s.routesOf(k)) / s.pce
			}
		}
	}
	return paid
}
