package webtest

import (
	"fmt"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/invitation"
)

func init() { dressers = append(dressers, dressInvitations) }

func dressInvitations(st *Stage) {
	o := st.Offer(st.Kind, "invited-"+st.Org.Org.Slug+"@example.org", nil)
	item := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeOffer, Target: string(o.ID)}
	minted := apptest.Must(st.Invitations.Create(st.Ctx, st.Admin, item, invitation.Terms{Channels: []invitation.Preference{{Channel: invitation.OutOfBand}}}))(st.T)
	st.Params["invitation_id"] = string(minted.ID)
	const base = "POST /api/invitation/v1/invitations"
	st.Bodies[base] = fmt.Sprintf(`{"action": "credential.issuance", "scope": "credential.offer", "targetId": %q, "ttlSeconds": 60}`, o.ID)
	st.Bodies[base+"/delivery-reports"] = fmt.Sprintf(`{"invitationId": %q, "state": "BOUNCED"}`, minted.ID)
	st.Bodies[base+"/resolve"] = fmt.Sprintf(`{"token": %q}`, minted.Token)
	st.Bodies[base+"/revoke"] = st.Bodies[base+"/resolve"]
}
