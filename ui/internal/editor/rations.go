package editor

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/model/scheme"
)

// SetRations replaces the selected scheme's districts, unless they are at fault.
func (e *Editor) SetRations(rations []scheme.Ration) error {
	if _, err := e.study.Lay(scheme.Scheme{Rations: rations}); err != nil {
		return err
	}
	if !slices.EqualFunc(rations, e.Scheme().Rations, func(a, b scheme.Ration) bool {
		return a.Name == b.Name && a.Withheld == b.Withheld && a.Area.Equal(b.Area)
	}) {
		e.Edit("ration permits", inScheme(func(s *scheme.Scheme) { s.Rations = rations }))
	}
	return nil
}

// DrawDistrict makes the boundary that is drawn next, with the cordon tool, a district that withholds a share.
func (e *Editor) DrawDistrict(withheld float64) {
	e.district = &withheld
	e.OnChange()
}

// DrawsDistrict reports whether that is under way.
func (e *Editor) DrawsDistrict() bool { return e.district != nil && e.tool == CordonTool }

// finishDistrict puts the new one first, so that it counts where it overlaps others. One that crosses itself is left to be mended.
func (e *Editor) finishDistrict() {
	r := scheme.Ration{Name: fmt.Sprintf("District %d", len(e.Scheme().Rations)+1), Area: orb.MultiPolygon{{append(slices.Clone(e.draft), e.draft[0])}}, Withheld: *e.district}
	if r.Check() == nil {
		e.draft, e.tool, e.district = nil, SelectTool, nil
		e.Edit("draw district", inScheme(func(s *scheme.Scheme) { s.Rations = slices.Insert(s.Rations, 0, r) }))
	}
}
