package kit

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/web/route"
)

// countLimit is where the navigation's counts stop, so that they stay cheap.
const countLimit = 1000

// Waiting counts what waits for the actor, by the page that has it.
func (k *Kit) Waiting(c *route.Call) (map[string]int, error) {
	counts := map[string]int{}
	var err error
	if c.Actor.Is(account.Issuer) {
		counts[address.Queue], err = k.Reviews.Waiting(c.Ctx, c.Actor, countLimit)
		if err != nil {
			return nil, err
		}
		counts[address.Photos], err = k.Cards.CountWaiting(c.Ctx, c.Actor)
		if err != nil {
			return nil, err
		}
	}
	if c.Actor.Holds(account.Improver) {
		counts[address.Tasks], err = k.Workflows.Ready(c.Ctx, c.Actor)
		if err != nil {
			return nil, err
		}
	}
	if c.Actor.Is(account.Admin) {
		counts[address.People], err = k.Accounts.WaitingRoleRequests(c.Ctx, c.Actor)
	}
	return counts, err
}
