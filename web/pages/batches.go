package pages

import "github.com/laurel-portal/laurel/web/route"

func (p *Pages) batchRoutes() []route.Route { return nil }
