package geo

import (
	"bytes"
	"encoding/binary"
	"io"
)

// WriteGeoTIFF writes a raster on a plane as one band of 32-bit floats, with the
// plane as its coordinate system (OGC GeoTIFF 1.1).
func WriteGeoTIFF(w io.Writer, r *Raster, plane Plane, description string) error {
	const header = 8
	corner := r.Center(r.Len() - r.Cols)
	const doubles, userDefined = 34736, 32767
	keys := []uint16{
		1, 1, 0, 12,
		1024, 0, 1, 1, // projected
		1025, 0, 1, 1, // a pixel is an area
		2048, 0, 1, 4326,
		3072, 0, 1, userDefined,
		3074, 0, 1, userDefined,
		3075, 0, 1, 1, // transverse Mercator
		3076, 0, 1, 9001, // meters
		3080, doubles, 1, 0, 3081, doubles, 1, 1, 3082, doubles, 1, 2, 3083, doubles, 1, 3, 3092, doubles, 1, 4,
	}
	size := uint32(4 * r.Len())
	tags := []tiffTag{
		tag(256, uint32(r.Cols)), tag(257, uint32(r.Rows)), tag[uint16](258, 32),
		tag[uint16](259, 1), // no compression
		tag[uint16](262, 1), // zero is black
		tag(270, append([]byte(description), 0)...),
		tag[uint32](273, header), tag[uint16](277, 1), tag(278, uint32(r.Rows)), tag(279, size),
		tag[uint16](339, 3), // floating point
		tag(33550, r.Cell, r.Cell, 0),
		tag(33922, 0, 0, 0, corner[0]-r.Cell/2, corner[1]+r.Cell/2, 0),
		tag(34735, keys...),
		tag(doubles, plane.Lon, plane.Lat, 0, 0, 1),
	}
	order := binary.LittleEndian
	file := order.AppendUint32([]byte("II*\x00"), header+size)
	for row := r.Rows - 1; row >= 0; row-- {
		file = appendValues(file, r.Values[row*r.Cols:][:r.Cols])
	}
	file = order.AppendUint16(file, uint16(len(tags)))
	var long []byte
	longAt := len(file) + 12*len(tags) + 4
	for _, t := range tags {
		file = order.AppendUint32(order.AppendUint16(order.AppendUint16(file, t.code), t.kind), t.count)
		if len(t.data) <= 4 {
			file = append(append(file, t.data...), make([]byte, 4-len(t.data))...)
			continue
		}
		file = order.AppendUint32(file, uint32(longAt+len(long)))
		long = append(append(long, t.data...), make([]byte, len(t.data)%2)...)
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(order.AppendUint32(file, 0)), bytes.NewReader(long)))
	return err
}

type tiffTag struct {
	code, kind uint16
	count      uint32
	data       []byte
}

func tag[T byte | uint16 | uint32 | float64](code uint16, values ...T) tiffTag {
	kindBySize := [...]uint16{1: 2, 2: 3, 4: 4, 8: 12} // text, short, long and double
	return tiffTag{code, kindBySize[binary.Size(values[0])], uint32(len(values)), appendValues(nil, values)}
}

func appendValues[T byte | uint16 | uint32 | float32 | float64](to []byte, values []T) []byte {
	to, _ = binary.Append(to, binary.LittleEndian, values) // it fails only for types of no fixed size
	return to
}
