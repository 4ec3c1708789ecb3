package show

import (
	"context"
	_ "embed"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/ui"
)

// zoneNames are the names in zone.tab of the IANA time zone database, which is in the public domain.
//
//go:embed zones.txt
var zoneNames string

// ZoneField asks for a time zone.
func ZoneField(ctx context.Context, f ui.Form) ui.Field {
	names := strings.Fields(zoneNames)
	if current := f.Values.Get("time_zone"); current != "" && !slices.Contains(names, current) {
		names = append(names, current)
	}
	options := slice.Map(names, func(name string) ui.Option { return ui.Opt(name, strings.ReplaceAll(name, "_", " ")) })
	field := f.Select("time_zone", ui.Say(ctx, "Time zone"), options...).Hint(ui.Say(ctx, "Dates are shown in it, and a credential expires at the end of its last day there."))
	if !f.Values.Has("time_zone") {
		return field.Attr("data-local-zone", "")
	}
	return field
}
