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
// Frames, cards and forms space their own children. Nothing here writes a style attribute or an
// inline script, which the content security policy forbids. After using a new Tailwind class or
// icon, run `npm run build` in static/src.
package ui
