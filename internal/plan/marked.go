package plan

import "slices"

// A Marked is a function that //detpar:parallel asks a twin of.
type Marked struct {
	Pos  Position
	Name string // as for a site's Func
	Root *Reached

	// Unfit is set if it can have no twin, whatever its loops are like. Then Root is nil.
	Unfit *Refusal
}

// Complaint returns the first line of what is said when m cannot be made parallel.
func (m *Marked) Complaint(why *Refusal) string {
	return m.Name + " is marked //detpar:parallel, but cannot be made parallel: " + why.Summary
}

// A Reached is a function that a twin may call a copy of.
type Reached struct {
	Func  Func
	Calls []ReachedCall
}

// A ReachedCall is the callee's name in a call.
type ReachedCall struct {
	Offset int
	Callee *Reached
}

// Closure returns r and all that it calls, directly or not.
func (r *Reached) Closure() []*Reached {
	if r == nil {
		return nil
	}
	list, seen := []*Reached{r}, map[*Reached]bool{r: true}
	for i := 0; i < len(list); i++ {
		for _, call := range list[i].Calls {
			if !seen[call.Callee] {
				list, seen[call.Callee] = append(list, call.Callee), true
			}
		}
	}
	return list
}

// SitesUnder returns the sites in r's closure.
func (p *Package) SitesUnder(r *Reached) []*Site {
	closure := r.Closure()
	return slices.DeleteFunc(slices.Clone(p.Sites), func(s *Site) bool {
		return !slices.ContainsFunc(closure, func(r *Reached) bool { return r.Func.File == s.Pos.File && r.Func.Body.Contains(s.Offset) })
	})
}

// MarkedSites returns the sites that any marked function reaches.
func (p *Package) MarkedSites() map[*Site]bool {
	sites := map[*Site]bool{}
	for _, m := range p.Marked {
		for _, s := range p.SitesUnder(m.Root) {
			sites[s] = true
		}
	}
	return sites
}

// WhyNot returns the reasons that a marked function cannot be made parallel, or nil
// if it can.
func (p *Package) WhyNot(m *Marked) *Refusal {
	if m.Unfit != nil {
		return m.Unfit
	}
	sites := p.SitesUnder(m.Root)
	if slices.ContainsFunc(sites, (*Site).Parallel) {
		return nil
	}
	if len(sites) == 0 {
		return &Refusal{Kind: Light, Summary: "neither it nor a function of this package that it calls has a loop or two heavy calls", Try: "mark the function that does the work"}
	}
	if blocked := slices.DeleteFunc(slices.Clone(sites), func(s *Site) bool { return s.Refusal.Kind == Light }); len(blocked) > 0 {
		sites = blocked
	}
	slices.SortStableFunc(sites, Heavier)
	why := &Refusal{Kind: sites[0].Refusal.Kind, Summary: "every site that it reaches stays sequential", Try: sites[0].Refusal.Try}
	for _, s := range sites {
		why.Chain = append(append(why.Chain, Note{Pos: s.Pos, Text: s.Title() + " " + s.Refusal.Summary}), s.Refusal.Chain...)
	}
	return why
}
