package settings

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) healthRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Health, route.Admins, p.healthPage),
		route.Post(address.HealthTestMail, route.Admins, p.sendTestMail),
		route.Post(address.HealthRetryMail, route.Admins, p.retryMail),
		route.Post(address.HealthRetryJobs, route.Operator, p.retryJobs),
	}
}

func (p pages) healthPage(c *route.Call) error {
	page := manage.Health{UsesSMTP: p.Mail.UsesSMTP(), Operator: c.Actor.Operator}
	var err error
	page.Mail, err = p.Dashboard.MailReport(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	if page.Operator {
		page.Jobs, err = p.Dashboard.JobReport(c.Ctx, c.Actor)
		if err != nil {
			return err
		}
	}
	return p.ShowSettings(c, "Mail and jobs", manage.HealthPage(page))
}

func (p pages) sendTestMail(c *route.Call) error {
	return p.Finish(c, p.Dashboard.SendTest(c.Ctx, c.Actor), p.healthPage, address.Health, "A test is on its way to "+c.Actor.Email+".")
}

func (p pages) retryMail(c *route.Call) error {
	return p.Finish(c, p.Dashboard.RetryMail(c.Ctx, c.Actor), p.healthPage, address.Health, "The waiting emails are being tried again.")
}

func (p pages) retryJobs(c *route.Call) error {
	return p.Finish(c, p.Dashboard.RetryJobs(c.Ctx, c.Actor, c.PostForm("kind")), p.healthPage, address.Health, "Those jobs are being tried again.")
}
