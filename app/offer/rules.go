package offer

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Rule refuses an actor who may not do a certain thing to an offer as it stands.
// Services enforce the rules below, and pages ask them which buttons to show.
type Rule func(Offer, account.Actor) error

func (o Offer) requireReader(by account.Actor) error { return o.Type.RequireReader(by) }

// RequireRevocable is the Rule for revoking.
func (o Offer) RequireRevocable(by account.Actor) error {
	if err := o.RequireIssuer(by); err != nil {
		return err
	}
	if o.Status == Revoked {
		return fault.Conflict("This offer has already been revoked.")
	}
	return nil
}

// RequireDeletable is the Rule for deleting.
func (o Offer) RequireDeletable(by account.Actor) error {
	if err := o.RequireIssuer(by); err != nil {
		return err
	}
	if !o.ClaimedAt.IsZero() {
		return fault.Conflict("An offer that has been claimed cannot be deleted. It can be revoked.")
	}
	return nil
}

// RequireReaddressable is the Rule for changing the email.
func (o Offer) RequireReaddressable(by account.Actor) error {
	if err := o.RequireIssuer(by); err != nil {
		return err
	}
	switch {
	case !o.ClaimedAt.IsZero():
		return fault.Conflict("The email of an offer cannot be changed once it has been claimed.")
	case o.ForGrant:
		return fault.Conflict("This offer was made for a credential that someone already holds. An admin can change that person's email.")
	}
	return o.Open()
}

// requireUncollected keeps staff from getting a second copy of what is in a wallet. Its holder can, by signing in.
func (o Offer) requireUncollected(by account.Actor) error {
	if err := o.RequireIssuer(by); err != nil {
		return err
	}
	if err := o.Open(); err != nil {
		return err
	}
	if !o.CollectedAt.IsZero() {
		return fault.Conflict("This credential is already in a wallet. Its holder can sign in to add it to another.")
	}
	return nil
}

// RequireShowable is the Rule for giving staff a claim code.
func (o Offer) RequireShowable(by account.Actor) error {
	if err := o.requireUncollected(by); err != nil {
		return err
	}
	if o.IdentityCheck != NoCheck {
		return fault.Forbidden("The recipient must pass an identity check first, so this offer can be claimed only through its invitation.")
	}
	return nil
}

// RequireMailable is the Rule for sharing by email.
func (o Offer) RequireMailable(by account.Actor) error {
	if err := o.requireUncollected(by); err != nil {
		return err
	}
	if o.Email == "" && o.PersonID == "" {
		return ErrNoAddress
	}
	return nil
}

// ErrNoAddress refuses to mail an offer that has nowhere to go.
var ErrNoAddress = fault.Invalid("This offer has no email address to write to.")

// RequireRecodable is the Rule for reissuing the transaction code.
func (o Offer) RequireRecodable(by account.Actor) error {
	if err := o.requireUncollected(by); err != nil {
		return err
	}
	if !o.NeedsTxCode() {
		return fault.Conflict("This offer has no transaction code.")
	}
	return nil
}

// RequireRevoked is the Rule for sending the revocation mail again.
func (o Offer) RequireRevoked(by account.Actor) error {
	if err := o.RequireIssuer(by); err != nil {
		return err
	}
	if o.Status != Revoked {
		return fault.Conflict("This offer has not been revoked.")
	}
	return nil
}
