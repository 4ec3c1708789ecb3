// Package message holds sentences until they reach their reader, and then puts them into the reader's language.
//
// A sentence's key is its English text, written whole where it is used:
//
//	message.New("%s has no active %s credential.", name, label)
//	message.Plural(days, "It runs out in %d day.", "It runs out in %d days.")
//
// A Key is not a string, so the compiler refuses one that is glued together at run time. What varies is an argument:
// a name, a Number, a Date, a List, or another whole Message. Where the wording itself varies, write each sentence.
//
// `make generate` collects every key into catalogue/en.json, under the folder that uses it. A catalogue has the
// sentences of one language, their plural forms by CLDR's names, and its way of writing dates, numbers and lists.
// A translation may reorder arguments, as in %[2]s.
//
//	message.go   Message, and how it is filled in
//	values.go    arguments that each language writes in its own way
//	language.go  a language, read from its catalogue
//	extract/     the command that writes catalogue/en.json
package message
