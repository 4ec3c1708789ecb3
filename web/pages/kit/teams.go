package kit

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/teams"
	"github.com/laurel-portal/laurel/web/route"
)

// TeamStanding is how many are ready in each team that the actor may read. It is empty for someone who may read none.
func (k *Kit) TeamStanding(c *route.Call) (s teams.Standing, err error) {
	if !k.Opens(c, address.Matrix) {
		return s, nil
	}
	s.Actor = c.Actor
	s.Teams, err = k.Teams.Teams(c.Ctx, c.Actor)
	if err != nil || len(s.Teams) == 0 {
		return s, err
	}
	s.Tally, err = k.Teams.Tally(c.Ctx, c.Actor)
	return s, err
}
