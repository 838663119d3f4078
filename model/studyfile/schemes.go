package studyfile

import (
	"encoding/json"
	"errors"
	"fmt"

	"tollscape/geo/gpkg"
	"tollscape/model"
	"tollscape/model/scheme"
)

func sameSchemes(a, b *model.Study) bool { return model.Same(a.Schemes, b.Schemes) }

func (l *loader) scheme(name string) (*scheme.Scheme, error) {
	i := l.study.SchemeIndex(name)
	if i < 0 {
		return nil, fmt.Errorf("scheme %q is missing from the table schemes", name)
	}
	return &l.study.Schemes[i], nil
}

var candidatesTable = table{
	Schema: gpkg.Schema{Name: "candidates", Description: "Links that might be tolled", Columns: []string{"link TEXT"}},
	same:   func(a, b *model.Study) bool { return model.Same(a.Candidates, b.Candidates) },
	write: func(w *writer, s *model.Study) {
		for _, id := range s.Candidates {
			w.row(id)
		}
	},
	read: func(l *loader) error {
		var id string
		if err := l.scan(&id); err != nil {
			return err
		}
		l.study.Candidates = append(l.study.Candidates, id)
		return l.link(id)
	},
}

var schemesTable = table{
	Schema: gpkg.Schema{Name: "schemes", Description: "Charging schemes, in order", Columns: []string{"name TEXT"}},
	same:   sameSchemes,
	write: func(w *writer, s *model.Study) {
		for _, one := range s.Schemes {
			w.row(one.Name)
		}
	},
	read: func(l *loader) error {
		var s scheme.Scheme
		if err := l.scan(&s.Name); err != nil {
			return err
		}
		if l.study.SchemeIndex(s.Name) >= 0 {
			return fmt.Errorf("scheme %q is there twice", s.Name)
		}
		l.study.Schemes = append(l.study.Schemes, s)
		return model.CheckSchemeName(s.Name)
	},
	finish: func(l *loader) error {
		if l.study.SchemeIndex(l.study.Selected) < 0 {
			l.study.Selected = ""
		}
		return nil
	},
}

// A cordon that crosses itself is kept as it is: that is an edit under way, to
// be mended in the window.
var cordonsTable = table{
	Schema: gpkg.Schema{Name: "cordons", Description: "Each scheme's cordons", Geometry: "MULTIPOLYGON", Columns: []string{
		"scheme TEXT", "name TEXT", "toll REAL", "overrides TEXT",
	}},
	same: sameSchemes,
	write: func(w *writer, s *model.Study) {
		for _, one := range s.Schemes {
			for _, c := range one.Cordons {
				var overrides []byte
				if len(c.Overrides) > 0 && w.err == nil {
					overrides, w.err = json.Marshal(c.Overrides)
				}
				w.feature(c.Area, one.Name, c.Name, c.Toll, string(overrides))
			}
		}
	},
	read: func(l *loader) error {
		var g gpkg.Geometry
		var c scheme.Cordon
		var owner, overrides string
		if err := l.scan(&g, &owner, text{&c.Name}, &c.Toll, text{&overrides}); err != nil {
			return err
		}
		s, err := l.scheme(owner)
		if err != nil {
			return err
		}
		if overrides != "" && json.Unmarshal([]byte(overrides), &c.Overrides) != nil {
			return errors.New(`overrides must be a JSON list such as [{"link": "12", "enters": false}]`)
		}
		for _, o := range c.Overrides {
			if err := l.link(o.Link); err != nil {
				return err
			}
		}
		c.Area, err = areaOf(g)
		s.Cordons = append(s.Cordons, c)
		return errors.Join(err, scheme.CheckToll(c.Toll))
	},
}

var linkTollsTable = table{
	Schema: gpkg.Schema{Name: "link_tolls", Description: "Each scheme's tolls on single links", Columns: []string{"scheme TEXT", "link TEXT", "toll REAL"}},
	same:   sameSchemes,
	write: func(w *writer, s *model.Study) {
		for _, one := range s.Schemes {
			for _, t := range one.LinkTolls {
				w.row(one.Name, t.Link, t.Toll)
			}
		}
	},
	read: func(l *loader) error {
		var t scheme.LinkToll
		var owner string
		if err := l.scan(&owner, &t.Link, &t.Toll); err != nil {
			return err
		}
		s, err := l.scheme(owner)
		if err != nil {
			return err
		}
		s.LinkTolls = append(s.LinkTolls, t)
		return errors.Join(l.link(t.Link), scheme.CheckToll(t.Toll))
	},
}
