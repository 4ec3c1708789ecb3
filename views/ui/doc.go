// Package ui holds the components that every page is made of.
//
// A component with options is a value whose methods return a changed copy, so a page reads:
//
//	@ui.App(frame) {
//		@form.Summary()
//		@ui.Header("New type").Back("Types", address.Types)
//		@ui.Card("") {
//			@ui.PostForm(address.Types) {
//				@form.Input("label", "Label").Hint("As holders will see it.")
//				@ui.Submit("Create type")
//			}
//		}
//	}
//
// What a holder or the public reads comes from the catalogue, in whole sentences. Staff pages may be plain English.
//
//	@ui.Header(ui.Say(ctx, "Join %s", org.Name))
//	@ui.Muted(ui.SayCount(ctx, days, "Valid for %d day", "Valid for %d days"))
//	@ui.Rich("Already joined? <a>Sign in</a>").Links(address.SignIn)
//
// Frames, cards and forms space their own children. Nothing here writes a style attribute or an
// inline script, which the content security policy forbids. After using a new Tailwind class or
// icon, run `npm run build` in static/src.
package ui
