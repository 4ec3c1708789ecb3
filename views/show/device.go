package show

import (
	"context"
	"strings"

	"github.com/laurel-portal/laurel/views/ui"
)

// Device translates a session's device, which is stored as "Firefox on Android". Its two names are the same in every language.
func Device(ctx context.Context, device string) string {
	browser, system, hasSystem := strings.Cut(device, " on ")
	switch {
	case browser == "A browser" && hasSystem:
		return ui.Say(ctx, "A browser on %s", system)
	case browser == "A browser":
		return ui.Say(ctx, "A browser")
	case hasSystem:
		return ui.Say(ctx, "%s on %s", browser, system)
	}
	return browser
}
