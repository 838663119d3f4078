package editor

import (
	"cmp"
	"slices"

	"tollscape/model"
	"tollscape/model/network"
	"tollscape/model/scheme"
)

// A Scope says whose a change to a road is.
type Scope int

// The scopes.
const (
	InScheme Scope = iota
	InStudy
)

func (e *Editor) workOn(works []scheme.Work, link int) int {
	return slices.IndexFunc(works, func(w scheme.Work) bool { return w.Link == e.study.Network.Links[link].ID })
}

// HasWork reports whether the selected scheme changes a link.
func (e *Editor) HasWork(link int) bool { return e.workOn(e.Scheme().Works, link) >= 0 }

// Link returns a link as the selected scheme leaves it.
func (e *Editor) Link(link int) network.Link {
	if i := e.workOn(e.Scheme().Works, link); i >= 0 {
		return e.Scheme().Works[i].On(e.study.Network.Links[link])
	}
	return e.study.Network.Links[link]
}

// ChangeLinks does a work on each of some links, unless the scheme could then not be run.
func (e *Editor) ChangeLinks(links []int, work scheme.Work, scope Scope) error {
	if work == (scheme.Work{}) {
		return nil
	}
	var works []scheme.Work
	for _, l := range links {
		work.Link = e.study.Network.Links[l].ID
		works = append(works, work)
	}
	altered, err := scheme.Alter(e.study.Network, works)
	if err != nil {
		return err
	} else if scope == InStudy {
		if charges, err := e.study.Lay(scheme.Scheme{Works: works}); err == nil {
			if err := e.study.CheckBans(scheme.Scheme{Works: works}, charges); err != nil {
				return err
			}
		}
		return e.Try("change road", func(study *model.Study) { study.Network = altered })
	}
	return e.TryScheme("change road", func(s *scheme.Scheme) {
		for k, w := range works {
			if i := e.workOn(s.Works, links[k]); i < 0 {
				s.Works = append(s.Works, w)
			} else {
				old := s.Works[i]
				s.Works[i] = scheme.Work{Link: w.Link, Capacity: cmp.Or(w.Capacity, old.Capacity), Speed: cmp.Or(w.Speed, old.Speed), Lanes: cmp.Or(w.Lanes, old.Lanes), Access: cmp.Or(w.Access, old.Access)}
			}
		}
	})
}

// DropWorks leaves some links as the study has them.
func (e *Editor) DropWorks(links []int) {
	e.Edit("restore road", inScheme(func(s *scheme.Scheme) {
		s.Works = slices.DeleteFunc(s.Works, func(w scheme.Work) bool { return e.among(links, w.Link) })
	}))
}
