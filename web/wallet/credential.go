package wallet

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/web/route"
)

type credentialRequest struct {
	Configuration string `json:"credential_configuration_id"`
	Proofs        struct {
		JWT []string `json:"jwt"`
	} `json:"proofs"`
	Encryption json.RawMessage `json:"credential_response_encryption"`

	// The drafts.
	Identifier string               `json:"credential_identifier"`
	Format     string               `json:"format"`
	VCT        string               `json:"vct"`
	Types      []string             `json:"types"`
	Definition credentialDefinition `json:"credential_definition"`
	Proof      struct {
		JWT string `json:"jwt"`
	} `json:"proof"`
}

type credentialResponse struct {
	Credentials  []issuedCredential `json:"credentials,omitempty"`
	Notification issuance.CopyID    `json:"notification_id,omitempty"`

	// The drafts.
	Format     string          `json:"format,omitempty"`
	Credential json.RawMessage `json:"credential,omitempty"`
}

type issuedCredential struct {
	Credential json.RawMessage `json:"credential"`
}

func (e edition) request(body credentialRequest) issuance.Request {
	r := issuance.Request{Configuration: cmp.Or(body.Configuration, body.Identifier), Proofs: body.Proofs.JWT}
	// Wallets written between the drafts and 1.0 send the single proof here too.
	if len(r.Proofs) == 0 && body.Proof.JWT != "" {
		r.Proofs = []string{body.Proof.JWT}
	}
	if e.version != issuance.Final {
		r.Format = format.Named(body.Format)
		r.VCT = body.VCT
		r.Types = slices.Concat(body.Types, body.Definition.Type, body.Definition.Types)
	}
	return r
}

func (e edition) credential(c *route.Call) error {
	var body credentialRequest
	if err := c.ReadJSON(&body); err != nil {
		return recode(err, issuance.InvalidCredentialRequest)
	}
	if len(body.Encryption) > len("null") {
		return fault.Invalid("This issuer does not encrypt its responses.").WithCode("invalid_encryption_parameters")
	}
	issued, err := e.Issuance.Collect(c.Ctx, e.issuer(c), c.BearerToken(), e.request(body))
	switch {
	case err != nil && e.version != issuance.Final:
		return e.refuseAsDraft(c, err)
	case err != nil:
		return err
	case e.version == issuance.Draft11:
		return c.OK(credentialResponse{Format: e.formatName(issued.Format), Credential: issued.Credential})
	case e.version == issuance.Draft13:
		return c.OK(credentialResponse{Credential: issued.Credential, Notification: issued.ID})
	}
	return c.OK(credentialResponse{Credentials: []issuedCredential{{issued.Credential}}, Notification: issued.ID})
}

func (e edition) refuseAsDraft(c *route.Call, err error) error {
	switch {
	case fault.HasCode(err, issuance.UnknownConfiguration):
		return recode(err, "unsupported_credential_type")
	case fault.HasCode(err, issuance.InvalidNonce), fault.HasCode(err, issuance.InvalidProof):
		writeError(c, route.Explain(recode(err, issuance.InvalidProof)), e.legacyNonce(c))
		return nil
	}
	return err
}
