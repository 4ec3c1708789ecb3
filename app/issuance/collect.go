package issuance

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// CopyID names an issued credential. It is the wallet's notification_id.
type CopyID = id.Of[Copy]

// Copy is one signed copy of a grant, in one wallet.
type Copy struct {
	bun.BaseModel `bun:"table:issued_credentials,alias:copy"`

	ID           CopyID            `bun:"id,pk"`
	Offer        id.Offer          `bun:"offer_id"`
	Grant        id.Grant          `bun:"grant_id"`
	Format       format.Format     `bun:"format"`
	List         statuslist.ListID `bun:"status_list_id"`
	Index        int               `bun:"status_index"`
	NonceHash    []byte            `bun:"nonce_hash"`
	AttemptHash  []byte            `bun:"attempt_hash"`
	Notification Notification      `bun:"notification,nullzero"`
	IssuedAt     time.Time         `bun:"issued_at"`
}

// Copies lists the signed copies of a grant, the newest first. The caller has authorised it.
func (s *Service) Copies(ctx context.Context, grant id.Grant) ([]Copy, error) {
	var copies []Copy
	err := s.DB.NewSelect().Model(&copies).Where("grant_id = ? AND offer_id IN (SELECT id FROM offers WHERE grant_id = ?0)", grant).
		Order("issued_at DESC").Scan(ctx)
	return copies, err
}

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
	a, o, err := s.authorise(ctx, i, accessToken, offer.Signable, keys.Of(i.Slug))
	if err != nil {
		return Issued{}, err
	}
	issued, err := s.collect(ctx, i, a, o, keys, request)
	if errors.Is(err, offer.ErrStale) {
		var whole offer.Offer
		if whole, err = s.offers.Load(ctx, s.DB, o.ID); err == nil {
			issued, err = s.collect(ctx, i, a, whole, keys, request)
		}
	}
	refusal := fault.As(err)
	switch {
	case refusal == nil:
		return issued, err
	case refusal.Code == offer.Unavailable || refusal.Kind == fault.KindNotFound:
		return Issued{}, s.fail(ctx, a, o, StepError, refuse(RequestDenied, "%s", refusal.Message))
	case refusal.Code == InvalidNonce:
		return Issued{}, s.fail(ctx, a, o, StepCredentialRequested, refusal)
	}
	return Issued{}, s.fail(ctx, a, o, StepError, refusal)
}

func (s *Service) collect(ctx context.Context, i Issuer, a Attempt, o offer.Offer, keys keyring.Current, request Request) (Issued, error) {
	if err := o.Open(); err != nil {
		return Issued{}, err
	}
	if !a.EndedAt.IsZero() {
		return Issued{}, errTokenSpent
	}
	if err := s.match(o, request); err != nil {
		return Issued{}, err
	}
	proof, err := s.checkProof(i, request.Proofs)
	if err != nil {
		return Issued{}, err
	}
	signer, err := s.keys.SignerAmong(keys, o.Org, statuslist.Algorithm(o.Type.Format))
	if err != nil {
		return Issued{}, err
	}
	slot, err := s.statusLists.Reserve(ctx, o.OrgID, o.Type.Format)
	if err != nil {
		return Issued{}, err
	}
	signed := Copy{
		ID: id.New[CopyID](), Offer: o.ID, Format: o.Type.Format, List: slot.List, Index: slot.Index,
		NonceHash: secret.Token(proof.Nonce).Hash(), AttemptHash: a.TokenHash, IssuedAt: s.Now(),
	}
	issued, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (Issued, error) {
		o, err := s.offers.Accept(ctx, tx, o, offer.Acceptance{
			IssuerDID: s.keys.DID(o.Org), WalletDID: proof.DID, WalletKey: proof.Thumbprint, Invitation: a.Invitation,
		})
		if err != nil {
			return Issued{}, err
		}
		signed.Grant = o.GrantID
		if err := s.record(ctx, tx, a, o, signed); err != nil {
			return Issued{}, err
		}
		// Signing inside the transaction means that a credential we cannot sign spends nothing.
		credential, err := s.signCopy(signer, i.Version, o, signed, proof)
		return Issued{ID: signed.ID, Format: signed.Format, Credential: credential}, err
	})
	if db.IsUnique(err, "issued_credentials_nonce") {
		return issued, errNonce
	}
	return issued, err
}

// match refuses a request for anything but what was offered.
func (s *Service) match(o offer.Offer, r Request) error {
	value, _, _ := strings.Cut(r.Configuration, ".")
	otherType := func(name string) bool { return !slices.Contains(typesOf(o), name) }
	switch {
	case r.Configuration == "" && r.Format == "":
		return refuse(InvalidCredentialRequest, "The request names no credential configuration.")
	case r.Configuration != "" && value != o.Type.Value,
		r.Format != "" && r.Format != o.Type.Format,
		r.VCT != "" && r.VCT != o.Type.VCT(s.Site, o.Org),
		slices.ContainsFunc(r.Types, otherType):
		return refuse(UnknownConfiguration, "The wallet asked for a credential other than the one offered, which is %s as %s.", o.Type.Value, o.Type.Format)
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

// record ends this attempt and its siblings, so that one invitation gives one copy, binds the copy's slot and spends the nonce.
func (s *Service) record(ctx context.Context, tx bun.Tx, a Attempt, o offer.Offer, c Copy) error {
	return s.Events.Expect(ctx, tx, event.From(o.OrgID, event.ByRecipient), a.event(Collected, o), event.Change{
		With: `ended AS (
				UPDATE wallet_attempts SET ended_at = $1,
					step = CASE WHEN token_hash = $2 THEN $3 ELSE step END,
					updated_at = CASE WHEN token_hash = $2 THEN $1 ELSE updated_at END
				WHERE offer_id = $4 AND ended_at IS NULL RETURNING token_hash),
			slot AS (` + statuslist.InsertEntry + ` SELECT $5, $6, $7, false FROM ended WHERE token_hash = $2 RETURNING *),`,
		SQL: `INSERT INTO issued_credentials (id, offer_id, grant_id, format, status_list_id, status_index, nonce_hash, attempt_hash, issued_at)
			SELECT $8, $4, grant_id, $9, list_id, index, $10, $2, $11 FROM slot RETURNING true`,
		Args: []any{s.Now(), c.AttemptHash, StepIssued, c.Offer, c.List, c.Index, c.Grant, c.ID, c.Format, c.NonceHash, c.IssuedAt},
	}, errTokenSpent)
}
