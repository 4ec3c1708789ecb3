package demo

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/review"
)

// ask has someone request a type. A reviewer other than "" decides it after waiting some days.
func (s *story) ask(daysAgo float64, who string, in review.Asking, reviewer string, wait float64, d review.Decision) {
	var r review.Request
	s.at(daysAgo, func() { r = must(s.Reviews.Ask(s.ctx, s.cast[who], in)) })
	if reviewer == "" {
		return
	}
	s.at(daysAgo-wait, func() { r = must(s.Reviews.Decide(s.ctx, s.cast[reviewer], r.ID, d)) })
}

func toolsCourse(date string) credential.Claims {
	return credential.Claims{"training_provider": []byte(`"Example Training Ltd"`), "course_date": []byte(`"` + date + `"`), "certificate_number": []byte(`"SAMPLE-0042"`)}
}

// requests gives everyone the induction, most first aid and some power tools, and leaves a queue.
func (s *story) requests() {
	yes := review.Decision{Status: review.Approved}
	course := func(daysAgo float64) credential.Claims {
		return toolsCourse(s.Now().AddDate(0, 0, -int(daysAgo)-5).Format("2006-01-02"))
	}
	for i, name := range crew {
		who, since := handle(name), joined(i)
		s.ask(since-1, who, review.Asking{Type: "site_safety"}, "ines", 0.1+0.4*float64(i%4), yes)
		if i > 0 && i%4 != 3 && i < 19 {
			s.ask(since-9, who, review.Asking{Type: "first_aid"}, "ines", 0.3+float64(i%5), yes)
		}
		if i%3 == 0 && i < 21 {
			s.ask(since-20, who, review.Asking{Type: "power_tools", Claims: course(since - 20)}, "theo", 1+float64(i%8), yes)
		}
	}
	s.ask(345, "amara", review.Asking{Type: "team_leader", Note: "I have led the Saturday crew since spring."}, "theo", 2, yes)
	s.ask(120, "grace", review.Asking{Type: "team_leader"}, "theo", 1, yes)
	s.ask(40, "hugo", review.Asking{Type: "first_aid", Note: "I did a course some years ago."}, "ines", 1,
		review.Decision{Status: review.Denied, Comment: "That certificate has run out. There is a course at the depot on the first Saturday of each month."})
	s.at(25, func() {
		must(s.Credentials.RevokeHeld(s.ctx, s.cast["theo"], s.cast["dev"].Person, "power_tools", "Needs the refresher course before using the tools again."))
	})

	for _, waiting := range []struct {
		daysAgo float64
		who     string
		in      review.Asking
	}{
		{9, "tomasz", review.Asking{Type: "first_aid", Note: "I was on last Saturday's course at the depot."}},
		{6, "chloe", review.Asking{Type: "first_aid", Note: "Mine runs out soon. I did the refresher this week."}},
		{4, "uma", review.Asking{Type: "power_tools", Claims: course(4)}},
		{3, "viktor", review.Asking{Type: "first_aid"}},
		{2, "rosa", review.Asking{Type: "team_leader", Note: "Grace suggested I apply."}},
		{1.2, "wanjiru", review.Asking{Type: "food_hygiene", Note: "I would like to help at the kitchen on Thursdays."}},
		{0.2, "yusuf", review.Asking{Type: "first_aid"}},
	} {
		s.ask(waiting.daysAgo, waiting.who, waiting.in, "", 0, review.Decision{})
	}
	s.at(2.5, func() {
		must(s.Accounts.RequestRole(s.ctx, s.cast["grace"], account.RoleInput{Role: account.Proposer, Affiliation: "Saturday crew"}))
	})
}
