package webtest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

func init() { dressers = append(dressers, dressWebhooks, dressVerification) }

func dressWebhooks(st *Stage) {
	t := st.T
	e, _, err := st.Webhooks.Create(st.Ctx, st.Admin, webhook.Input{URL: "https://example.org/", Events: []webhook.Kind{webhook.GrantExpired}})
	st.Params["webhook_id"] = string(apptest.Must(e.ID, err)(t))
	// Before anything is queued it moves to a receiver of the test's own, which Create would refuse unless private targets are allowed.
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	t.Cleanup(receiver.Close)
	apptest.Must(st.DB.ExecContext(st.Ctx, "UPDATE webhook_endpoints SET url = ? WHERE id = ?", receiver.URL+"/hook-"+st.Org.Org.Slug, e.ID))(t)
	st.Params["delivery_id"] = string(apptest.Must(st.Webhooks.SendTest(st.Ctx, st.Admin, e.ID))(t).ID)
}

func dressVerification(st *Stage) {
	t := st.T
	o := st.Offer(st.Kind, "decliner-"+st.Org.Org.Slug+"@example.org", nil)
	apptest.Must(db.InTx(st.Ctx, st.DB, func(tx bun.Tx) (offer.Offer, error) { return st.Offers.Decline(st.Ctx, tx, o.Summary(), "") }))(t)
	st.Params["decision_id"] = string(o.ID)
	st.Params["check_id"] = string(apptest.Must(st.Presentations.Ask(st.Ctx, st.Admin, presentation.Asking{Type: st.Kind.ID}))(t).ID)
	st.Params["page_token"] = path.Base(st.Verifier.Link(apptest.Must(st.Verifier.Share(st.Ctx, st.Admin, st.AdminHeld.ID, nil))(t)))
	st.Bodies["POST /api/v1/checks"] = fmt.Sprintf(`{"credentialType": %q}`, st.Kind.Value)
	st.Bodies["POST /review/checks/new"] = "type=" + st.Kind.Value
}
