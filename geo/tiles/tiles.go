// Package tiles draws a basemap on a study's plane, from the XYZ tiles of a server or of an MBTiles file.
package tiles

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"image"
	"image/draw"
	_ "image/jpeg" // a format of tiles
	_ "image/png"  // and another
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"
	_ "golang.org/x/image/webp" // and a third
	"golang.org/x/sync/errgroup"

	"tollscape/geo"
)

// A Map is one source's tiles, the latest of which it keeps in memory. It is safe for concurrent use.
type Map struct {
	// Credit must be shown with it.
	Credit string

	source interface {
		// tile returns nothing for one that the source lacks.
		tile(context.Context, maptile.Tile) ([]byte, error)
	}
	least, most int
	// turns lets two requests run at once.
	turns  chan struct{}
	mutex  sync.Mutex
	images map[maptile.Tile]*image.NRGBA
	order  []maptile.Tile
	// After a fault, the source is left alone until a time.
	fault error
	until time.Time
}

const (
	// mostInView keeps even a poster from being a bulk download.
	mostInView = 120
	kept       = 300
	respite    = 30 * time.Second
)

// Open takes an MBTiles file, or a server's address with {z}, {x} and {y} in it, whose tiles are kept in a folder.
// The credit goes before the file's own. Nothing is fetched yet.
func Open(address, credit, cache string) (m *Map, err error) {
	if m = (&Map{most: 19}); strings.HasSuffix(strings.ToLower(address), ".mbtiles") {
		m, err = openArchive(address)
	} else if m.source, err = newServer(address, cache); strings.Contains(address, "openstreetmap.") {
		m.Credit = osmCredit
	}
	if err != nil {
		return nil, err
	}
	m.Credit, m.turns, m.images = cmp.Or(credit, m.Credit), make(chan struct{}, 2), map[maptile.Tile]*image.NRGBA{}
	return m, nil
}

func decode(data []byte) (*image.NRGBA, error) {
	about, _, err := image.DecodeConfig(bytes.NewReader(data))
	var img image.Image
	if err == nil && about.Width == about.Height && about.Width > 0 && about.Width <= 1024 {
		img, _, _ = image.Decode(bytes.NewReader(data)) // a damaged one leaves no picture
	}
	if img == nil {
		return nil, errors.New("a tile is not a square picture in PNG, JPEG or WebP")
	}
	plain := image.NewNRGBA(image.Rect(0, 0, about.Width, about.Height))
	draw.Draw(plain, plain.Rect, img, img.Bounds().Min, draw.Src)
	return plain, nil
}

// A View is a part of a plane, and the meters that one of a tile's pixels should cover there.
type View struct {
	Plane  geo.Plane
	Bound  orb.Bound
	Meters float64
}

// fraction returns where a place lies among the tiles of a zoom.
func (v View) fraction(p orb.Point, zoom int) orb.Point {
	return maptile.Fraction(v.Plane.ToLonLat(p), maptile.Zoom(zoom))
}

// wanted lists a view's tiles, from its middle outward; none if the source has nothing coarse enough.
func (m *Map) wanted(v View) (list []maptile.Tile) {
	const equator = 40075016.686 / 256
	if max(v.Bound.Right(), v.Bound.Top(), -v.Bound.Left(), -v.Bound.Bottom()) > 3*geo.Reach {
		return nil
	}
	ideal := int(math.Round(math.Log2(equator * math.Cos(v.Plane.Lat*math.Pi/180) / v.Meters)))
	for zoom := min(max(ideal, m.least), m.most); zoom >= m.least && list == nil; zoom-- {
		middle := v.fraction(v.Bound.Center(), zoom)
		b := middle.Bound()
		for _, corner := range v.Bound.ToRing() {
			b = b.Extend(v.fraction(corner, zoom))
		}
		if few := (b.Right()-b.Left()+1)*(b.Top()-b.Bottom()+1) <= mostInView; !few {
			continue
		}
		for y := max(0, int(b.Bottom())); y <= min(int(b.Top()), 1<<zoom-1); y++ {
			for x := max(0, int(b.Left())); x <= min(int(b.Right()), 1<<zoom-1); x++ {
				list = append(list, maptile.New(uint32(x), uint32(y), maptile.Zoom(zoom)))
			}
		}
		away := func(t maptile.Tile) float64 {
			return math.Hypot(float64(t.X)+0.5-middle[0], float64(t.Y)+0.5-middle[1])
		}
		slices.SortFunc(list, func(a, b maptile.Tile) int { return cmp.Compare(away(a), away(b)) })
	}
	return list
}

