package importer

import (
	"cmp"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// holding is one person's grants of one type: those that Laurel has, and then those that the step adds.
type holding struct {
	had, added []grant.Record
}

// endOf sorts days so that having none comes last.
func endOf(lastDay calendar.Day) calendar.Day { return cmp.Or(lastDay, "9999") }

func compareFacts(a, b grant.Facts) int {
	return cmp.Or(cmp.Compare(endOf(a.LastDay), endOf(b.LastDay)), cmp.Compare(a.ObtainedOn, b.ObtainedOn))
}

// grantAll plans a person's grants. The one that is to hold a type's place goes first: a suspended one, or else the newest.
func (st *step) grantAll(p *person, who account.Person, records []grant.Record) {
	held := map[id.Type]*holding{}
	of := func(t id.Type) *holding {
		held[t] = cmp.Or(held[t], &holding{})
		return held[t]
	}
	for _, record := range records {
		of(record.TypeID).had = append(of(record.TypeID).had, record)
	}
	order := []grant.Status{grant.Suspended, "", grant.Expired, grant.Superseded, grant.Revoked}
	entries := slices.SortedStableFunc(slices.Values(p.entries), func(a, b *entry) int {
		return cmp.Or(slices.Index(order, a.status)-slices.Index(order, b.status), compareFacts(b.completed(st.today), a.completed(st.today)))
	})
	for _, e := range entries {
		st.types[e.kind.Label] = st.types[e.kind.Label].plus(st.grant(p, who, e, of(e.kind.ID)))
	}
}

// grant plans one entry, and counts it.
func (st *step) grant(p *person, who account.Person, e *entry, h *holding) Grants {
	g := grant.Grant{ID: id.New[id.Grant](), PersonID: who.ID, HolderName: cmp.Or(e.holderName, p.Name, who.Name), Facts: e.completed(st.today), Claims: e.claims}
	g.Standing = grant.Standing{Status: cmp.Or(e.status, grant.Active), ExpiresAt: g.LastDay.End(st.org.Location())}
	g.Status = g.At(st.now)
	label := e.kind.Label
	if same, found := h.repeats(e, g); found {
		st.compare(p, e, same)
		return Grants{Unchanged: 1}
	}
	if why := st.refusal(p, who, g, h); why != "" {
		st.note(Problem, e.row, p, e.column, why, label)
		return Grants{}
	}
	counts := Grants{Created: 1}
	current, inFile := h.current()
	if current.ID != "" && !inFile && current.Counts(st.now) && e.ObtainedOn+e.LastDay != "" && endOf(g.LastDay) < endOf(current.LastDay) {
		st.note(Warning, e.row, p, e.column, "%s lasts longer in Laurel than in the file, and still counts. Correct it on its page if the file is right.", label)
	}
	switch {
	case g.Status == grant.Expired:
		counts.Expired = 1
		st.note(Lapsed, e.row, p, e.column, "%s ended on %s.", label, g.LastDay.In(message.English))
	case g.Status != grant.Active || current.ID == "":
	case inFile: // an earlier card, beside the one that holds the place
		g.Status = grant.Superseded
	case compareFacts(g.Facts, current.Facts) <= 0 || g.LastDay == current.LastDay && e.ObtainedOn == "":
		return Grants{Unchanged: 1}
	default:
		g.Renews, counts.Renewed = current.ID, 1
		st.note(Change, e.row, p, e.column, "%s is renewed: %s.", label, event.Change(current.LastDay.In(message.English), g.LastDay.In(message.English)))
	}
	if e.ObtainedOn+e.LastDay == "" && !e.never && g.LastDay != "" && g.Status == grant.Active {
		st.note(Warning, e.row, p, e.column, "%s has no date, so it counts as obtained today.", label)
	}
	h.added = append(h.added, grant.Record{ID: g.ID, Standing: g.Standing, Facts: g.Facts})
	st.grants = append(st.grants, planned{g, e.kind})
	return counts
}

// repeats returns the grant that an entry only says again. A tick repeats any, or running a file on another day would renew it.
func (h *holding) repeats(e *entry, g grant.Grant) (grant.Record, bool) {
	// An export has a revoked grant, and the one that restored it, with the same dates.
	added := slices.DeleteFunc(slices.Clone(h.added), func(r grant.Record) bool { return (r.Status == grant.Revoked) != (g.Status == grant.Revoked) })
	all := slices.Concat(h.had, added)
	at := slices.IndexFunc(all, func(r grant.Record) bool {
		switch {
		case e.LastDay != "":
			return r.LastDay == e.LastDay
		case e.ObtainedOn != "":
			return r.ObtainedOn == e.ObtainedOn || r.LastDay != "" && r.LastDay == g.LastDay
		}
		return !e.never || r.LastDay == ""
	})
	if at < 0 {
		return grant.Record{}, false
	}
	if current := slices.IndexFunc(all, func(r grant.Record) bool { return r.LastDay == all[at].LastDay && r.Status == g.Status }); current >= 0 {
		at = current
	}
	return all[at], true
}

// current returns the grant that holds the type's place, which may be zero.
func (h *holding) current() (r grant.Record, inFile bool) {
	holdsPlace := func(r grant.Record) bool { return r.Status == grant.Active || r.Status == grant.Suspended }
	if at := slices.IndexFunc(h.added, holdsPlace); at >= 0 {
		return h.added[at], true
	}
	if at := slices.IndexFunc(h.had, holdsPlace); at >= 0 {
		return h.had[at], false
	}
	return r, false
}

// compare warns where a grant that is left alone is not as the file has it.
func (st *step) compare(p *person, e *entry, same grant.Record) {
	differ := func(given, has string) bool { return given != "" && given != has }
	barred := func(status grant.Status) bool { return status == grant.Revoked || status == grant.Suspended }
	switch {
	case barred(same.Status) && e.status != same.Status:
		st.note(Warning, e.row, p, e.column, "%s is %s here, and stays so.", e.kind.Label, same.Status)
	case barred(e.status) && e.status != same.Status:
		st.note(Warning, e.row, p, e.column, "%s is %s in the file, but not here. An import does not change that: do it on the credential's page.", e.kind.Label, e.status)
	case differ(e.Number, same.Number) || differ(e.AwardedBy, same.AwardedBy):
		st.note(Warning, e.row, p, e.column, "%s is recorded with these dates, under another number or awarding body. Correct it on its page if the file is right.", e.kind.Label)
	}
}

// refusal says why a grant cannot be added, with a place for its type's label, or gives "".
func (st *step) refusal(p *person, who account.Person, g grant.Grant, h *holding) string {
	for _, r := range h.had {
		// A grant that lasts past a revocation would end it, even as history.
		outlasts := g.ExpiresAt.IsZero() || g.ExpiresAt.After(r.RevokedAt)
		switch {
		case r.RevocationStands && outlasts && g.Status != grant.Revoked:
			return "%s was revoked, and an import never gives it back. Restore or grant it from their page."
		case r.Status == grant.Suspended && g.Status != grant.Expired:
			return "%s is suspended, and an import never lifts that. Reinstate it first."
		case g.Status == grant.Revoked || g.Status == grant.Suspended:
			return "Laurel has its own record of %s for them, so an import cannot suspend or revoke it. Do that on the credential's page."
		}
	}
	if current, _ := h.current(); current.ID != "" && g.Status == grant.Suspended {
		return "%s is suspended in more than one row."
	}
	if p.is != "" && who.Disabled() && g.Status == grant.Active {
		return "They are disabled, so %s is not recorded. Enable them first."
	}
	return ""
}
