package pages

import "github.com/laurel-portal/laurel/web/route"

func (p *Pages) accessRoutes() []route.Route { return nil }
