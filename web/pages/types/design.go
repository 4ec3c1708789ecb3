package types

import (
	"cmp"
	"net/url"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// designTab is one of the two forms for a type's design.
type designTab struct {
	pages
	address address.Pattern[string]
	view    func(manage.Design) templ.Component
	values  func(grant.Design) url.Values
	read    func(url.Values, *grant.Design)
	// show fills in the preview of a type whose design may not have been saved.
	show func(*route.Call, grant.Type, *manage.Preview) error
}

func (p pages) designRoutes() []route.Route {
	certificate := designTab{p, address.TypeCertificate, manage.CertificateDesignPage, certificateValues, readCertificate, p.previewCertificate}
	mail := designTab{p, address.TypeMail, manage.MailDesignPage, mailValues, readMail, p.previewMail}
	return []route.Route{
		route.Get(address.TypeCertificate.Route(), route.Admins, certificate.page),
		route.Post(address.TypeCertificate.Route(), route.Admins, certificate.save).Body(kit.FileForm),
		route.Post(address.TypeCertificatePreview.Route(), route.Admins, certificate.preview),
		route.Get(address.TypeCertificateFile.Route(), route.Admins, p.sampleCertificate),
		route.Get(address.TypeMail.Route(), route.Admins, mail.page),
		route.Post(address.TypeMail.Route(), route.Admins, mail.save),
		route.Post(address.TypeMailPreview.Route(), route.Admins, mail.preview),
		route.Get(address.TypeMailPreview.Route(), route.Admins, p.sampleMail),
		route.Post(address.TypeMailTest.Route(), route.Admins, mail.saveAndTest),
	}
}

func certificateValues(d grant.Design) url.Values {
	own := d.Certificate
	v := kit.Values("layout", string(cmp.Or(own.Layout, grant.Classic)), "paper", string(cmp.Or(own.Paper, pdf.A4)), "title", own.Title,
		"before_name", own.BeforeName, "after_name", own.AfterName, "note", own.Note, "signer_name", own.SignerName, "signer_title", own.SignerTitle)
	v["claims"] = own.Claims
	return v
}

func readCertificate(v url.Values, d *grant.Design) {
	d.Certificate = grant.CertificateDesign{
		Layout: grant.Layout(v.Get("layout")), Paper: pdf.Paper(v.Get("paper")), Claims: v["claims"],
		Title: v.Get("title"), BeforeName: v.Get("before_name"), AfterName: v.Get("after_name"), Note: v.Get("note"),
		SignerName: v.Get("signer_name"), SignerTitle: v.Get("signer_title"),
	}
}

func mailValues(d grant.Design) url.Values {
	return kit.Values("subject", d.Mail.Subject, "body", d.Mail.Body, "first", string(cmp.Or(d.First, grant.ToWallet)))
}

func readMail(v url.Values, d *grant.Design) {
	d.First, d.Mail = grant.Way(v.Get("first")), grant.MailDesign{Subject: v.Get("subject"), Body: v.Get("body")}
}

func (p pages) typeInPath(c *route.Call) (grant.Type, error) {
	return p.Grants.Type(c.Ctx, c.Actor.Org.ID, c.Param("value"))
}

// design is the form as it was posted, or else as it is saved.
func (tab designTab) design(c *route.Call) (v manage.Design, err error) {
	v.Type, err = tab.typeInPath(c)
	if err != nil {
		return v, err
	}
	v.Form = kit.Form(c, tab.values(v.Type.Design))
	tab.read(v.Form.Values, &v.Type.Design)
	v.Fields = v.Type.Sample(c.Actor.Org, account.Profile{}, tab.Now()).MergeFields(tab.Language).Offered()
	for _, wording := range []string{"subject", "body", "title", "before_name", "after_name", "note"} {
		v.Preview.Unknown = append(v.Preview.Unknown, v.Fields.Unknown(v.Form.Values.Get(wording))...)
	}
	err = tab.show(c, v.Type, &v.Preview)
	if refusal := fault.As(err); refusal != nil {
		v.Preview.Problem, err = refusal.Message.String(), nil
	}
	return v, err
}

func (tab designTab) page(c *route.Call) error {
	v, err := tab.design(c)
	if err != nil {
		return err
	}
	return tab.Show(c, v.Type.Label, tab.view(v))
}

func (tab designTab) preview(c *route.Call) error {
	v, err := tab.design(c)
	if err != nil {
		return err
	}
	return tab.Fragment(c, manage.PreviewPart(v.Preview))
}

func (tab designTab) store(c *route.Call) (grant.Type, error) {
	signature, err := kit.ImageChange(c, "signature")
	if err != nil {
		return grant.Type{}, err
	}
	return tab.Grants.SaveDesign(c.Ctx, c.Actor, c.Param("value"), signature, func(d *grant.Design) { tab.read(c.Request.PostForm, d) })
}

func (tab designTab) save(c *route.Call) error {
	t, err := tab.store(c)
	return tab.Finish(c, err, tab.page, tab.address.For(t.Value), "Saved.")
}

func (tab designTab) saveAndTest(c *route.Call) error {
	t, err := tab.store(c)
	if err == nil {
		err = tab.Invitations.SendSample(c.Ctx, c.Actor, t)
	}
	return tab.Finish(c, err, tab.page, tab.address.For(t.Value), "Saved. A test is on its way to "+c.Actor.Email+".")
}

func (p pages) previewCertificate(c *route.Call, t grant.Type, preview *manage.Preview) (err error) {
	preview.SVG, err = p.Certificates.Preview(c.Ctx, c.Actor, t)
	return err
}

func (p pages) sampleCertificate(c *route.Call) error {
	t, err := p.typeInPath(c)
	if err != nil {
		return err
	}
	return c.Inline(p.Certificates.Sample(c.Ctx, c.Actor, t))
}

func (p pages) previewMail(c *route.Call, t grant.Type, preview *manage.Preview) error {
	letter, err := p.Invitations.SampleLetter(c.Ctx, c.Actor, t)
	preview.Subject, preview.Source = letter.Subject, address.TypeMailPreview.For(t.Value)+"?"+mailValues(t.Design).Encode()
	return err
}

// sampleMail is the preview's frame, whose address has the wording.
func (p pages) sampleMail(c *route.Call) error {
	t, err := p.typeInPath(c)
	if err != nil {
		return err
	}
	readMail(c.Request.URL.Query(), &t.Design)
	letter, err := p.Invitations.SampleLetter(c.Ctx, c.Actor, t)
	if err != nil {
		return err
	}
	return p.MailSample(c, letter)
}