// Fetch brings the tiles of a view, and no others. It calls arrived, from any goroutine, after each that is new.
func (m *Map) Fetch(ctx context.Context, v View, arrived func()) error {
	var group errgroup.Group
	for _, t := range m.wanted(v) {
		select {
		case m.turns <- struct{}{}:
		case <-ctx.Done():
			return errors.Join(ctx.Err(), group.Wait())
		}
		group.Go(func() error {
			defer func() { <-m.turns }()
			return m.fetch(ctx, t, arrived)
		})
	}
	return group.Wait()
}

func (m *Map) fetch(ctx context.Context, t maptile.Tile, arrived func()) error {
	m.mutex.Lock()
	_, known := m.images[t]
	fault, resting := m.fault, time.Now().Before(m.until)
	if m.mutex.Unlock(); known {
		return nil
	}
	if resting {
		// What the cache has can still be had.
		var stop context.CancelFunc
		ctx, stop = context.WithCancel(ctx)
		stop()
	}
	var img *image.NRGBA
	data, err := m.source.tile(ctx, t)
	if err == nil && len(data) > 0 {
		img, err = decode(data)
	}
	m.mutex.Lock()
	if err != nil && ctx.Err() == nil {
		m.fault, m.until = err, time.Now().Add(respite)
	} else if err != nil && resting {
		err = fault
	} else if err == nil {
		if m.images[t], m.order = img, append(m.order, t); len(m.order) > kept {
			delete(m.images, m.order[0])
			m.order = m.order[1:]
		}
	}
	if m.mutex.Unlock(); img != nil {
		arrived()
	}
	return err
}

// Draw returns a view from the tiles at hand, or from coarser ones. It is clear where there are none.
func (m *Map) Draw(v View, size image.Point) *image.NRGBA {
	const step = 16 // pixels, over which the two projections are as good as parallel
	out, wanted := image.NewNRGBA(image.Rectangle{Max: size}), m.wanted(v)
	if wanted == nil {
		return out
	}
	zoom := wanted[0].Z
	corner := func(x, y int) orb.Point {
		b := v.Bound
		return v.fraction(orb.Point{b.Left() + (b.Right()-b.Left())*(float64(x)+0.5)/float64(size.X), b.Top() - (b.Top()-b.Bottom())*(float64(y)+0.5)/float64(size.Y)}, int(zoom))
	}
	var last maptile.Tile
	var img *image.NRGBA
	var up int
	for y0 := 0; y0 < size.Y; y0 += step {
		for x0 := 0; x0 < size.X; x0 += step {
			origin, east, south := corner(x0, y0), corner(x0+step, y0), corner(x0, y0+step)
			for k := range step * step {
				dx, dy := float64(k%step)/step, float64(k/step)/step
				x, y := origin[0]+dx*(east[0]-origin[0])+dy*(south[0]-origin[0]), origin[1]+dx*(east[1]-origin[1])+dy*(south[1]-origin[1])
				if inside := x >= 0 && y >= 0 && x0+k%step < size.X && y0+k/step < size.Y; !inside {
					continue
				}
				if t := maptile.New(uint32(x), uint32(y), zoom); t != last || img == nil && k == 0 {
					last = t
					img, up = m.nearest(t)
				}
				if scale := 1 / float64(int(1)<<up); img != nil {
					sample(out.Pix[out.PixOffset(x0+k%step, y0+k/step):], img, x*scale-math.Floor(x*scale), y*scale-math.Floor(y*scale))
				}
			}
		}
	}
	return out
}

// nearest returns a tile, or else the one so many zooms up that covers it.
func (m *Map) nearest(t maptile.Tile) (img *image.NRGBA, up int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for ; m.images[t] == nil && t.Z > 0 && up < 6; up++ {
		t = t.Parent()
	}
	return m.images[t], up
}

// sample blends the four pixels around a place in a tile, which runs from 0 to 1.
func sample(into []uint8, img *image.NRGBA, x, y float64) {
	side := img.Rect.Dx()
	x, y = max(0, x*float64(side)-0.5), max(0, y*float64(side)-0.5)
	left, top := int(x), int(y)
	right, bottom, u, v := min(left+1, side-1), min(top+1, side-1), x-float64(left), y-float64(top)
	for c := range 4 {
		at := func(x, y int) float64 { return float64(img.Pix[y*img.Stride+4*x+c]) }
		into[c] = uint8((1-v)*(at(left, top)+u*(at(right, top)-at(left, top))) + v*(at(left, bottom)+u*(at(right, bottom)-at(left, bottom))) + 0.5)
	}
}
