// Package format puts the credential formats behind one interface, Codec, and lists them in one table.
// Nothing outside it asks which format it has: it asks the codec, or reads the format's Traits.
// Nothing in it or beneath it touches a database or the network.
//
//	format.go   the names and the table
//	codec.go    the interface, and what passes through it
//	sdjwt.go    the codec of dc+sd-jwt
//	w3c.go      the codecs of jwt_vc_json and ldp_vc
//	verify.go   verifying a credential whose format is not known yet
//	claims.go   which claim names and values every format can carry
//
// The packages beneath implement the standards: sdjwt, vc and dataintegrity for credentials, statusbits for
// status lists, openbadge for badges (which are downloaded, and so are no wallet format), jws, did and keyproof for keys, and dcql for queries. strict reads their JSON, and refusal has the reasons for refusing.
//
// To add a format, write its codec, add it to the table, give it a holder in conformance_test.go,
// and allow its name in the constraint on credential_types.format.
package format
