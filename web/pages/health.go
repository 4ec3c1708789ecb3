package pages

import (
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

const healthPath = "/manage/health"

func (p *Pages) healthRoutes() []route.Route {
	return []route.Route{
		route.Get(healthPath, route.Admins, p.healthPage),
		route.Post(healthPath+"/test", route.Admins, p.sendTestMail),
		route.Post(healthPath+"/mail", route.Admins, p.retryMail),
		route.Post(healthPath+"/jobs", route.Operator, p.retryJobs),
	}
}

func (p *Pages) healthPage(c *route.Call) (err error) {
	page := manage.Health{UsesSMTP: p.Mail.UsesSMTP(), Operator: c.Actor.Operator}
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
	return p.showSettings(c, "Mail and jobs", manage.HealthPage(page))
}

func (p *Pages) sendTestMail(c *route.Call) error {
	return p.finish(c, p.Dashboard.SendTest(c.Ctx, c.Actor), p.healthPage, healthPath, "A test is on its way to "+c.Actor.Email+".")
}

func (p *Pages) retryMail(c *route.Call) error {
	return p.finish(c, p.Dashboard.RetryMail(c.Ctx, c.Actor), p.healthPage, healthPath, "The waiting emails are being tried again.")
}

func (p *Pages) retryJobs(c *route.Call) error {
	return p.finish(c, p.Dashboard.RetryJobs(c.Ctx, c.Actor, c.PostForm("kind")), p.healthPage, healthPath, "Those jobs are being tried again.")
}
