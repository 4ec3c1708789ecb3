package demo

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/upload"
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
	// Most add it to a wallet within the hour. The links of the others run out.
	if d.Status == review.Approved && len(who)%3 != 0 {
		s.at(daysAgo-wait-0.03, func() { s.followLink(who) })
	} else if daysAgo-wait > 15 {
		s.at(daysAgo-wait-15, func() { check(s.Invitations.Sweep(s.ctx)) })
	}
}

func toolsCourse(date string) grant.Claims {
	return grant.Claims{"training_provider": []byte(`"Example Training Ltd"`), "course_date": []byte(`"` + date + `"`), "certificate_number": []byte(`"SAMPLE-0042"`)}
}

// requests gives everyone the induction, most first aid and some power tools, and leaves a queue.
func (s *story) requests() {
	yes := review.Decision{Status: review.Approved}
	course := func(daysAgo float64) grant.Claims {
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
	// Approved a moment ago, so that the mailbox has a link to follow.
	s.ask(0.6, "uma", review.Asking{Type: "first_aid"}, "ines", 0.59, yes)
	s.at(200, func() {
		for staff, by := range map[string]string{"morgan": "ines", "ines": "morgan", "pavel": "ines", "audrey": "ines"} {
			_, _, err := s.Reviews.Grant(s.ctx, s.cast[by], s.cast[staff].Person, "site_safety", review.Giving{})
			check(err)
		}
	})
	s.at(185, func() { check(s.Invitations.Sweep(s.ctx)) })
	s.at(25, func() {
		must(s.Grants.RevokeHeld(s.ctx, s.cast["theo"], s.cast["dev"].Person, "power_tools",
			grant.Act{Reason: "Needs the refresher course before using the tools again."}))
	})

	for _, waiting := range []struct {
		daysAgo float64
		who     string
		in      review.Asking
	}{
		{9, "tomasz", review.Asking{Type: "first_aid", Note: "I was on last Saturday's course at the depot."}},
		{6, "chloe", review.Asking{Type: "first_aid", Note: "Mine runs out soon. I did the refresher this week."}},
		{4, "uma", review.Asking{Type: "power_tools", Claims: course(4), Evidence: []upload.Input{sampleCertificate()}}},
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

// followLink plays someone whose wallet collects the offer last mailed to them.
func (s *story) followLink(who string) {
	sent := must(s.Invitations.List(s.ctx, s.cast["morgan"], invitation.Filter{Search: s.cast[who].Email}, paging.Window{Limit: 1})).Items[0]
	s.handOver(sent.OfferID)
}

// sampleCertificate is a drawing of one: a border, a heading, lines of text and a seal.
func sampleCertificate() upload.Input {
	paper, green, grey := color.RGBA{252, 250, 244, 255}, color.RGBA{31, 92, 69, 255}, color.RGBA{200, 198, 190, 255}
	picture := image.NewRGBA(image.Rect(0, 0, 420, 280))
	fill := func(c color.Color, area image.Rectangle) {
		draw.Draw(picture, area, image.NewUniform(c), image.Point{}, draw.Src)
	}
	fill(green, picture.Rect)
	fill(paper, picture.Rect.Inset(8))
	fill(green, image.Rect(110, 50, 310, 70))
	for y := 110; y < 180; y += 24 {
		fill(grey, image.Rect(70, y, 350, y+8))
	}
	fill(green, image.Rect(310, 200, 350, 240))
	var file bytes.Buffer
	check(png.Encode(&file, picture))
	return upload.Input{Name: "sample-certificate.png", Content: file.Bytes()}
}
