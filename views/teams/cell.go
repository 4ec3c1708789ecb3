package teams

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/views/ui"
)

// mark is how a state looks. Each has an icon and a word of its own, so that the matrix reads without colour.
type mark struct {
	tone ui.Tone
	icon ui.IconName
	word string
}

var marks = map[team.State]mark{
	team.Valid:     {ui.Good, ui.IconCheck, "Valid"},
	team.Expiring:  {ui.Waiting, ui.IconClock, "Expiring"},
	team.Expired:   {ui.Danger, ui.IconHistory, "Expired"},
	team.Suspended: {ui.Danger, ui.IconPause, "Suspended"},
	team.Revoked:   {ui.Danger, ui.IconBan, "Revoked"},
	team.Pending:   {ui.Info, ui.IconHourglass, "Requested"},
	team.Missing:   {ui.Danger, ui.IconX, "Missing"},
}

// markOf keeps red for what is required.
func markOf(c team.Cell) mark {
	m := marks[c.State]
	if m.tone == ui.Danger && !c.Required {
		m.tone = ui.Neutral
	}
	return m
}

// StandingOf is a cell in the reader's language, without its type.
func StandingOf(ctx context.Context, c team.Cell) string {
	switch c.State {
	case team.Valid, team.Expiring:
		if c.LastDay == "" {
			return ui.Say(ctx, "Does not expire")
		}
		return ui.Say(ctx, "Valid until %s", c.LastDay.Short())
	case team.Expired:
		return ui.Say(ctx, "Expired")
	case team.Suspended:
		return ui.Say(ctx, "Suspended")
	case team.Revoked:
		return ui.Say(ctx, "Revoked")
	case team.Pending:
		return ui.Say(ctx, "Requested")
	case team.Missing:
	}
	return ui.Say(ctx, "Missing")
}

// cellPath leads to a cell's record, or to granting it. It is "" if the actor may open neither.
func cellPath(by account.Actor, p account.Person, t grant.Type, c team.Cell) string {
	mayGrant := by.MayIssue(t.ID) && by.RefuseSelf(p.ID, "") == nil && !p.Disabled()
	switch {
	case !by.MayRead(t.ID):
	case c.State == team.Pending:
		return address.Request.For(c.Request)
	case mayGrant && (c.State == team.Missing || c.Gap() && c.State == team.Expired):
		return address.DirectGrantOf.For(p.ID, t.Value)
	case c.Grant != "":
		return address.Grant.For(c.Grant)
	}
	return ""
}

// IconOf is a state's mark.
func IconOf(state team.State) ui.IconName { return marks[state].icon }
