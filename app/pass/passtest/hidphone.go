package passtest

import (
	"slices"
	"time"
)

// Redeem enters a code on a phone, and reports whether Origo took it.
func (h *HID) Redeem(code string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	i := h.find(func(i *HIDInvitation) bool { return i.Code == code })
	if i == nil || i.Redeemed || i.Cancelled || !h.clock.Now().Before(i.Expires) {
		return false
	}
	i.Redeemed = true
	return true
}

// Invitations returns all that were made, in order.
func (h *HID) Invitations() []HIDInvitation {
	h.mu.Lock()
	defer h.mu.Unlock()
	all := make([]HIDInvitation, len(h.invitations))
	for n, i := range h.invitations {
		all[n] = *i
	}
	return all
}

// OpensDoors reports whether the credential is on a phone and in force.
func (i HIDInvitation) OpensDoors() bool { return i.Redeemed && !i.Revoked }

func (h *HID) find(match func(*HIDInvitation) bool) *HIDInvitation {
	if n := slices.IndexFunc(h.invitations, match); n >= 0 {
		return h.invitations[n]
	}
	return nil
}

func (i HIDInvitation) invitation() object {
	status := "PENDING"
	if i.Redeemed {
		status = "ACKNOWLEDGED"
	}
	return object{"id": i.id, "invitationCode": i.Code, "status": status, "expirationDate": i.Expires.Format(time.RFC3339)}
}

func (i HIDInvitation) credential() object {
	status := "UNBOUND"
	if i.Revoked {
		status = "REVOKED"
	} else if i.Redeemed {
		status = "ISSUED"
	}
	return object{"id": i.id + 1, "cardNumber": i.CardNumber, "status": status}
}
