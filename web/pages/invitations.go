package pages

import "github.com/laurel-portal/laurel/web/route"

func (p *Pages) invitationRoutes() []route.Route { return nil }
