package pages

import "github.com/laurel-portal/laurel/web/route"

func (p *Pages) offerRoutes() []route.Route { return nil }
