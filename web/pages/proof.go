package pages

import "github.com/laurel-portal/laurel/web/route"

func (p *Pages) proofRoutes() []route.Route { return nil }
