package offers

import (
	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/web/route"
)

// Table returns the routes.
func Table(*app.App) route.Table { return route.Table{Name: "offers"} }
