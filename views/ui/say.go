package ui

import (
	"context"

	"github.com/laurel-portal/laurel/app/platform/message"
)

// Say gives a whole sentence or label in the reader's language. For one with a link in it, see Rich.
func Say(ctx context.Context, key message.Key, args ...any) string {
	return Words(ctx, message.New(key, args...))
}

// SayCount is Say for a sentence whose wording depends on n, which is its first argument.
func SayCount[N Integer](ctx context.Context, n N, singular, plural message.Key, args ...any) string {
	return Words(ctx, message.Plural(n, singular, plural, args...))
}

// Words gives a message, fault, date or claim that was made elsewhere, in the reader's language.
func Words(ctx context.Context, value message.Translatable) string {
	return value.In(message.LanguageOf(ctx))
}

// languageTag is the page's lang. Laurel's English is British.
func languageTag(ctx context.Context) string {
	tag := message.LanguageOf(ctx).Tag()
	if tag == "en" {
		return "en-GB"
	}
	return tag
}
