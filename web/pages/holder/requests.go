package holder

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
	views "github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// requestBody bounds a form that carries evidence.
const requestBody = review.MaxEvidenceBytes + route.DefaultBody

func (p pages) requestRoutes() []route.Route {
	return []route.Route{
		route.Get(address.MyRequests, route.Improvers, p.myRequests),
		route.Get(address.MyRequest.Route(), route.SignedIn, p.myRequest),
		route.Get(address.MyRequestEdit.Route(), route.SignedIn, p.whilePending(p.editRequestPage)),
		route.Post(address.MyRequestEdit.Route(), route.SignedIn, p.whilePending(p.editRequest)).Body(requestBody),
		route.Get(address.MyRequestWithdraw.Route(), route.SignedIn, p.whilePending(p.withdrawPage)),
		route.Post(address.MyRequestWithdraw.Route(), route.SignedIn, p.whilePending(p.withdraw)),
		route.Get(address.MyCredentialCorrect.Route(), route.SignedIn, p.correctionPage),
		route.Post(address.MyCredentialCorrect.Route(), route.SignedIn, p.askToCorrect).Body(requestBody),
		route.Get(address.Evidence.Route(), route.SignedIn, p.evidence),
	}
}

func myRequestID(c *route.Call) id.Request { return route.ID[id.Request](c, "my_request_id") }

func (p pages) myRequests(c *route.Call) error {
	requests, err := p.Reviews.History(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "My requests"), views.RequestsPage(requests))
}

func (p pages) myRequest(c *route.Call) error {
	r, err := p.Reviews.Request(c.Ctx, c.Actor, myRequestID(c))
	if err != nil {
		return err
	}
	if r.PersonID != c.Actor.Person {
		return p.Redirect(c, address.Request.For(r.ID), "")
	}
	files, err := p.Reviews.Evidence(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	messages, err := p.Reviews.Messages(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	return p.Show(c, views.RequestTitle(c.Ctx, r), views.RequestDetail(r, files, messages))
}

// whilePending hands on the actor's own request, or leads back to its page if it has been closed.
func (p pages) whilePending(handle func(*route.Call, review.Request) error) route.Handler {
	return func(c *route.Call) error {
		r, err := p.Reviews.MyRequest(c.Ctx, c.Actor, myRequestID(c))
		if err != nil {
			return err
		}
		if closed := fault.As(r.RequirePending()); closed != nil {
			return p.Divert(c, address.MyRequest.For(r.ID), ui.Words(c.Ctx, closed))
		}
		return handle(c, r)
	}
}

// formOf is the form of a request, filled in with what it says and with all its evidence kept.
func (p pages) formOf(c *route.Call, r review.Request) (views.RequestForm, error) {
	files, err := p.Reviews.Evidence(c.Ctx, c.Actor, r.ID)
	saved := kit.StatementValues(r.Type.Claims.Asked(), grant.Statement{HolderName: r.HolderName, Facts: r.Facts, Claims: r.Claims})
	saved.Set("note", r.Note)
	saved[views.KeepField] = slice.Map(files, func(f upload.File) string { return string(f.ID) })
	r.Type.Evidence = r.EvidenceRule(len(files))
	return views.RequestForm{Type: r.Type, Correction: r.Corrects != "", Sent: files, Form: kit.Form(c, saved)}, err
}

func postedAsking(c *route.Call, t grant.Type) (review.Asking, error) {
	evidence, err := c.Uploads("evidence", upload.AsEvidence, review.MaxFiles)
	return review.Asking{
		Type: t.Value, Note: c.PostForm("note"), HolderName: c.PostForm(grant.HolderNameField), Facts: kit.PostedFacts(c),
		Claims: t.Claims.Asked().FromForm(c.PostForm), Evidence: evidence, Keep: slice.Map(c.PostFormArray(views.KeepField), route.AsID[id.File]),
	}, err
}

func (p pages) editRequestPage(c *route.Call, r review.Request) error {
	form, err := p.formOf(c, r)
	if err != nil {
		return err
	}
	messages, err := p.Reviews.Messages(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	return p.Show(c, views.RequestTitle(c.Ctx, r), views.EditRequestPage(r, messages, form))
}

func (p pages) editRequest(c *route.Call, r review.Request) error {
	posted, err := postedAsking(c, r.Type)
	if err != nil {
		return err
	}
	_, err = p.Reviews.Edit(c.Ctx, c.Actor, r.ID, c.PostForm("reply"), func(in *review.Asking) { *in = posted })
	return p.Finish(c, err, p.whilePending(p.editRequestPage), address.MyRequest.For(r.ID), kit.Say(c, "Your changes have been sent."))
}

func (p pages) withdrawPage(c *route.Call, r review.Request) error {
	return p.Show(c, views.RequestTitle(c.Ctx, r), views.WithdrawPage(r))
}

func (p pages) withdraw(c *route.Call, r review.Request) error {
	_, err := p.Reviews.Withdraw(c.Ctx, c.Actor, r.ID)
	return p.Finish(c, err, p.whilePending(p.withdrawPage), address.MyRequest.For(r.ID), kit.Say(c, "Your request is withdrawn."))
}

func (p pages) correctionPage(c *route.Call) error {
	g, err := p.Grants.MyGrant(c.Ctx, c.Actor, route.ID[id.Grant](c, "my_grant_id"))
	if err != nil {
		return err
	}
	form := views.RequestForm{Type: g.Type, Correction: true, Form: kit.Form(c, kit.StatementValues(g.Type.Claims.Asked(), g.Statement()))}
	return p.Show(c, kit.Say(c, "Ask to correct %s", g.Type.Label), views.CorrectionPage(g, form))
}

func (p pages) askToCorrect(c *route.Call) error {
	g, err := p.Grants.MyGrant(c.Ctx, c.Actor, route.ID[id.Grant](c, "my_grant_id"))
	if err != nil {
		return err
	}
	in, err := postedAsking(c, g.Type)
	if err != nil {
		return err
	}
	r, err := p.Reviews.AskToCorrect(c.Ctx, c.Actor, g.ID, in)
	return p.Finish(c, err, p.correctionPage, address.MyRequest.For(r.ID), kit.Say(c, "Your request for a correction has been sent."))
}

// evidence is always a download, so that nothing a requester sends can run as a page of ours.
func (p pages) evidence(c *route.Call) error {
	file, err := p.Reviews.EvidenceFile(c.Ctx, c.Actor, route.ID[id.File](c, "evidence_id"))
	if err != nil {
		return err
	}
	c.Download(file.SafeName(), file.ContentType)
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}
