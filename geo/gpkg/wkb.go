package gpkg

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/paulmach/orb"
)

// A wkbReader reads well-known binary. Unlike orb's, it takes heights and measures, and drops them.
type wkbReader struct {
	rest  []byte
	order binary.ByteOrder
	// stride is the bytes of one position.
	stride int
	err    error
}

func (r *wkbReader) take(n int) []byte {
	if len(r.rest) < n {
		r.rest, r.err = nil, errors.New("the geometry is cut short")
		return make([]byte, n)
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *wkbReader) point() orb.Point {
	b := r.take(r.stride)
	return orb.Point{math.Float64frombits(r.order.Uint64(b)), math.Float64frombits(r.order.Uint64(b[8:]))}
}

func many[T any](r *wkbReader, one func() T) (list []T) {
	for n := r.order.Uint32(r.take(4)); n > 0 && r.err == nil; n-- {
		list = append(list, one())
	}
	return list
}

func parts[T orb.Geometry](r *wkbReader) []T {
	return many(r, func() T {
		part, fits := r.shape(true).(T)
		if !fits && r.err == nil {
			r.err = errors.New("the geometry is damaged")
		}
		return part
	})
}

func (r *wkbReader) shape(isPart bool) orb.Geometry {
	if r.order = binary.BigEndian; r.take(1)[0] == 1 {
		r.order = binary.LittleEndian
	}
	code := r.order.Uint32(r.take(4))
	extra := code&0xffff/1000 | code>>31 | code>>29&2 // a bit for heights, and one for measures
	r.stride = 16 + 8*int(extra&1+extra>>1&1)
	switch kind := code & 0xffff % 1000; {
	case kind == 1:
		return r.point()
	case kind == 2:
		return orb.LineString(many(r, r.point))
	case kind == 3:
		return orb.Polygon(many(r, func() orb.Ring { return many(r, r.point) }))
	case isPart:
	case kind == 4:
		return orb.MultiPoint(parts[orb.Point](r))
	case kind == 5, kind == 11:
		return orb.MultiLineString(parts[orb.LineString](r))
	case kind == 6, kind == 12:
		return orb.MultiPolygon(parts[orb.Polygon](r))
	}
	if r.err == nil {
		r.err = errors.New("the geometry is a curve or a collection: save it as plain points, lines or polygons")
	}
	return nil
}
