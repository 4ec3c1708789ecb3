package team

import "github.com/laurel-portal/laurel/app/grant"

// Show picks people for the matrix: those with a cell in one State, or one of these.
type Show string

const (
	ShowReady    Show = "ready"
	ShowNotReady Show = "not-ready"
	// ShowLacking is anyone in whom a type does not count, whatever the reason.
	ShowLacking Show = "lacking"
)

// In the SQL below, p is a person, ?0 the moment, ?1 the last day that counts as expiring, ?2 the types to look at and ?3 the organisation.
const (
	// askedSQL picks a request r that waits for a new grant.
	askedSQL = "r.status = 'pending' AND r.corrects_id IS NULL"
	// requiredSQL lists what is required of p, as cell.
	requiredSQL = "SELECT FROM team_members m JOIN team_requirements cell USING (team_id) WHERE m.person_id = p.id"
)

var (
	countsSQL    = grant.CurrentSQL + " AND " + grant.SQLAt(grant.CountsSQL, "?0")
	suspendedSQL = "g.status = 'suspended' AND " + grant.SQLAt(grant.StatusSQL, "?0") + " = 'suspended'"

	// readySQL is Row.Ready.
	readySQL = "(p.disabled_at IS NULL AND NOT EXISTS (" + requiredSQL + " AND NOT " + hasGrant("p.id", countsSQL) + "))"
)

// hasGrant says that a person has a grant g of cell's type that meets a condition.
func hasGrant(person, condition string) string {
	return "EXISTS (SELECT FROM grants g WHERE g.person_id = " + person + " AND g.type_id = cell.type_id AND " + condition + ")"
}

func hasAsked(person string) string {
	return "EXISTS (SELECT FROM requests r WHERE r.person_id = " + person + " AND r.type_id = cell.type_id AND " + askedSQL + ")"
}

// showSQL is the condition on p, or "" if there is no such thing to show. Nearly everyone lacks some type, so lacking
// and missing look only at what is required, unless the reader has picked the type.
func showSQL(show Show, typePicked bool) string {
	const holder = "cell.person_id"
	// IS TRUE keeps the condition out of the joins, which Postgres expects to leave one row, and then compares each row with each person.
	among := func(cells, condition string) string {
		return "p.id IN (SELECT " + holder + " FROM (SELECT person_id, type_id FROM " + cells + " AND org_id = ?3 AND type_id = ANY (?2::uuid[])) cell WHERE (" + condition + ") IS TRUE)"
	}
	wanted := func(condition string) string {
		if typePicked {
			return "EXISTS (SELECT FROM (SELECT (?2::uuid[])[1] AS type_id) cell WHERE " + condition + ")"
		}
		return "EXISTS (" + requiredSQL + " AND cell.type_id = ANY (?2::uuid[]) AND " + condition + ")"
	}
	notHeld := "NOT " + hasGrant(holder, "("+countsSQL+" OR "+suspendedSQL+")")
	lapsed := notHeld + " AND NOT " + hasAsked(holder)
	return map[Show]string{
		ShowReady:       readySQL,
		ShowNotReady:    "NOT " + readySQL,
		ShowLacking:     wanted("NOT " + hasGrant("p.id", countsSQL)),
		Show(Valid):     among("grants g WHERE "+countsSQL+" AND (g.last_day IS NULL OR g.last_day > ?1)", "true"),
		Show(Expiring):  among("grants g WHERE "+countsSQL+" AND g.last_day <= ?1", "true"),
		Show(Suspended): among("grants g WHERE "+suspendedSQL, "true"),
		Show(Pending):   among("requests r WHERE "+askedSQL, notHeld),
		Show(Revoked):   among("grants g WHERE "+grant.RevocationStandsSQL, lapsed),
		Show(Expired): among("grants g WHERE "+grant.SQLAt(grant.EndedSQL, "?0"),
			lapsed+" AND NOT "+hasGrant(holder, grant.RevocationStandsSQL)),
		Show(Missing): wanted("NOT " + hasGrant("p.id", "true") + " AND NOT " + hasAsked("p.id")),
	}[show]
}
