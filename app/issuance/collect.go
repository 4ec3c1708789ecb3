package issuance

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// Request is a wallet's request for its credential. It names a configuration or, in the older drafts, a format and type.
type Request struct {
	Configuration string
	Format        format.Format
	VCT           string
	Types         []string
	Proofs        []string
}

// Issued is a signed credential: a JSON string, or for ldp_vc an object.
type Issued struct {
	ID         CopyID
	Format     format.Format
	Credential json.RawMessage
}

var (
	errTokenSpent = refuse(InvalidToken, "This access token has collected its credential, or was withdrawn.")
	errNonce      = refuse(InvalidNonce, "The proof's nonce is missing, used, expired or not one of ours.")
)

// Collect signs the credential for a wallet. It is returned only once the grant, the copy and its status entry are committed.
func (s *Service) Collect(ctx context.Context, i Issuer, accessToken secret.Token, request Request) (Issued, error) {
	var keys keyring.Current
	v, err := s.authorise(ctx, i, accessToken, keys.Load(i.Slug))
	if err != nil {
		return Issued{}, err
	}
	issued, err := s.collect(ctx, i, v, keys, request)
	refusal := fault.As(err)
	switch {
	case refusal == nil:
		return issued, err
	case refusal.Code == offer.Unavailable || refusal.Kind == fault.KindNotFound:
		return Issued{}, s.fail(ctx, v, StepError, refuse(RequestDenied, "%s", refusal))
	case refusal.Code == InvalidNonce:
		return Issued{}, s.fail(ctx, v, StepCredentialRequested, refusal)
	}
	return Issued{}, s.fail(ctx, v, StepError, refusal)
}

func (s *Service) collect(ctx context.Context, i Issuer, v visit, keys keyring.Current, request Request) (Issued, error) {
	if err := v.offer.Open(); err != nil {
		return Issued{}, err
	}
	if !v.attempt.EndedAt.IsZero() {
		return Issued{}, errTokenSpent
	}
	if err := s.match(v.offer, request); err != nil {
		return Issued{}, err
	}
	proof, err := s.checkProof(i, request.Proofs)
	if err != nil {
		return Issued{}, err
	}
	slot, err := s.statusLists.Reserve(ctx, v.offer.OrgID, v.offer.Format)
	if err != nil {
		return Issued{}, err
	}
	issued, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (Issued, error) {
		o, err := s.offers.Accept(ctx, tx, v.offer, offer.Acceptance{
			IssuerDID: s.keys.DID(account.Org{Slug: i.Slug}), WalletDID: proof.DID, WalletKey: proof.Thumbprint, Invitation: v.attempt.Invitation,
		})
		if err != nil {
			return Issued{}, err
		}
		c := Copy{
			ID: id.New[CopyID](), Offer: o.ID, Grant: o.GrantID, Format: v.offer.Format, List: slot.List, Index: slot.Index,
			NonceHash: secret.Token(proof.Nonce).Hash(), AttemptHash: v.attempt.TokenHash, IssuedAt: s.Now(),
		}
		if err := s.storeCopy(ctx, tx, c); err != nil {
			return Issued{}, err
		}
		if err := s.Events.Record(ctx, tx, v.source(), v.attempt.event(Collected, o.Summary())); err != nil {
			return Issued{}, err
		}
		// Signing inside the transaction means that a credential we cannot sign spends nothing.
		credential, err := s.signCopy(keys, i.Version, o, c, proof)
		return Issued{ID: c.ID, Format: c.Format, Credential: credential}, err
	})
	if db.IsUnique(err, "issued_credentials_nonce") {
		return Issued{}, errNonce
	}
	return issued, err
}

// match refuses a request for anything but what was offered.
func (s *Service) match(o offer.Summary, r Request) error {
	value, _, _ := strings.Cut(r.Configuration, ".")
	names := grant.TypeNames(s.Site, o.OrgSlug, o.TypeValue)
	otherType := func(name string) bool {
		return !slices.Contains(names.W3CTypes(), name) && !slices.Contains(o.W3CTypes, name)
	}
	switch {
	case r.Configuration == "" && r.Format == "":
		return refuse(InvalidCredentialRequest, "The request names no credential configuration.")
	case r.Configuration != "" && value != o.TypeValue,
		r.Format != "" && r.Format != o.Format,
		r.VCT != "" && r.VCT != names.VCT,
		slices.ContainsFunc(r.Types, otherType):
		return refuse(UnknownConfiguration, "The wallet asked for a credential other than the one offered, which is %s as %s.", o.TypeValue, o.Format)
	}
	return nil
}

func (s *Service) checkProof(i Issuer, proofs []string) (keyproof.Proof, error) {
	if len(proofs) != 1 {
		return keyproof.Proof{}, refuse(InvalidProof, "The request must carry exactly one key proof, of type jwt.")
	}
	proof, err := keyproof.Verify(proofs[0], i.URL(s.Site), s.Now())
	if err != nil {
		return proof, refuse(InvalidProof, "%s", err)
	}
	if _, fresh := s.open(i, asNonce, secret.Token(proof.Nonce)); !fresh {
		return proof, errNonce
	}
	return proof, nil
}

// storeCopy ends the copy's attempt and the offer's other ones, so that one invitation gives one copy.
// It then binds the copy's slot, and stores it, which spends the nonce.
func (s *Service) storeCopy(ctx context.Context, tx bun.Tx, c Copy) error {
	var ended [][]byte
	err := db.Now(ctx, tx, db.Statement{
		Doing: "end the offer's attempts",
		SQL: `UPDATE wallet_attempts SET ended_at = $1,
				step = CASE WHEN token_hash = $2 THEN $3 ELSE step END,
				updated_at = CASE WHEN token_hash = $2 THEN $1 ELSE updated_at END
			WHERE offer_id = $4 AND ended_at IS NULL RETURNING token_hash`,
		Args: []any{c.IssuedAt, c.AttemptHash, StepIssued, c.Offer},
		Read: db.Column(&ended),
	})
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(ended, func(hash []byte) bool { return bytes.Equal(hash, c.AttemptHash) }) {
		return errTokenSpent
	}
	if err := statuslist.Bind(ctx, tx, statuslist.Slot{List: c.List, Index: c.Index}, c.Grant); err != nil {
		return err
	}
	return db.Later(ctx, tx, db.Statement{
		Doing: "store the copy",
		SQL: `INSERT INTO issued_credentials (id, offer_id, grant_id, format, status_list_id, status_index, nonce_hash, attempt_hash, issued_at)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		Args: []any{c.ID, c.Offer, c.Grant, c.Format, c.List, c.Index, c.NonceHash, c.AttemptHash, c.IssuedAt},
	})
}
