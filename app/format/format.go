package format

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Format is a credential format, as OpenID4VCI and OpenID4VP name it.
type Format string

const (
	SDJWT Format = "dc+sd-jwt"
	JWTVC Format = "jwt_vc_json"
	LDPVC Format = "ldp_vc"

	// Default is the format of a type whose admin has chosen none.
	Default = SDJWT
)

// table has every format, in the order in which they are offered.
var table = []Codec{sdJWTCodec{}, jwtVCCodec{}, ldpVCCodec{}}

// All lists the formats of the table.
var All = slice.Map(table, func(c Codec) Format { return c.Traits().Name })

// Valid reports whether f is in the table.
func (f Format) Valid() bool { return slices.Contains(All, f) }

// Codec returns the format's codec. That of a format which is not in the table refuses everything.
func (f Format) Codec() Codec {
	if at := slices.Index(All, f); at >= 0 {
		return table[at]
	}
	return unknownCodec{f}
}

// Traits is short for Codec().Traits().
func (f Format) Traits() Traits { return f.Codec().Traits() }

// Named finds a format by its name, or by the one it had in the drafts of OpenID4VCI. Any other name is returned as it is.
func Named(name string) Format {
	for _, f := range All {
		if f.Traits().DraftName == name {
			return f
		}
	}
	return Format(name)
}

// Choices names the formats, for a message.
func Choices() message.Choices {
	return slice.Map(All, func(f Format) string { return string(f) })
}

// unknownCodec stands in for a format that is not in the table, so that nothing is ever signed as another format.
type unknownCodec struct{ name Format }

func (c unknownCodec) refusal() error { return fmt.Errorf("%q is not a credential format", c.name) }

func (c unknownCodec) Traits() Traits                                { return Traits{Name: c.name} }
func (c unknownCodec) TypeName(TypeNames) string                     { return "" }
func (c unknownCodec) TypeValues(string) [][]string                  { return nil }
func (c unknownCodec) Document(Credential) map[string]any            { return nil }
func (c unknownCodec) Recognises([]byte) bool                        { return false }
func (c unknownCodec) CheckClaimName(string) error                   { return c.refusal() }
func (c unknownCodec) CheckClaimValue(string, json.RawMessage) error { return c.refusal() }

func (c unknownCodec) Issue(jws.Signer, Content) (json.RawMessage, error) { return nil, c.refusal() }

func (c unknownCodec) SignStatusList(jws.Signer, statusbits.Snapshot) ([]byte, error) {
	return nil, c.refusal()
}

func (c unknownCodec) Verify([]byte, jws.KeyFunc, time.Time) (Credential, error) {
	return Credential{}, c.refusal()
}

func (c unknownCodec) VerifyPresentation([]byte, jws.KeyFunc, jws.Challenge, time.Time) (Credential, error) {
	return Credential{}, c.refusal()
}
